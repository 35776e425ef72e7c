// `tsx bench/scaling.ts [--size N] [--against NIM] [SHAPE...]`: shows that ten times the input costs about ten times as
// much, or with `--against` how each shape's time and memory compare with Nim's.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../scripts/bundle.ts";
import { measure, type Measurement, printRow } from "./measure.ts";
import { SHAPES } from "./shapes.ts";

const NIMQ = join(ROOT, "dist", "nimq.cjs");
const SMALLEST = 10;

/** In processor time, which a busy machine disturbs less than the clock. The C compiler is left out. */
function costOf(compiler: string, source: string, scratch: string): Measurement {
  const dir = mkdtempSync(join(scratch, "p"));
  writeFileSync(join(dir, "main.nim"), `${source}\n`);
  const build = [compiler, "c", "--compileOnly", "--hints:off", `--nimcache:${dir}`, "main.nim"];
  const shell = ["env", `NIMQ_CACHE=${join(scratch, "user-cache")}`, "sh", "-c", '"$@" >&2 && times', "sh"];
  const measured = measure([...shell, ...build], dir);
  rmSync(dir, { recursive: true });
  const children = [...measured.stdout.matchAll(/(\d+)m([\d.]+)s/g)].slice(2);
  return {
    ...measured,
    seconds: children.reduce((sum, [, minutes, rest]) => sum + 60 * Number(minutes) + Number(rest), 0),
  };
}

const columns = (title: string, cells: readonly (string | number)[]): string =>
  title.padEnd(16) + cells.map((cell) => String(cell).padStart(8)).join("");

const options = { size: { type: "string", default: "1000" }, against: { type: "string" } } as const;
const { values, positionals } = parseArgs({ allowPositionals: true, options });
const size = Number(values.size);
const scratch = mkdtempSync(join(tmpdir(), "nimq-scaling-"));
try {
  costOf(NIMQ, "echo 1", scratch);
  if (!values.against)
    console.log(`seconds beyond those of the shape's smallest program\n${columns("", [size, 10 * size, "ratio"])}`);
  for (const name of positionals.length > 0 ? positionals : Object.keys(SHAPES)) {
    if (!Object.hasOwn(SHAPES, name))
      throw new Error(`no shape '${name}'; there are ${Object.keys(SHAPES).join(", ")}`);
    if (values.against) {
      printRow(
        name,
        [NIMQ, values.against].map((compiler) => costOf(compiler, SHAPES[name](size), scratch)),
      );
      continue;
    }
    const [base, small, large] = [SMALLEST, size, 10 * size].map((n) => costOf(NIMQ, SHAPES[name](n), scratch).seconds);
    const figures = [small - base, large - base, (large - base) / (small - base)];
    console.log(
      columns(
        name,
        figures.map((figure) => figure.toFixed(2)),
      ),
    );
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
