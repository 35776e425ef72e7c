// Has Nim and nimq print what macros see of modules, and lists the differences by kind, commonest first.
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { execa } from "execa";
import { ROOT } from "./bundle.ts";
import { type Difference, differences, parseViews, type Views } from "./macro-view-differences.ts";

const USAGE = "usage: compare-macro-views.ts [--examples N] [--flag=OPTION]... NIM MODULE...";

async function viewsBy(compiler: string, flags: readonly string[], probe: string): Promise<Views> {
  const options = ["--hints:off", "--warnings:off", "--maxLoopIterationsVM:1000000000", ...flags];
  const { all, failed } = await execa(compiler, ["check", ...options, probe], {
    all: true,
    reject: false,
    maxBuffer: 2 ** 29,
  });
  if (failed) console.error(`${compiler}: ${/^.*Error: .*$/m.exec(all ?? "")?.[0] ?? "did not run"}`);
  return parseViews(all ?? "");
}

function print(found: readonly Difference[], examples: number): void {
  const kinds = new Map<string, Difference[]>();
  for (const difference of found) {
    if (!kinds.has(difference.kind)) kinds.set(difference.kind, []);
    kinds.get(difference.kind)!.push(difference);
  }
  for (const [kind, cases] of [...kinds].sort(([, a], [, b]) => b.length - a.length)) {
    console.log(`${String(cases.length).padStart(6)}  ${kind}`);
    for (const { example } of cases.slice(0, examples)) console.log(`          ${example}`);
  }
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { examples: { type: "string", default: "1" }, flag: { type: "string", multiple: true, default: [] } },
});
const [reference, ...modules] = positionals;
if (modules.length === 0) {
  console.error(USAGE);
  process.exit(2);
}

const folder = mkdtempSync(join(tmpdir(), "macro-views-"));
try {
  const probe = join(folder, "probe.nim");
  const printer = JSON.stringify(join(ROOT, "scripts", "macro_views.nim"));
  const found: Difference[] = [];
  for (const module of modules) {
    const file = JSON.stringify(realpathSync(module));
    writeFileSync(probe, `import std/macros, ${printer}\nimport ${file} {.all.}\nshowModule(${file})\n`);
    const flags = [`--nimcache:${join(folder, "cache")}`, ...values.flag];
    const theirs = await viewsBy(reference, flags, probe);
    found.push(...differences(theirs, await viewsBy(join(ROOT, "dist", "nimq.cjs"), flags, probe)));
  }
  print(found, Number(values.examples));
  process.exitCode = found.length > 0 ? 1 : 0;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
