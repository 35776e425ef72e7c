// Holds generated programs to what the manual says that they print, and reduces one that differs.
import { availableParallelism } from "node:os";
import { Program } from "./program.ts";
import { FAILED_TO_BUILD, Runner, type Way } from "./ways.ts";

const BATCH = 100;

export interface Difference {
  readonly way: Way;
  readonly program: Program;
  readonly expected: string;
  readonly actual: string;
  readonly dependsOnOrder: boolean;
}

async function differencesIn(runner: Runner, programs: readonly Program[]): Promise<Difference[]> {
  const expectations = programs.map((program) => program.expectation());
  const outputs = await runner.outputs(programs);
  return expectations.flatMap(({ output: expected, dependsOnOrder }, i) =>
    outputs[i] === expected
      ? []
      : [{ way: runner.way, program: programs[i], expected, actual: outputs[i], dependsOnOrder }],
  );
}

/** Runs `count` programs, whose seeds start at `first`, in each way. */
export async function compare(ways: readonly Way[], first: number, count: number): Promise<Difference[]> {
  const waiting = ways.flatMap((way) => {
    const starts = Array.from({ length: Math.ceil(count / BATCH) }, (_, batch) => batch * BATCH);
    return starts.map((start) => ({ way, start }));
  });
  const found: Difference[] = [];
  const work = async (): Promise<void> => {
    let runner: Runner | undefined;
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const { way, start } = next;
      if (runner?.way !== way) runner = new Runner(way);
      const programs = Array.from(
        { length: Math.min(BATCH, count - start) },
        (_, i) => new Program(first + start + i, way.atCompileTime === true),
      );
      found.push(...(await differencesIn(runner, programs)));
    }
  };
  await Promise.all(Array.from({ length: Number(process.env.NIMQ_TEST_JOBS ?? availableParallelism()) }, work));
  return found.sort((a, b) => a.program.seed - b.program.seed);
}

/** Drops statements for as long as the program still differs. Each round tries many smaller programs in one file. */
export async function reduce(difference: Difference): Promise<Difference> {
  const runner = new Runner(difference.way);
  const failsAlike = ({ actual }: Difference): boolean =>
    actual.startsWith(FAILED_TO_BUILD) === difference.actual.startsWith(FAILED_TO_BUILD);
  const stillDiffering = async (candidates: readonly Program[]): Promise<Difference[]> =>
    (await differencesIn(runner, candidates)).filter(failsAlike);
  for (let smallest = difference; ;) {
    const { program } = smallest;
    const single = program
      .remaining()
      .map((statement, i) => ({ statement, candidate: program.without([statement], i) }));
    const differing = await stillDiffering(single.map(({ candidate }) => candidate));
    const spare = single.filter(({ candidate }) => differing.some((each) => each.program === candidate));
    if (spare.length === 0) return smallest;
    const together = spare.map((_, i) =>
      program.without(
        spare.slice(0, i + 1).map(({ statement }) => statement),
        i,
      ),
    );
    const next = (await stillDiffering(together)).at(-1);
    if (!next) return smallest;
    smallest = next;
  }
}
