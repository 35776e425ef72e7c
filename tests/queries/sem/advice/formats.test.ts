// The forms in which messages are printed.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { execute, NIMQ, Project, unlessInstalled } from "../../../support/nimq.ts";

const project = new Project({ "main.nim": 'let größen = @["a"]\ngrößen.add "b"\n' });
const file = join(project.dir, "main.nim");

test("the first line is Nim's, and the marks stand under the source whatever its bytes", async () => {
  const lines = (await project.check()).output.split("\n");
  assert.deepEqual(lines.slice(0, 3), [
    `${file}(2, 9) Error: type mismatch: got <seq[string], string>`,
    '  2 | größen.add "b"',
    "    | ~~~~~~^~~~",
  ]);
});

test("--msgFormat:json prints one report a line", async () => {
  const { output, exitCode } = await project.check("--msgFormat:json");
  const { code, severity, spans, notes, candidates, otherCandidates, fixes } = JSON.parse(output);
  assert.deepEqual([exitCode, code, severity], [1, "NoMatchingOverload", "error"]);
  assert.deepEqual(spans[1], { file, line: 2, column: 1, endLine: 2, endColumn: 9 });
  assert.deepEqual(notes, [{ message: "'größen' is declared with 'let'", place: { file, line: 1, column: 5 } }]);
  assert.deepEqual(
    [candidates.length, candidates[0].verdict, candidates[0].parameter],
    [1, "needs var", "x: var seq[T]"],
  );
  assert.deepEqual(fixes[0].edits, [{ span: { file, line: 1, column: 1, endLine: 1, endColumn: 4 }, text: "var" }]);
  const all = JSON.parse((await project.check("--msgFormat:json", "--showAllMismatches:on")).output);
  assert.deepEqual([all.candidates.length, all.otherCandidates], [otherCandidates + 1, 0]);
});

test("--msgFormat:sexp prints the same as property lists", async () => {
  const { output } = await project.check("--msgFormat:sexp");
  assert.ok(output.startsWith('(:code "NoMatchingOverload" :severity "error" :message "type mismatch: '), output);
  assert.ok(output.includes(`:place (:file "${file}" :line 2 :column 9)`), output);
  assert.ok(output.includes(`:fixes ((:title "declare 'größen' with 'var'" :edits ((:span (`), output);
  assert.equal(output.split("\n").length, 1);
});

test(
  "colour is for terminals, unless --colors or NO_COLOR says otherwise",
  { skip: unlessInstalled("script") },
  async () => {
    const isColored = async (flag: string, env: object) => {
      const command = ["-qec", `"$NIMQ" check --nimcache:cache ${flag} main.nim`, "/dev/null"];
      const { output } = await execute("script", command, {
        cwd: project.dir,
        env: { NIMQ, TERM: "xterm", NO_COLOR: "", ...env },
      });
      assert.match(output, /type mismatch/);
      return output.includes("\x1b[31mError:");
    };
    assert.equal(await isColored("", {}), true);
    assert.equal(await isColored("", { NO_COLOR: "1" }), false);
    assert.equal(await isColored("--colors:off", {}), false);
    assert.ok((await project.check("--colors:on")).output.includes("\x1b[31mError:"));
  },
);

test("--styleCheck follows a change of spelling, and fails the build when asked to", async () => {
  project.write({ "main.nim": "proc showAll() = discard\nshow_all()\n" });
  const usages = ["--styleCheck:usages", "--styleCheck:error"];
  const { output, exitCode } = await project.check(...usages);
  assert.match(output, /main.nim\(2, 1\) Error: 'show_all' should be: 'showAll'/);
  assert.equal(exitCode, 1);
  project.edit("main.nim", "showAll", "show_all");
  assert.equal((await project.check(...usages)).output, "");
});
