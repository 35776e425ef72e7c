// `tsx bench/scaling.ts [--size N] [SHAPE...]`: shows that ten times the input costs about ten times as much.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../scripts/bundle.ts";

const each = (count: number, part: (i: number) => string, separator = "\n"): string =>
  Array.from({ length: count }, (_, i) => part(i)).join(separator);

const enumOf = (n: number): string => `type E = enum\n${each(n, (i) => `  e${i}`)}`;

/** Programs that grow in one direction. */
const SHAPES: Readonly<Record<string, (n: number) => string>> = {
  statements: (n) => `proc f(x: var int) =\n${each(n, (i) => `  x = x * 3 + ${i}`)}\nvar x = 0\nf(x)`,
  locals: (n) => `proc f(v0: string) =\n${each(n, (i) => `  let v${i + 1} = v${i} & "x"`)}\n  echo v${n}\nf("")`,
  branches: (n) =>
    `proc f(x: int; s: var string) =\n${each(n, (i) => `  if x == ${i}: s.add $x`)}\nvar s = ""\nf(1, s)`,
  elif: (n) =>
    `proc f(x: int): int =\n  if x < 0: 0\n${each(n, (i) => `  elif x == ${i}: ${i}`)}\n  else: 1\necho f(1)`,
  assigned: (n) =>
    `{.experimental: "strictDefs".}\nproc f(x: int) =\n${each(n, (i) => `  var v${i}: int\n  if x > 0: v${i} = 1 else: v${i} = 2\n  echo v${i}`)}\nf(1)`,
  closures: (n) => `proc f(x: int) =\n${each(n, (i) => `  proc g${i}(): int = x + ${i}\n  echo g${i}()`)}\nf(1)`,
  array: (n) => `let a = [${each(10 * n, String, ",\n  ")}]\necho a[1]`,
  text: (n) => `echo "${"0123456789".repeat(100 * n)}"`,
  strings: (n) => `let a = @[${each(n, (i) => `"s${i}"`, ",\n  ")}]\necho a[1]`,
  table: (n) => `import std/tables\nconst t = {${each(n, (i) => `"k${i}": ${i}`, ",\n  ")}}.toTable\necho t["k1"]`,
  enum: (n) => `${enumOf(n)}\nvar e = e1\necho e`,
  case: (n) => `${enumOf(n)}\nproc f(e: E): int =\n  case e\n${each(n, (i) => `  of e${i}: ${i}`)}\necho f(e1)`,
  fields: (n) =>
    `type T = object\n${each(n, (i) => `  f${i}: int`)}\nvar t = T(${each(n, (i) => `f${i}: ${i}`, ",\n  ")})\necho t.f1`,
  variant: (n) =>
    `${enumOf(n)}\ntype T = object\n  case kind: E\n${each(n, (i) => `  of e${i}: f${i}: int`)}\nvar t = T(kind: e1, f1: 1)\necho t.f1`,
  types: (n) => `type\n${each(n, (i) => `  T${i} = ref object\n    next: T${(i + 1) % n}`)}\necho T0().next.isNil`,
  constants: (n) => `const\n  c0 = 0\n${each(n, (i) => `  c${i + 1} = c${i} + 1`)}\necho c${n}`,
  globals: (n) => `var g0 = 0\n${each(n, (i) => `var g${i + 1} = g${i} + 1`)}\necho g${n}`,
  routines: (n) => `proc f0(): int = 0\n${each(n, (i) => `proc f${i + 1}(): int = f${i}() + 1`)}\necho f${n}()`,
  overloads: (n) => each(n, (i) => `type T${i} = object\nproc f(x: T${i}): int = ${i}\ndiscard f(T${i}())`),
  instances: (n) => `proc f[T](x: T): int = sizeof(x)\n${each(n, (i) => `type T${i} = object\ndiscard f(T${i}())`)}`,
};

/** Processor time, which a busy machine disturbs less than the clock. The C compiler is left out. */
function secondsFor(source: string, scratch: string): number {
  const dir = mkdtempSync(join(scratch, "p"));
  writeFileSync(join(dir, "main.nim"), `${source}\n`);
  const command = [
    join(ROOT, "dist", "nimq.cjs"),
    "c",
    "--compileOnly",
    "--hints:off",
    `--nimcache:${dir}`,
    "main.nim",
  ];
  const env = { ...process.env, NIMQ_CACHE: join(scratch, "user-cache") };
  const result = spawnSync("sh", ["-c", '"$@" >&2 && times', "sh", ...command], { cwd: dir, env, encoding: "utf8" });
  if (result.status !== 0) throw new Error(result.stderr.slice(0, 500));
  const children = [...result.stdout.matchAll(/(\d+)m([\d.]+)s/g)].slice(2);
  return children.reduce((sum, [, minutes, seconds]) => sum + 60 * Number(minutes) + Number(seconds), 0);
}

const { values, positionals } = parseArgs({ allowPositionals: true, options: { size: { type: "string" } } });
const size = Number(values.size ?? 1000);
const scratch = mkdtempSync(join(tmpdir(), "nimq-scaling-"));
try {
  secondsFor("echo 1", scratch);
  console.log(
    `seconds beyond those of the shape's smallest program\n${"".padEnd(12)}${[size, 10 * size, "ratio"].map((title) => String(title).padStart(8)).join("")}`,
  );
  for (const name of positionals.length > 0 ? positionals : Object.keys(SHAPES)) {
    if (!Object.hasOwn(SHAPES, name))
      throw new Error(`no shape '${name}'; there are ${Object.keys(SHAPES).join(", ")}`);
    const [base, small, large] = [2, size, 10 * size].map((n) => secondsFor(SHAPES[name](n), scratch));
    const figures = [small - base, large - base, (large - base) / (small - base)];
    console.log(name.padEnd(12) + figures.map((figure) => figure.toFixed(2).padStart(8)).join(""));
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
