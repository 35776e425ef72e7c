// Compiling and linking C units: what is reused, and what must not be.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ADDED_FOR_GCC } from "../../../src/backend/toolchain/compiler.ts";
import { temporaryFolder, unlessInstalled } from "../../support/nimq.ts";
import { CProgram, valueOf } from "./fixture.ts";

test("only changed units are compiled, and nothing is linked twice", async () => {
  const program = new CProgram(valueOf("1"), temporaryFolder());
  assert.deepEqual(await program.build(), { compiled: ["main", "value"], reused: 0, linked: true });
  assert.deepEqual(await program.build(), { compiled: [], reused: 2, linked: false });
  program.value = valueOf("2");
  assert.deepEqual(await program.build(), { compiled: ["value"], reused: 1, linked: true });
  assert.equal(await program.run(), "2");
  program.value = valueOf("1");
  assert.deepEqual(await program.build(), { compiled: [], reused: 2, linked: true });
  assert.equal(readFileSync(join(program.nimcache, "value.c"), "utf8"), program.value);
  program.env = { PATH: `/absent:${process.env.PATH}` };
  assert.deepEqual(await program.build(), { compiled: [], reused: 2, linked: false });
  program.options = { tool: { forcebuild: "on" } };
  assert.deepEqual((await program.build()).compiled, ["main", "value"]);
});

test("an object is not taken from a release of nimq that gave the compiler other flags", async (t) => {
  const store = temporaryFolder();
  await new CProgram(valueOf("1"), store).build();
  assert.deepEqual((await new CProgram(valueOf("1"), store).build()).compiled, []);
  ADDED_FOR_GCC.forUnits.push("-fno-ident");
  t.after(() => ADDED_FOR_GCC.forUnits.pop());
  assert.deepEqual((await new CProgram(valueOf("1"), store).build()).compiled, ["main", "value"]);
});

test("a lost or altered executable, or a lost object, is made again", async () => {
  const program = new CProgram(valueOf("1"), temporaryFolder());
  await program.build();
  writeFileSync(program.output, "overwritten");
  assert.equal((await program.build()).linked, true);
  rmSync(program.store, { recursive: true });
  rmSync(program.output);
  assert.deepEqual((await program.build()).compiled, ["main", "value"]);
  assert.equal(await program.run(), "1");
});

test("projects share objects, and the executable does not depend on any folder", async () => {
  const value = valueOf("sizeof __FILE__", '#include "stdio.h"');
  const [first, second, alone] = [new CProgram(value), new CProgram(value), new CProgram(value, temporaryFolder())];
  await Promise.all([first.build(), alone.build()]);
  assert.deepEqual((await second.build()).compiled, []);
  assert.ok(readFileSync(second.output).equals(readFileSync(alone.output)));
});

test("a header is an input, whether it changes, appears, or belongs to another project", async () => {
  const value = valueOf("N + EOF", '#include "stdio.h"\n#include "outer.h"');
  const [first, second] = [new CProgram(value), new CProgram(value)];
  first.write("outer.h", '#include "inner.h"');
  first.write("inner.h", "#define N 11");
  await first.build();
  first.write("inner.h", "#define N 21");
  assert.deepEqual((await first.build()).compiled, ["value"]);
  assert.equal(await first.run(), "20");
  utimesSync(first.path("inner.h"), 1, 1);
  assert.deepEqual((await first.build()).compiled, []);

  second.write("outer.h", "#define N 31");
  assert.equal(await second.result(), "30");
  second.write("stdio.h", "#define EOF 1\nint printf(const char *, ...);");
  assert.equal(await second.result(), "32");
});

test("flags, C files and linked objects of the program are inputs", async () => {
  const program = new CProgram(valueOf("K + extra() + f()", "int extra(void), f(void);"));
  const result = (k: number) => {
    program.directives = [
      { kind: "passC", text: `-DK=${k}` },
      { kind: "compile", file: program.path("extra.c"), flags: "-DE='10 * 1'" },
      { kind: "link", text: "f.o" },
    ];
    return program.result();
  };
  program.write("extra.c", "int extra(void) { return E; }");
  await program.library("libf.a", 100);
  assert.equal(await result(1), "111");
  assert.equal(await result(2), "112");
  program.write("extra.c", "int extra(void) { return E*2; }");
  assert.equal(await result(2), "122");
  await program.library("libf.a", 200);
  assert.equal(await result(2), "222");
});

test("a failure keeps the old executable and leaves no scraps", async () => {
  const program = new CProgram();
  const fails = (value: string, message: RegExp) => assert.rejects(Object.assign(program, { value }).build(), message);
  await program.build();
  await fails("not C", /rejected the generated file .*value\.c/);
  await fails('#include "absent.h"', /cannot find the header 'absent\.h'/);
  await fails(valueOf("absent()", "int absent(void);"), /linking .*app failed/);
  await assert.rejects(program.build(), ({ detail }) => / value\.o: in function/.test(detail));
  program.options = { passL: ["2>errors"] };
  await fails(valueOf("absent()", "int absent(void);"), /linking .*app failed/);
  program.options = { variables: { "gcc.exe": "absent-cc" } };
  await fails(valueOf("1"), /cannot find the C compiler 'absent-cc'/);
  assert.equal(await program.run(), "1");
  const left = [program.dir, program.store, program.nimcache].flatMap((folder) => readdirSync(folder));
  assert.deepEqual(
    left.filter((name) => name.includes(".tmp")),
    [],
  );
});

test("another C compiler gets its own objects", { skip: unlessInstalled("clang") }, async () => {
  const program = new CProgram(valueOf("N", "#ifdef __clang__\n#define N 2\n#else\n#define N 1\n#endif"));
  await program.assertFollows(undefined, () => (program.options = { cc: "clang" }));
  const elsewhere = Object.assign(new CProgram(program.value), { options: { cc: "clang" } });
  assert.deepEqual((await elsewhere.build()).compiled, []);
});
