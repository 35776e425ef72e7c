// How the cost of checking and emission grows with one large construct: `npx tsx bench/scaling.ts [SIZE] [KIND...]`.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execaSync } from "execa";
import { ROOT } from "../scripts/bundle.ts";

const each = (count: number, part: (i: number) => string, separator = "\n"): string =>
  Array.from({ length: count }, (_, i) => part(i)).join(separator);

const PROGRAMS: Readonly<Record<string, (n: number) => string>> = {
  statements: (n) => `proc f(x: var int) =\n${each(n, (i) => `  if x > ${i}: x = x - 1`)}\nvar v = 1\nf(v)`,
  locals: (n) => `proc f(s: string) =\n${each(n, (i) => `  let v${i} = s & "a"; echo v${i}`)}\nf("a")`,
  globals: (n) => each(n, (i) => `var v${i}* = ${i}`),
  array: (n) => `let a = [${each(10 * n, String, ", ")}]\necho a[1]`,
  string: (n) => `echo "${"0123456789".repeat(100 * n)}"`,
  table: (n) => `let t = {${each(n, (i) => `"k${i}": ${i}`, ", ")}}\necho t[1][0]`,
  enum: (n) =>
    `type E = enum\n${each(n, (i) => `  e${i}`)}\nproc f(e: E): int =\n  case e\n${each(n, (i) => `  of e${i}: ${i}`)}\necho f(e1), e2`,
  object: (n) =>
    `type O = object\n${each(n, (i) => `  f${i}: string`)}\nvar o = O(${each(n, (i) => `f${i}: "a"`, ", ")})\nvar p = o\necho p.f1, o.f1`,
  overloads: (n) => each(n, (i) => `type T${i} = distinct int\nproc f(x: T${i}): int = ${i}\necho f(T${i}(1))`),
};

const [size = "1000", ...kinds] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), "nimq-scaling-"));

/** In CPU seconds, which a busy machine disturbs least. */
function cost(name: string, source: string): number {
  const [file, times] = [join(folder, `${name}.nim`), join(folder, "times")];
  writeFileSync(file, `${source}\n`);
  const command = [join(ROOT, "dist", "nimq.cjs"), "c", "--compileOnly", `--nimcache:${join(folder, name)}`, file];
  execaSync("bash", ["-c", '"${@:2}" && times > "$1"', "bash", times, ...command]);
  const children = readFileSync(times, "utf8").trim().split("\n")[1];
  return [...children.matchAll(/(\d+)m([\d.]+)s/g)].reduce((sum, [, m, s]) => sum + 60 * Number(m) + Number(s), 0);
}

try {
  cost("seeding", "echo 1");
  console.log(`an empty program: ${cost("empty", "echo 1").toFixed(2)} s`);
  for (const kind of kinds.length > 0 ? kinds : Object.keys(PROGRAMS)) {
    const [small, large] = [1, 10].map((factor) => cost(`${kind}${factor}`, PROGRAMS[kind](factor * Number(size))));
    console.log(`${kind}: ${small.toFixed(2)} s, and ${large.toFixed(2)} s at ten times the size`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
