// Everyday mistakes, in mistakes/*.cases. Each follows `== name`. `#! text` marks the line of its one error and a part
// of the message, and the lines after `--` are what the program was meant to print. `NIMQ_UPDATE_SNAPSHOTS=1` rewrites
// the .txt files.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import type { Report } from "../../src/tools/messages/locate.ts";
import { withEdits } from "../support/edits.ts";
import { Project } from "../support/nimq.ts";

const FOLDER = join(import.meta.dirname, "mistakes");
const QUIET = ["--hints:off", "--warnings:off", "--filenames:canonical"];
const MARK = / #! (.*)/;

const casesOf = (group: string) =>
  readFileSync(join(FOLDER, `${group}.cases`), "utf8")
    .split(/^== /m)
    .slice(1)
    .map((text) => {
      const [name, ...lines] = text.trimEnd().split("\n");
      const code = lines.filter((line) => !line.startsWith("-- "));
      return {
        group,
        module: `${group}_${name.replaceAll("-", "_")}`,
        source: `${code.join("\n").replace(MARK, "")}\n`,
        line: code.findIndex((line) => MARK.test(line)) + 1,
        cause: MARK.exec(text)![1],
        meant: lines.slice(code.length).map((line) => line.slice(3)),
      };
    });

const groups = readdirSync(FOLDER).flatMap((name) => /^(.*)\.cases$/.exec(name)?.[1] ?? []);
const mistakes = groups.sort().flatMap(casesOf);

/** One program holds them all, each as a module of its own. */
const programOf = (modules: readonly { module: string; source: string }[]) =>
  new Project({
    ...Object.fromEntries(modules.map(({ module, source }) => [`${module}.nim`, Buffer.from(source)])),
    "main.nim": modules.map(({ module }) => `import ${module}\n`).join(""),
  });

const project = programOf(mistakes);
const texts = (await project.check(...QUIET)).output.replaceAll(`${project.dir}/`, "").split(/\n(?=\S)/);
const reports: Report[] = (await project.check(...QUIET, "--msgFormat:json")).output
  .split("\n")
  .map((line) => JSON.parse(line));
const reportsOf = (module: string) => reports.filter(({ place }) => basename(place!.file) === `${module}.nim`);
const textOf = (module: string) => texts.filter((text) => text.startsWith(`${module}.nim(`)).join("\n");

for (const group of groups) {
  test(`the messages for ${group}.cases are as recorded`, () => {
    const own = mistakes.filter((mistake) => mistake.group === group);
    const all = own.map(({ module }) => `${textOf(module)}\n`).join("\n");
    if (process.env.NIMQ_UPDATE_SNAPSHOTS) writeFileSync(join(FOLDER, `${group}.txt`), all);
    assert.equal(all, readFileSync(join(FOLDER, `${group}.txt`), "utf8"));
  });
}

test("each mistake gives one error, on its line, that names the cause", () => {
  assert.ok(mistakes.length >= 100);
  const isRight = ({ module, line, cause }: (typeof mistakes)[number]) => {
    const [first, ...others] = reportsOf(module);
    const prose = textOf(module).replace(/^ +(\d+| ) *\|.*$/gm, "");
    return first?.place!.line === line && others.length === 0 && prose.includes(cause);
  };
  assert.deepEqual(
    mistakes.filter((mistake) => !isRight(mistake)).map(({ module }) => module),
    [],
  );
  assert.deepEqual(
    texts.filter((text) => !mistakes.some(({ module }) => text.startsWith(`${module}.nim(`))),
    [],
    "no message speaks of the library's lines",
  );
});

test("a fix is offered where the meaning is plain, and each one compiles and does what was meant", async () => {
  const fixesOf = (module: string) =>
    reportsOf(module).flatMap(({ fixes }) => fixes.filter(({ edits }) => edits.length));
  assert.deepEqual(
    mistakes.filter(({ module, meant }) => meant.length > 0 !== fixesOf(module).length > 0).map(({ module }) => module),
    [],
  );
  const mended = mistakes.flatMap(({ module, source, meant }) =>
    fixesOf(module).map(({ edits }, index) => ({
      module: `${module}${index}`,
      source: `${withEdits(source, edits)}echo "== ${module}"\n`,
      prints: [...meant, `== ${module}`],
    })),
  );
  const output = await programOf(mended).run(...QUIET, "--errorMax:0");
  assert.deepEqual(
    output.split("\n"),
    mended.flatMap(({ prints }) => prints),
  );
});
