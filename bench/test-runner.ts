// `nimq test --changed` beside testament, after an edit to one routine of a library with 50 test files.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { measure, type Measurement, median, printRow } from "./measure.ts";
import type { Race } from "./rebuilds.ts";

const TEST_FILES = 50;

interface Suite {
  readonly title: string;
  readonly testament: readonly string[];
  test(index: number): string;
}

const routine = (index: number): string => `
proc tally${index}*(text: string): string =
  var counts = initCountTable[string]()
  for word in words(text): counts.inc word
  let (word, count) = counts.largest
  result = word.toUpperAscii & ":" & $(count * ${index + 1})
  if result.len > 1000: raise newException(ValueError, "too long for tally${index}")
`;

const LIBRARY = `import std/[strutils, tables]

proc words*(text: string): seq[string] = text.toLowerAscii.splitWhitespace
${Array.from({ length: TEST_FILES }, (_, index) => routine(index)).join("")}`;

const claim = (index: number): string => `tally${index}("a b A") == "A:${2 * (index + 1)}"`;

const SUITES: readonly Suite[] = [
  {
    title: "unittest",
    testament: ["category", "unit"],
    test: (index) => `import std/unittest, library\nsuite "tally":\n  test "counts":\n    check ${claim(index)}\n`,
  },
  {
    // Testament joins these into one program, which it cannot do with tests that print what they like.
    title: "megatest",
    testament: ["all"],
    test: (index) => `discard """\n  output: "true"\n"""\nimport library\necho ${claim(index)}\n`,
  },
];

function writeProject(folder: string, suite: Suite): void {
  mkdirSync(join(folder, "tests", "unit"), { recursive: true });
  writeFileSync(join(folder, "library.nim"), LIBRARY);
  writeFileSync(join(folder, "nim.cfg"), '--path:"."\n');
  for (let index = 0; index < TEST_FILES; index++)
    writeFileSync(join(folder, "tests", "unit", `t${index}.nim`), suite.test(index));
}

function raceSuite(suite: Suite, race: Race): void {
  const [nimq, nim] = race.compilers;
  const testament = nim ? [[join(dirname(nim), "testament"), `--nim:${nim}`, ...suite.testament]] : [];
  const sides = [[nimq, "test", "--changed"], ...testament].map((command, index) => {
    const folder = join(race.scratch, "tests", `${suite.title}-${index}`);
    writeProject(folder, suite);
    return { folder, command };
  });
  const runAll = (): Measurement[] => sides.map(({ command, folder }) => measure(command, folder));
  printRow(`${suite.title}, first`, runAll());
  const rounds = Array.from({ length: Math.min(race.runs, TEST_FILES) }, (_, run) => {
    for (const { folder } of sides) {
      const file = join(folder, "library.nim");
      writeFileSync(file, readFileSync(file, "utf8").replace(`for tally${run}"`, `for tally${run} ${Date.now()}"`));
    }
    const round = runAll();
    if (!round[0].stdout.includes(`1 passed, ${TEST_FILES - 1} unchanged`))
      throw new Error(`the edit should reach one test:\n${round[0].stdout}`);
    return round;
  });
  printRow(
    `${suite.title}, edit`,
    sides.map((_, index) => median(rounds.map((round) => round[index]))),
  );
}

export function raceTests(race: Race): void {
  for (const suite of SUITES) raceSuite(suite, race);
}
