// Times the programs in programs/, built with -d:release by each compiler. `tconsteval` times the compiler itself.
import { cpSync, readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { measure, type Measurement, median, printRow } from "./measure.ts";
import type { Race } from "./rebuilds.ts";

const PROGRAMS = join(import.meta.dirname, "programs");
const COMPILE_TIME_PROGRAM = "tconsteval.nim";

function build(compiler: string, file: string, root: string, userCache: string): Measurement {
  const flags = ["-d:release", `--nimcache:${root}`, `--out:${join(root, "program")}`];
  return measure(["env", `NIMQ_CACHE=${userCache}`, compiler, "c", ...flags, file], PROGRAMS);
}

function requireSameOutput(file: string, runs: readonly Measurement[]): void {
  if (new Set(runs.map(({ stdout }) => stdout)).size > 1) throw new Error(`the outputs of ${file} differ`);
}

/** Gives nimq's time over the reference's, if there is one. */
function raceRunTime({ compilers, runs, scratch }: Race, file: string, userCache: string): number[] {
  const roots = compilers.map((_, side) => join(scratch, file, `${side}`));
  compilers.forEach((compiler, side) => build(compiler, file, roots[side], userCache));
  const rounds = Array.from({ length: runs }, () => roots.map((root) => measure([join(root, "program")], PROGRAMS)));
  requireSameOutput(file, rounds.flat());
  const times = roots.map((_, side) => median(rounds.map((round) => round[side])));
  printRow(basename(file, ".nim").slice(1), times);
  return times.slice(1).map(({ seconds }) => times[0].seconds / seconds);
}

/** Each run is a new project for both compilers, with nimq's per-user cache as the other programs left it. */
function raceCompileTime({ compilers, runs, scratch }: Race, file: string, userCache: string): void {
  const root = join(scratch, file);
  const copy = join(root, "user-cache");
  const rounds = Array.from({ length: runs }, () => {
    rmSync(root, { recursive: true, force: true });
    cpSync(userCache, copy, { recursive: true, preserveTimestamps: true });
    return compilers.map((compiler, side) => build(compiler, file, join(root, `${side}`), copy));
  });
  requireSameOutput(
    file,
    compilers.map((_, side) => measure([join(root, `${side}`, "program")], PROGRAMS)),
  );
  printRow(
    basename(file, ".nim").slice(1),
    compilers.map((_, side) => median(rounds.map((round) => round[side]))),
  );
}

export function racePrograms(race: Race): void {
  const userCache = join(race.scratch, "programs-user-cache");
  const ratios = readdirSync(PROGRAMS)
    .filter((name) => name.endsWith(".nim") && name !== COMPILE_TIME_PROGRAM)
    .flatMap((file) => raceRunTime(race, file, userCache));
  raceCompileTime(race, COMPILE_TIME_PROGRAM, userCache);
  const mean = ratios.reduce((product, ratio) => product * ratio, 1) ** (1 / ratios.length);
  if (ratios.length > 0)
    console.log(`  run time over nim's: geometric mean ${mean.toFixed(2)}, worst ${Math.max(...ratios).toFixed(2)}`);
}
