// Each kind of expectation, once met and once not, through one run of `nimq test`.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";
import { execute, NIMQ, Project, type Result, temporaryFolder, unlessInstalled } from "../../support/nimq.ts";

const header = (keys: string, code: string) => `discard """\n${keys}\n"""\n${code}\n`;
const UNDECLARED = "let a = 1\nlet b = nowhere";
const LEAK = "var kept = alloc(40)\nkept = nil";
const NOTES = (warning: string, hintColumn: number) => `{.warning: "careful".} #[tt.Warning
         ^ ${warning} [User] ]#
{.hint: "look".} #[tt.Hint
${" ".repeat(hintColumn - 1)}^ look [User] ]#`;
const ERRORS = (second: string) => `proc f() = echo first #[tt.Error
                ^ undeclared identifier: 'first' ]#
proc g() = echo second #[tt.Error
                ^ undeclared identifier: '${second}' ]#`;

/** By name: the file, and what the run must say about it. */
const CASES: Record<string, readonly [string, RegExp]> = {
  plain: ["doAssert 1 + 1 == 2", /^PASS/],
  plain_fails: ["doAssert 1 + 1 == 3", /^FAIL .*: it exits with 1\n.*`1 \+ 1 == 3`/s],
  broken: [UNDECLARED, /^FAIL .*: it does not compile\n.*undeclared identifier/s],
  output: [header("output: '''\none\ntwo\n'''", 'echo "one"\nstderr.write "two"'), /^PASS/],
  output_differs: [
    header("output: '''\none\ntwo\n'''", 'echo "one"\necho "zwei"'),
    /the output differs\n.*\n {5}one\n {4}-two\n {4}\+zwei$/,
  ],
  outputsub: [header('outputsub: "b c"', 'echo "a b c d"'), /^PASS/],
  outputsub_lacks: [header('outputsub: "b d"', 'echo "a b c d"'), /the output lacks the expected text/],
  sorted: [header('sortoutput: true\noutput: "a\\nb"', 'echo "b\\na"'), /^PASS/],
  sorted_differs: [header('sortoutput: true\noutput: "a\\nb"', 'echo "c\\na"'), /-b\n {4}\+c$/],
  input: [header('input: "né"\noutput: "né!"', 'echo stdin.readAll, "!"'), /^PASS/],
  input_differs: [header('input: "no"\noutput: "né!"', 'echo stdin.readAll, "!"'), /-né!\n {4}\+no!$/],
  exitcode: [header("exitcode: 3", "quit 3"), /^PASS/],
  exitcode_differs: [header("exitcode: 3", "quit 4"), /it exits with 4, but should exit with 3/],
  compile: [header('action: "compile"', "quit 1"), /^PASS/],
  compile_fails: [header("action: compile", UNDECLARED), /it does not compile/],
  reject_compiles: [header("action: reject", "discard"), /it compiles, but must be rejected/],
  error: [header("errormsg: \"identifier: 'nowhere'\"\nfile: terror.nim\nline: 8\ncolumn: 9", UNDECLARED), /^PASS/],
  error_message: [header('errormsg: "type mismatch"', UNDECLARED), /the error's message differs/],
  error_quoted: [header('errormsg: "let b"', UNDECLARED), /the error's message differs/],
  error_file: [header('errormsg: "undeclared"\nfile: "other.nim"', UNDECLARED), /the error is in another file/],
  error_in_library: [
    header('errormsg: "type mismatch"', "import std/sets\ntype Id = distinct int\ndiscard toHashSet([Id(1)])"),
    /^PASS/,
  ],
  error_line: [header('errormsg: "undeclared"\nline: 5', UNDECLARED), /on another line\n.*\n {4}-5\n {4}\+6\n/],
  error_column: [header('errormsg: "undeclared"\ncolumn: 2', UNDECLARED), /in another column/],
  nimout: [header("nimout: '''\na $$\n$file(8, 7) Hint: c\n'''", 'static: echo "a $\\nb"\n{.hint: "c".}'), /^PASS/],
  nimout_order: [header("nimout: '''\nbee\nant\n'''", 'static: echo "ant\\nbee"'), /the compiler's output lacks 'ant'/],
  nimoutfull: [header('nimout: "a"\nnimoutFull: true', 'static: echo "a"'), /^PASS/],
  nimoutfull_more: [
    header('nimout: "a"\nnimoutFull: true', 'static: echo "a\\nb"'),
    /compiler's output differs.*\+b$/s,
  ],
  cmd: [
    header(
      'cmd: "nim $target -d:dir=$filedir $options $file"\noutput: "/tests"',
      'const dir {.strdefine.} = ""\necho dir[0], dir[^5 .. ^1]',
    ),
    /^PASS/,
  ],
  cmd_arguments: [
    header('cmd: "nim c -r -o:elsewhere $file one"\noutput: "2"', "var cmdCount {.importc.}: cint\necho cmdCount"),
    /^PASS/,
  ],
  cmd_check: [header('cmd: "nim check $file"', "quit 1"), /^PASS/],
  cmd_fails: [
    header('cmd: "nim c -d:stop $file"', 'when defined(stop): {.error: "stopped".}'),
    /does not compile.*stopped/s,
  ],
  targets: [header('targets: "objc"', "quit 1"), /^SKIP .*: its targets are objc$/],
  targets_c: [header('targets: "c objc"', "quit 1"), /^FAIL/],
  disabled: [header('disabled: "win"\ndisabled: "posix"', "quit 1"), /^SKIP .*: disabled: posix$/],
  disabled_elsewhere: [header('disabled: "win"\ndisabled: "16bit"', "quit 1"), /^FAIL/],
  timeout: [header("timeout: 0.3", "while true: discard"), /it timed out/],
  ccodecheck: [header("ccodecheck: \"'MARK' \\\\d+\"\nccodecheck: \"!@'ABSENT'\"", '{.emit: "/*MARK42*/".}'), /^PASS/],
  ccodecheck_lacks: [
    header("ccodecheck: \"'MARK' \\\\d+\"", '{.emit: "/*MARKS*/".}'),
    /the C code does not match 'MARK'/,
  ],
  maxcodesize: [header("maxcodesize: 10", "echo 1"), /the C code has \d+ bytes, more than 10/],
  inline_notes: [NOTES("careful", 7), /^PASS/],
  inline_warning: [NOTES("careless", 7), /-tinline_warning.nim\(1, 10\) Warning: careless/],
  inline_hint: [NOTES("careful", 8), /-tinline_hint.nim\(3, 8\) Hint: look.*\n {4}\+tinline_hint.nim\(3, 7\)/],
  inline_errors: [ERRORS("second"), /^PASS/],
  inline_second: [ERRORS("third"), /an inline message differs.*-tinline_second.nim\(3, 17\) Error: .*'third'/s],
  header_after_code: [`#[ licence ]#\n{.used.}\n${header('output: "right"', 'echo "wrong"')}`, /the output differs/],
  app_dir: [header('output: "this is no test"', 'import std/os\necho readFile(getAppDir() / "helper.nim")'), /^PASS/],
  unknown_key: [header('output: ""\noutptu: "a"', ""), /tunknown_key.nim\(3, 1\) Error: unknown key 'outptu'/],
  bad_value: [header("line: seven", ""), /\(2, 1\) Error: 'line' takes a whole number, not 'seven'/],
};

let run: Result & { dir: string };

/** What the output says about one test, without its count. */
const entryOf = (output: string, name: string) =>
  output
    .split(/^\[ *\d+\/\d+\] |^\nFailed:|^Run \d/m)
    .find((entry) => entry.slice(5).startsWith(`tests/${name}`))
    ?.trimEnd() ?? `no ${name} in ${output}`;

async function runTests(files: Record<string, string>) {
  const { dir } = new Project(files);
  return { dir, ...(await execute(NIMQ, ["test", `--nimcache:${temporaryFolder()}`], { cwd: dir })) };
}

before(async () => {
  run = await runTests({
    ...Object.fromEntries(Object.entries(CASES).map(([name, [text]]) => [`tests/t${name}.nim`, text])),
    "tests/tmatrix.nim": header('matrix: "; -d:bad; -b:objc"', "when defined(bad): quit 1"),
    "tests/tboth.nim": header('targets: "c js"\noutput: "true"', "echo defined(nodejs)"),
    "tests/tplain": "notes that have the name of an executable",
    "tests/helper.nim": "this is no test",
  });
});

for (const [name, [, verdict]] of Object.entries(CASES))
  test(`expectation: ${name}`, () => assert.match(entryOf(run.stdout, `t${name}.nim`), verdict));

test("each entry of a matrix has a verdict of its own", () => {
  assert.match(entryOf(run.stdout, "tmatrix.nim ("), /^PASS/);
  assert.match(entryOf(run.stdout, "tmatrix.nim -d:bad"), /^FAIL/);
  assert.match(entryOf(run.stdout, "tmatrix.nim -b:objc"), /^SKIP/);
});

test("so has each target", () => {
  assert.match(entryOf(run.stdout, "tboth.nim:"), /^FAIL/);
  assert.match(entryOf(run.stdout, "tboth.nim -b:js"), /^PASS/);
});

test("an executable never takes the place of another kind of file", () => {
  assert.match(readFileSync(join(run.dir, "tests/tplain"), "utf8"), /^notes/);
});

test("any failure gives exit code 1, and only t*.nim files are tests", () => {
  assert.equal(run.exitCode, 1);
  assert.match(run.stdout, new RegExp(`^\\[${Object.keys(CASES).length + 5}/${Object.keys(CASES).length + 5}\\]`, "m"));
});

test("valgrind finds a leak, unless leaks are excused", { skip: unlessInstalled("valgrind") }, async () => {
  const { stdout } = await runTests({
    "tests/tleak.nim": header("valgrind: true", LEAK),
    "tests/texcused.nim": header('valgrind: "leaks"', LEAK),
  });
  assert.match(entryOf(stdout, "tleak.nim"), /^FAIL .*: valgrind found errors\n.*40 bytes/s);
  assert.match(entryOf(stdout, "texcused.nim"), /^PASS/);
});
