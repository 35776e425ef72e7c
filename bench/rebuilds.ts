// Times the compilers turn about on copies of one project. Each edit is new text, so no cache has seen it.
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Measurement, median, printRow } from "./measure.ts";
import { Side } from "./side.ts";
import type { Workload } from "./workloads.ts";

export interface Race {
  /** nimq, then the reference if it takes part. */
  readonly compilers: readonly string[];
  readonly nimRoot: string;
  readonly runs: number;
  readonly coldRuns: number;
  readonly scratch: string;
  /** Adds the cases `front`, `first`, `moved` and `flip`. */
  readonly timesReuse: boolean;
}

export interface Results {
  /** By case: each compiler's median. */
  readonly cases: ReadonlyMap<string, readonly Measurement[]>;
  /** nimq's time for a body edit under `--noLinking`. */
  readonly unlinked: Measurement;
}

export function raceRebuilds(name: string, workload: Workload, race: Race): Results {
  const { edited, literal, hub } = workload;
  const sides = race.compilers.map(
    (compiler, index) => new Side(compiler, join(race.scratch, name, `${index}`), workload),
  );
  for (const side of sides) workload.write(side.project, race.nimRoot);
  const tag = Date.now().toString(36);
  const cases: Record<string, (side: Side, run: number) => Measurement> = {
    noop: (side) => side.build(),
    body(side, run) {
      const marked = `${literal}${tag}${run}`;
      const before = existsSync(side.program) ? readFileSync(side.program) : Buffer.alloc(0);
      const result = side.buildAfter(edited, (text) => text.replace(literal, () => marked));
      const after = readFileSync(side.program);
      // An optimiser may spread a literal over instructions.
      if (workload.flags ? after.equals(before) : !after.includes(marked))
        throw new Error("the edit is not in the executable");
      return result;
    },
    shift: (side, run) => side.buildAfter(edited, (text) => `# ${tag} ${run}\n${text}`),
    declare: (side, run) =>
      side.buildAfter(hub, (text) => `${text}\nproc added${tag}n${run}*(x: int): int = x + ${run}\n`),
  };

  const results = new Map<string, Measurement[]>();
  const time = (title: string, runs: number, build: (side: Side, run: number) => Measurement): void => {
    const rounds = Array.from({ length: runs }, (_, run) => sides.map((side) => build(side, run)));
    const medians = sides.map((_, index) => median(rounds.map((round) => round[index])));
    results.set(title, medians);
    printRow(title, medians);
  };
  time("cold", race.coldRuns, (side) => side.build("cache", "--forceBuild"));
  for (const side of sides) side.build();
  for (const [title, rebuild] of Object.entries(cases)) time(title, race.runs, rebuild);
  const [ours] = sides;
  const unlinkedEdit = (run: number): Measurement =>
    ours.buildAfter(edited, (text) => text.replace(literal, () => `${literal}u${tag}${run}`), "--noLinking");
  const unlinked = median(Array.from({ length: race.runs }, (_, run) => unlinkedEdit(run)));
  printRow("body, unlinked", [unlinked]);
  console.log(`  database           ${ours.storeMegabytes().toFixed(0)} MB`);
  if (!race.timesReuse) return { cases: results, unlinked };

  const checkoutOf = (side: Side, title: string, userCache?: string): Side => {
    const index = sides.indexOf(side);
    const other = new Side(race.compilers[index], join(race.scratch, name, `${index}-${title}`), workload, userCache);
    cpSync(side.project, other.project, { recursive: true });
    return other;
  };
  time("front", race.coldRuns, (side) => side.build("front", "--forceBuild", "--compileOnly"));
  time("first", race.coldRuns, (side, run) =>
    checkoutOf(side, `first${run}`, join(race.scratch, `${name}-user${run}`)).build(),
  );
  time("moved", race.coldRuns, (side, run) => cases.body(checkoutOf(side, `moved${run}`), race.runs + run));
  if (workload.flips) time("flip", race.coldRuns, (side) => (side.build("cache", "-d:danger"), side.build()));
  return { cases: results, unlinked };
}

/** A first build of a new project, once another has warmed the per-user cache. */
export function raceNewProjects(race: Race): void {
  const medians = race.compilers.map((compiler, index) => {
    const builds = Array.from({ length: race.runs + 1 }, (_, run) => {
      const side = new Side(compiler, join(race.scratch, "hello", `${index}-${run}`), { main: "hello.nim" });
      writeFileSync(join(side.project, "hello.nim"), `echo "hello ${Date.now()}"\n`);
      return side.build();
    });
    return median(builds.slice(1));
  });
  printRow("first build", medians);
}
