// Compiling and linking C units: what is reused, and what must not be.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { buildNative } from "../../src/backend/toolchain/build.ts";
import { parseDepfile } from "../../src/backend/toolchain/headers.ts";
import { shellWords } from "../../src/backend/toolchain/programs.ts";
import { digest } from "../../src/ir/names.ts";
import { initialOptions } from "../../src/queries/modules/config/options.ts";
import { HOST } from "../../src/tools/host.ts";
import { execute, LIB, temporaryFolder, unlessInstalled } from "../support/nimq.ts";

const MAIN = '#include <stdio.h>\nint value(void);\nint main(void) { printf("%d", value()); }';
const valueOf = (expression: string, prelude = "") => `${prelude}\nint value(void) { return ${expression}; }`;

function workshop(store = temporaryFolder()) {
  const [dir, nimcache] = [temporaryFolder(), temporaryFolder()];
  const output = join(dir, "app");
  const start = initialOptions({ ...HOST, command: "c", mainFile: join(dir, "app.nim"), libDir: LIB });
  const build = (value: string, options = {}, directives = []) => {
    const texts = { main: MAIN, value };
    return buildNative({
      ...{ directives, output, options: { ...start, ...options }, folders: { store, nimcache } },
      units: Object.entries(texts).map(([name, text]) => ({ name, hash: digest(text), flags: [] })),
      textOf: (unit) => texts[unit.name],
      shell: { cwd: dir, env: process.env },
    });
  };
  const write = (name: string, text: string) => writeFileSync(join(dir, name), text);
  return { dir, store, output, build, write, run: async () => (await execute(output, [], { cwd: dir })).output };
}

test("only changed units are compiled, and nothing is linked twice", async () => {
  const { build, run } = workshop();
  assert.deepEqual(await build(valueOf("1")), { compiled: ["main", "value"], reused: 0, linked: true });
  assert.deepEqual(await build(valueOf("1")), { compiled: [], reused: 2, linked: false });
  assert.deepEqual(await build(valueOf("2")), { compiled: ["value"], reused: 1, linked: true });
  assert.equal(await run(), "2");
  assert.deepEqual(await build(valueOf("1")), { compiled: [], reused: 2, linked: true });
  assert.deepEqual((await build(valueOf("1"), { tool: { forcebuild: "on" } })).compiled, ["main", "value"]);
});

test("a lost or altered executable, or a lost object, is made again", async () => {
  const { build, run, output, store } = workshop();
  await build(valueOf("1"));
  writeFileSync(output, "overwritten");
  assert.equal((await build(valueOf("1"))).linked, true);
  rmSync(store, { recursive: true });
  rmSync(output);
  assert.deepEqual((await build(valueOf("1"))).compiled, ["main", "value"]);
  assert.equal(await run(), "1");
});

test("projects share objects, and the executable does not depend on any folder", async () => {
  const [first, alone] = [workshop(), workshop()];
  const second = workshop(first.store);
  const value = valueOf("sizeof __FILE__");
  await Promise.all([first.build(value), alone.build(value)]);
  assert.deepEqual((await second.build(value)).compiled, []);
  assert.ok(readFileSync(second.output).equals(readFileSync(alone.output)));
});

test("a header is an input, whether it changes, appears, or belongs to another project", async () => {
  const first = workshop();
  const value = valueOf("N + EOF", '#include "stdio.h"\n#include "outer.h"');
  first.write("outer.h", '#include "inner.h"');
  first.write("inner.h", "#define N 11");
  await first.build(value);
  first.write("inner.h", "#define N 21");
  assert.deepEqual((await first.build(value)).compiled, ["value"]);
  assert.equal(await first.run(), "20");

  const second = workshop(first.store);
  second.write("outer.h", "#define N 31");
  await second.build(value);
  assert.equal(await second.run(), "30");
  second.write("stdio.h", "#define EOF 1\nint printf(const char *, ...);");
  await second.build(value);
  assert.equal(await second.run(), "32");
});

test("flags, C files and linked objects of the program are inputs", async () => {
  const { build, run, write, dir } = workshop();
  const value = valueOf("K + extra() + linked()", "int extra(void), linked(void);");
  const directives = (k: number) => [
    { kind: "passC", text: `-DK=${k}` },
    { kind: "compile", file: join(dir, "extra.c"), flags: "-DE='10 * 1'" },
    { kind: "link", text: join(dir, "linked.o") },
  ];
  const makeObject = (n: number) =>
    execute("gcc", ["-c", "-xc", "-", "-o", "linked.o"], { cwd: dir, input: `int linked(void) { return ${n}; }` });
  const result = async (k: number) => build(value, {}, directives(k)).then(run);
  write("extra.c", "int extra(void) { return E; }");
  await makeObject(100);
  assert.equal(await result(1), "111");
  assert.equal(await result(2), "112");
  write("extra.c", "int extra(void) { return E*2; }");
  assert.equal(await result(2), "122");
  await makeObject(200);
  assert.equal(await result(2), "222");
});

test("a failure keeps the old executable and leaves no scraps", async () => {
  const { build, run, dir, store } = workshop();
  await build(valueOf("1"));
  await assert.rejects(build("not C"), /rejected the generated file .*value\.c/);
  await assert.rejects(build('#include "absent.h"'), /cannot find the header 'absent\.h'/);
  await assert.rejects(build(valueOf("absent()", "int absent(void);")), /linking .*app failed/);
  await assert.rejects(
    build(valueOf("1"), { variables: { "gcc.exe": "absent-cc" } }),
    /cannot find the C compiler 'absent-cc'/,
  );
  assert.equal(await run(), "1");
  assert.deepEqual(
    [...readdirSync(dir), ...readdirSync(store)].filter((name) => name.endsWith(".tmp")),
    [],
  );
});

test("another C compiler gets its own objects", { skip: unlessInstalled("clang") }, async () => {
  const { build, run } = workshop();
  const value = valueOf("CLANG", "#ifdef __clang__\n#define CLANG 1\n#else\n#define CLANG 0\n#endif");
  await build(value);
  await build(value, { cc: "clang" });
  assert.equal(await run(), "1");
});

test("flags are split as a shell would", async () => {
  const shell = { cwd: temporaryFolder(), env: { ...process.env, WORD: "w" } };
  assert.deepEqual(await shellWords(`-I"a b" -DS=\\"x\\" '-DT="y z"'`, shell), ["-Ia b", '-DS="x"', '-DT="y z"']);
  assert.deepEqual(await shellWords("`echo -la -lb` -D$WORD '$ORIGIN'", shell), ["-la", "-lb", "-Dw", "$ORIGIN"]);
});

test("a depfile's escapes are read", () => {
  assert.deepEqual(parseDepfile("out.o: a\\ b.c \\\n /x/\\#1.h c$$.h\n"), ["a b.c", "/x/#1.h", "c$.h"]);
});
