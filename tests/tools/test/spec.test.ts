// Reading a test's header, its inline messages and its `ccodecheck` patterns.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { headerEntries, SpecError } from "../../../src/tools/test/header.ts";
import { inlineMessages } from "../../../src/tools/test/inline.ts";
import { pegAsRegExp } from "../../../src/tools/test/peg.ts";
import { readSpec } from "../../../src/tools/test/spec.ts";

const subject = { path: "tests/tone.nim", holds: () => undefined };

test("a header may follow comments, and holds bare, quoted, raw and long values", () => {
  const source = `# about\n\ndiscard """\n  a: 1 # one\n  # none\n  b = "x\\ty\\x41"\n  c: r"\\d"\n  d: '''\n e\n'''\n"""`;
  assert.deepEqual(headerEntries(source), [
    { key: "a", value: "1", line: 4 },
    { key: "b", value: "x\tyA", line: 6 },
    { key: "c", value: "\\d", line: 7 },
    { key: "d", value: " e\n", line: 8 },
  ]);
});

test("a discarded string after code is no header", () => {
  assert.deepEqual(headerEntries('echo 1\ndiscard """\nprose\n"""'), []);
});

const specOf = (keys: string, before = "") => readSpec(`${before}discard """\n${keys}\n"""\n`, subject);

test("a header opens in the first 10 lines, or after nothing but comments", () => {
  assert.equal(specOf("output: a", "import os\n".repeat(9)).output, "a");
  assert.equal(specOf("output: a", "# licence\n".repeat(20)).output, "a");
  assert.equal(specOf("output: a", "block:\n  ").output, undefined);
  assert.equal(specOf("Note: prose", "import os\n".repeat(10)).output, undefined);
});

test("an expectation that would go unchecked is refused", () => {
  assert.throws(() => specOf("output: a", "import os\n".repeat(10)), { message: /first 10 lines/, line: 11 });
  assert.throws(() => specOf("output: a", 'discard """\n"""\n'), { message: /only one header/, line: 3 });
  assert.throws(() => specOf("output: a\nOutput: b"), { message: /given twice/, line: 3 });
  assert.throws(() => specOf('nimout: ""'), /always holds/);
  assert.throws(() => specOf("line: 3"), /needs 'errormsg'/);
  assert.throws(() => readSpec('discard """\noutput: a', subject), /not closed/);
});

test("keys combine as in testament", () => {
  assert.equal(specOf("action: compile\nexitcode: 0").action, "run");
  assert.equal(specOf("errormsg: a\naction: compile").action, "compile");
  assert.equal(specOf("outputsub: a\noutput: b").outputPart, "b");
  assert.equal(specOf("valgrind: true\noutput: b").outputPart, "b");
  assert.deepEqual(specOf('targets: ""').targets, ["c"]);
  assert.equal(specOf("timeout: 0").seconds, undefined);
});

test("one line may expect several messages, and a commented-out one counts for nothing", () => {
  const source = "a b #[tt.Error\n^ one; two; tt.Hint\n  ^ three ]#\n# c #[tt.Error\n# ^ four ]#";
  assert.deepEqual(inlineMessages(source), [
    { kind: "Error", line: 1, column: 1, text: "one; two" },
    { kind: "Hint", line: 1, column: 3, text: "three" },
  ]);
});

test("any header gives a spec, or an error on one of its lines", () => {
  const keys = ["output", "line", "cmd", "disabled", "ccodecheck", "timeout", "targets", "constructor"];
  const piece = fc.constantFrom(
    ...keys,
    ":",
    ": ",
    "\n",
    '"',
    "'''",
    "'",
    "\\",
    "#",
    "1",
    "(",
    "[",
    "@",
    "#[tt.",
    "^",
    "]#",
  );
  const property = fc.property(fc.array(piece, { maxLength: 14 }), (pieces) => {
    const source = `discard """\n${pieces.join("")}\n"""`;
    try {
      assert.ok(readSpec(source, subject).matrix.length > 0);
    } catch (error) {
      assert.ok(error instanceof SpecError && error.line <= source.split("\n").length, String(error));
    }
  });
  fc.assert(property, { seed: 7, numRuns: 2000 });
});

test("patterns match as PEGs do", () => {
  const cases: [string, string, boolean][] = [
    ["'a.b*'", "x a.b* y", true],
    ["'a.b*'", "x aab y", false],
    ["\\i @'int' @'X;'", "  INT x;", true],
    ["\\i 'int'", "  int", false],
    ["!@('{' \\s* 'n;')", "a { n; }", false],
    ["!@('{' \\s* 'n;')", "a { m; }", true],
    ["[a-c]+ 'c'", "abc", false],
    ["('a' / 'ab') 'c'", "abc", false],
    ["i'Hi' \\ident", "hIthere", true],
  ];
  for (const [peg, text, matches] of cases) assert.equal(pegAsRegExp(peg).test(text), matches, `${peg} on ${text}`);
  assert.throws(() => pegAsRegExp("('a'"), /'\(' is not closed/);
});
