// Times the compilers turn about on copies of one project. Each edit is new text, so no cache has seen it.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { measure, type Measurement, median, printRow } from "./measure.ts";
import type { Workload } from "./workloads.ts";

export interface Race {
  /** nimq, then the reference if it takes part. */
  readonly compilers: readonly string[];
  readonly nimRoot: string;
  readonly runs: number;
  readonly scratch: string;
}

class Side {
  readonly project: string;
  readonly program: string;

  constructor(
    private readonly compiler: string,
    private readonly root: string,
    private readonly main: string,
  ) {
    this.project = join(root, "project");
    this.program = join(root, "program");
    mkdirSync(this.project, { recursive: true });
  }

  build(cache = "cache", ...flags: string[]): Measurement {
    const args = ["c", ...flags, `--nimcache:${join(this.root, cache)}`, `--out:${this.program}`, this.main];
    return measure([this.compiler, ...args], this.project);
  }

  buildAfter(name: string, edit: (text: string) => string): Measurement {
    const file = join(this.project, name);
    writeFileSync(file, edit(readFileSync(file, "utf8")));
    return this.build();
  }
}

/** Gives nimq's time for a body edit, in seconds. */
export function raceRebuilds(name: string, workload: Workload, race: Race): number {
  const { edited, literal, hub } = workload;
  const sides = race.compilers.map(
    (compiler, index) => new Side(compiler, join(race.scratch, name, `${index}`), workload.main),
  );
  for (const side of sides) workload.write(side.project, race.nimRoot);
  const tag = Date.now().toString(36);
  const cases: Record<string, (side: Side, run: number) => Measurement> = {
    noop: (side) => side.build(),
    body(side, run) {
      const marked = `${literal}${tag}${run}`;
      const result = side.buildAfter(edited, (text) => text.replace(literal, () => marked));
      if (!readFileSync(side.program).includes(marked)) throw new Error("the edit is not in the executable");
      return result;
    },
    shift: (side, run) => side.buildAfter(edited, (text) => `# ${tag} ${run}\n${text}`),
    declare: (side, run) =>
      side.buildAfter(hub, (text) => `${text}\nproc added${tag}n${run}*(x: int): int = x + ${run}\n`),
  };

  printRow(
    "cold",
    sides.map((side) => side.build("cache", "--forceBuild")),
  );
  for (const side of sides) side.build();
  const seconds: Record<string, number> = {};
  for (const [title, rebuild] of Object.entries(cases)) {
    const rounds = Array.from({ length: race.runs }, (_, run) => sides.map((side) => rebuild(side, run)));
    const medians = sides.map((_, index) => median(rounds.map((round) => round[index])));
    seconds[title] = medians[0].seconds;
    printRow(title, medians);
  }
  const rebuilt = readFileSync(sides[0].program);
  sides[0].build("clean", "--forceBuild");
  if (!rebuilt.equals(readFileSync(sides[0].program))) throw new Error("the executable differs from a clean build's");
  return seconds.body;
}

/** A first build of a new project, once another has warmed the per-user cache. */
export function raceNewProjects(race: Race): void {
  const medians = race.compilers.map((compiler, index) => {
    const builds = Array.from({ length: race.runs + 1 }, (_, run) => {
      const side = new Side(compiler, join(race.scratch, "hello", `${index}-${run}`), "hello.nim");
      writeFileSync(join(side.project, "hello.nim"), `echo "hello ${Date.now()}"\n`);
      return side.build();
    });
    return median(builds.slice(1));
  });
  printRow("first build", medians);
}
