// The packed tarball, unpacked into a `node_modules` as npm would install it. Test files share one per build of nimq.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Answer, OpenWorkspace } from "../../src/api.ts";
import { ENV, execute, ROOT } from "./nimq.ts";

const FOLDER = join(ROOT, ".cache", "installed");

async function install(dir: string): Promise<void> {
  const modules = join(dir, "node_modules");
  mkdirSync(modules, { recursive: true });
  const packed = await execute("npm", ["pack", "--silent", "--ignore-scripts", "--pack-destination", dir], {
    cwd: ROOT,
  });
  const unpacked = await execute("tar", ["-xzf", packed.stdout.split("\n").at(-1)!], { cwd: dir });
  assert.equal(unpacked.exitCode, 0, packed.output);
  renameSync(join(dir, "package"), join(modules, "nimq"));
  const { dependencies } = JSON.parse(readFileSync(join(modules, "nimq", "package.json"), "utf8"));
  for (const name of Object.keys(dependencies)) {
    mkdirSync(dirname(join(modules, name)), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), join(modules, name));
  }
}

/** The folder that holds the `node_modules`. */
export async function installation(): Promise<string> {
  const contents = ["dist/nimq.cjs", "package.json"].map((file) => readFileSync(join(ROOT, file), "latin1"));
  const name = createHash("sha256").update(contents.join()).digest("hex").slice(0, 16);
  const dir = join(FOLDER, name);
  if (existsSync(dir)) return dir;
  await install(`${dir}.${process.pid}`);
  try {
    renameSync(`${dir}.${process.pid}`, dir);
  } catch {
    // Another test file has installed it meanwhile.
    rmSync(`${dir}.${process.pid}`, { recursive: true });
  }
  for (const old of readdirSync(FOLDER))
    if (!old.startsWith(name)) rmSync(join(FOLDER, old), { recursive: true, force: true });
  return dir;
}

export const installedNimq = async (): Promise<string> =>
  join(await installation(), "node_modules", "nimq", "dist", "nimq.cjs");

/** The package's API, whose compilers get the tests' environment. */
export async function installedApi(): Promise<{ openWorkspace: OpenWorkspace }> {
  Object.assign(process.env, ENV);
  delete process.env.NODE_EXTRA_CA_CERTS;
  return import(pathToFileURL(join(await installation(), "node_modules/nimq/dist/index.js")).href);
}

export async function must<V>(answer: Answer<V>): Promise<V> {
  const result = await answer;
  return result._tag === "Right" ? result.right : assert.fail(result.left.text);
}
