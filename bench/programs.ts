// Times the programs in programs/, built with -d:release by each compiler. `tconsteval` times the compiler itself.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { measure, type Measurement, median, printRow } from "./measure.ts";
import type { Race } from "./rebuilds.ts";

const PROGRAMS = join(import.meta.dirname, "programs");

export function racePrograms({ compilers, runs, scratch }: Race): void {
  const ratios: number[] = [];
  // It comes last: a new project for both compilers, with nimq's per-user cache as the other programs left it.
  const others = readdirSync(PROGRAMS).filter((name) => name.endsWith(".nim") && name !== "tconsteval.nim");
  for (const file of [...others, "tconsteval.nim"]) {
    const sides = compilers.map((compiler, index) => {
      const root = join(scratch, file, `${index}`);
      const program = join(root, "program");
      const flags = ["-d:release", `--nimcache:${root}`, `--out:${program}`];
      return {
        build: measure([compiler, "c", ...flags, file], PROGRAMS),
        run: (): Measurement => measure([program], PROGRAMS),
      };
    });
    const rounds = Array.from({ length: runs }, () => sides.map(({ run }) => run()));
    if (new Set(rounds.flat().map(({ stdout }) => stdout)).size > 1) throw new Error(`the outputs of ${file} differ`);
    const times = sides.map(({ build }, index) =>
      file === "tconsteval.nim" ? build : median(rounds.map((round) => round[index])),
    );
    printRow(file.slice(1, -".nim".length), times);
    if (times.length > 1 && file !== "tconsteval.nim") ratios.push(times[0].seconds / times[1].seconds);
  }
  const mean = ratios.reduce((product, ratio) => product * ratio, 1) ** (1 / ratios.length);
  if (ratios.length > 0)
    console.log(`  run time over nim's: geometric mean ${mean.toFixed(2)}, worst ${Math.max(...ratios).toFixed(2)}`);
}
