// `npm start`: builds a copy of an example, edits one routine, and shows what the rebuild reuses.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execaSync } from "execa";
import { ROOT } from "./bundle.ts";

const project = mkdtempSync(join(tmpdir(), "nimq-demo-"));

function build(title: string, ...flags: string[]): void {
  console.log(`\n# ${title}\n$ nimq c -r ${[...flags, "main.nim"].join(" ")}`);
  const args = ["c", "-r", "--nimcache:cache", ...flags, "main.nim"];
  const { failed } = execaSync(join(ROOT, "dist", "nimq.cjs"), args, { cwd: project, stdio: "inherit", reject: false });
  if (failed) process.exit(1);
}

process.on("exit", () => rmSync(project, { recursive: true, force: true }));
cpSync(join(ROOT, "examples", "inventory"), project, { recursive: true });
build("The first build of examples/inventory");
const file = join(project, "stock.nim");
writeFileSync(file, readFileSync(file, "utf8").replace('"in stock"', '"on the shelf"'));
build("After an edit to the body of `describe` in stock.nim", "--stats");
