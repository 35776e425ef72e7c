// What errors say beyond their first line. `NIMQ_UPDATE_SNAPSHOTS=1` rewrites the .txt files.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import type { LocatedFix, Report } from "../../../../src/tools/messages/locate.ts";
import { Project } from "../../../support/nimq.ts";

const QUIET = ["--hints:off", "--warnings:off", "--filenames:canonical"];
const fixture = (name: string) => readFileSync(join(import.meta.dirname, name));
const filesWith = (main: string) => ({
  "main.nim": fixture(main),
  "shapes.nim": fixture("shapes.nim"),
  "units.nim": fixture("units.nim"),
});
const project = new Project();

async function reports(): Promise<Report[]> {
  const { output } = await project.check(...QUIET, "--msgFormat:json");
  return output
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

/** From the last edit to the first, so that none moves another. */
function apply(fixes: readonly LocatedFix[]) {
  const edits = fixes.flatMap(({ edits }) => edits);
  edits.sort(
    (a, b) => b.span.line - a.span.line || b.span.column - a.span.column || b.span.endColumn - a.span.endColumn,
  );
  for (const { span, text } of edits) {
    const lines = readFileSync(span.file, "latin1").split(/(?<=\n)/);
    const offset = (line: number, column: number) => lines.slice(0, line - 1).join("").length + column - 1;
    const whole = lines.join("");
    const changed =
      whole.slice(0, offset(span.line, span.column)) + text + whole.slice(offset(span.endLine, span.endColumn));
    project.write({ [basename(span.file)]: Buffer.from(changed, "latin1") });
  }
}

for (const name of ["fixable", "explained"]) {
  test(`the messages for ${name}.nim name each cause in at most 12 lines`, async () => {
    project.write(filesWith(`${name}.nim`));
    const { output } = await project.check(...QUIET);
    if (process.env.NIMQ_UPDATE_SNAPSHOTS) writeFileSync(join(import.meta.dirname, `${name}.txt`), `${output}\n`);
    assert.equal(`${output}\n`, fixture(`${name}.txt`).toString());
    for (const message of output.split(/\n(?=\S)/)) assert.ok(message.split("\n").length <= 12, message);
  });
}

test("applying each suggested fix removes its error", async () => {
  project.write(filesWith("fixable.nim"));
  const errors = await reports();
  assert.ok(errors.length >= 30);
  assert.deepEqual(
    errors.filter(({ fixes }) => !fixes[0]?.edits.length),
    [],
  );
  for (let choice = 0; errors.some(({ fixes }) => fixes.length > choice); choice++) {
    project.write(filesWith("fixable.nim"));
    apply(errors.map(({ fixes }) => fixes[choice] ?? fixes[0]));
    assert.deepEqual(await reports(), []);
  }
});

test("advice follows edits to the module that it speaks of", async () => {
  project.write({ "main.nim": "import shapes\necho volme(1)\n", "shapes.nim": "proc area*(x: int): int = x\n" });
  const titles = async () => (await reports()).flatMap(({ fixes }) => fixes.map(({ title }) => title));
  assert.deepEqual(await titles(), []);
  project.edit("shapes.nim", "area*", "volume*");
  assert.deepEqual(await titles(), ["change 'volme' to 'volume'"]);
  project.edit("shapes.nim", "volume*", "volme");
  assert.deepEqual(await titles(), ["export 'volme' with '*'"]);
});

test("a name is said to be declared further down only while it is", async () => {
  const notes = async () => (await reports()).flatMap(({ notes }) => notes.map(({ message }) => message)).join();
  project.write({ "main.nim": "echo a(1)\nproc a(n: int): int\n  result = n\n" });
  assert.match(await notes(), /'a' is declared further down/);
  project.write({ "main.nim": "proc a(n: int): int\n  result = n\necho a(1)\n#[\nproc a() = discard\n]#" });
  assert.doesNotMatch(await notes(), /further down/);
});
