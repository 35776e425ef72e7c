// All that the C compiler and the assembler read, or looked for, is an input: a rebuild follows it, and reports it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { parseDepfile } from "../../../src/backend/toolchain/depfiles.ts";
import { unlessInstalled } from "../../support/nimq.ts";
import { CProgram, valueOf } from "./fixture.ts";

/** A program whose value is that of `f`, in the file `name`. */
function withFile(name: string, text: string, options = {}): CProgram {
  const program = new CProgram(valueOf("f()", "int f(void);"));
  program.write(name, text);
  return Object.assign(program, { options, directives: [{ kind: "compile", file: program.path(name), flags: "" }] });
}

const V = "\nint f(void) { return V; }";
const tested = (condition: string) => `#if ${condition}\n#define V 2\n#else\n#define V 1\n#endif${V}`;
const embedding = (name: string) =>
  `#define EMBED(name) __asm__(".data\\nblob: .incbin \\"" name "\\"\\n.text")\nEMBED("${name}");
   extern char blob[]; int f(void) { return blob[0] - 48; }`;

for (const cc of ["gcc", "clang"]) {
  const skip = unlessInstalled(cc);

  test(`${cc}: a header that a condition tested for may appear`, { skip }, async () => {
    for (const text of [
      tested('__has_include("opt.h")'),
      `#define NAME <opt.h>\n#define HAS(x) __has_include(x)\n${tested("HAS(NAME)")}`,
      `#define TEXT(x) #x\n${tested("__has_include(TEXT(opt.h))")}`,
    ]) {
      const program = withFile("x.c", text, { cc, passC: ["-Ilater"] });
      await program.assertFollows("later/opt.h", () => program.write("later/opt.h", ""));
    }
  });

  test(`${cc}: a header may appear beside its includer, in a folder with any name`, { skip }, async () => {
    const dir = "c\u3000d #$";
    const program = withFile(`${dir}/x.c`, `#define NAME "v.h"\n#include NAME${V}`, { cc });
    program.write("v.h", "#define V 1");
    await program.assertFollows(`${dir}/v.h`, () => program.write(`${dir}/v.h`, "#define V 2"));
    program.write(`${dir}/v.h`, "#define V 3");
    assert.equal(await program.result(), "3");
  });

  test(`${cc}: a system folder may be a link that moves, also under -MMD`, { skip }, async () => {
    const program = withFile("x.c", `#include <outer.h>${V}`, { cc });
    program.options = { cc, passC: [`-MMD -isystem ${program.path("current-version")}`] };
    for (const n of [1, 2]) program.write(`${n}/outer.h`, "#include <v.h>");
    for (const n of [1, 2]) program.write(`${n}/v.h`, `#define V ${n}`);
    await program.shell("ln -s 1 current-version");
    await program.assertFollows("current-version/v.h", () => program.shell("ln -sfn 2 current-version"));
  });

  test(`${cc}: a file that the assembler embeds is an input`, { skip }, async () => {
    const program = withFile("x.c", embedding("data"), { cc });
    program.write("data", "1");
    await program.assertFollows("data", () => program.write("data", "2"));
  });

  test(`${cc}: the compiler behind a wrapper may change, and so may what the wrapper obeys`, { skip }, async () => {
    const program = withFile("x.c", V, { cc, variables: { [`${cc}.exe`]: "./wrapper" } });
    program.write("wrapper", '#!/bin/sh\nexec "$(dirname "$0")/real" "$@"', 0o755);
    program.write("real", `#!/bin/sh\nexec ${cc} -DV=1 "$@"`, 0o755);
    await program.assertFollows("real", () => program.write("real", `#!/bin/sh\nexec ${cc} -DV=\${N:-2} "$@"`));
    program.env = { N: "3" };
    assert.equal(await program.result(), "3");
  });
}

test("with link-time optimisation, an embedded file is an input of the link", async () => {
  const program = withFile("x.c", embedding("data"), { passC: ["-flto"], passL: ["-flto"] });
  program.write("data", "1");
  await program.assertFollows("data", () => program.write("data", "2"));
});

test("a file that assembly includes is an input", async () => {
  const program = withFile("x.s", '.include "n.inc"\n.data\n.globl n\nn: .long N\n.section .note.GNU-stack,""');
  program.value = valueOf("n", "extern int n;");
  program.write("n.inc", ".set N, 1");
  await program.assertFollows("n.inc", () => program.write("n.inc", ".set N, 2"));
});

test("response files and specs are inputs", async () => {
  for (const [flag, text] of [
    ["@outer", "-DV=#"],
    ["-Wp,@outer", "-DV=#"],
    ["-specs=./inner", "*cpp:\n+ -DV=#\n"],
  ]) {
    const program = withFile("x.c", V, { passC: [flag] });
    program.write("outer", "@inner");
    program.write("inner", text.replace("#", "1"));
    await program.assertFollows("inner", () => program.write("inner", text.replace("#", "2")));
  }
});

test("a program that the driver runs may appear, and then change", async () => {
  const program = withFile("x.c", `#ifndef V\n#define V 1\n#endif${V}`, { passC: ["-Btools/"] });
  const cc1 = await program.shell("gcc -print-prog-name=cc1");
  const install = (n: number) => program.write("tools/cc1", `#!/bin/sh\nexec ${cc1} -DV=${n} "$@"`, 0o755);
  await program.assertFollows("tools/cc1", () => install(2));
  install(3);
  assert.equal(await program.result(), "3");
});

test("another compiler may appear earlier on the PATH", async () => {
  const program = withFile("x.c", `#ifndef V\n#define V 1\n#endif${V}`);
  program.env = { PATH: `${program.path("bin")}:${process.env.PATH}` };
  const script = `#!/bin/sh\nexec ${await program.shell("command -v gcc")} -DV=2 "$@"`;
  await program.assertFollows("bin/gcc", () => program.write("bin/gcc", script, 0o755));
});

test("what a wrapper writes, or names in passing, is no input", async () => {
  const program = withFile("x.c", V, { passC: ["-DV=1"], variables: { "gcc.exe": "./cc" } });
  program.write("cc", '#!/bin/sh\n# builds app\necho "$(cat calls)x" > calls\nexec gcc "$@"', 0o755);
  program.write("calls", "");
  await program.assertFollows("cc", () => program.write("x.c", "int f(void) { return 2; }"));
});

test("a launcher is an input", async () => {
  const program = withFile("x.c", V, { tool: { cclauncher: "./launch" } });
  const install = (n: number) => program.write("launch", `#!/bin/sh\nexec "$@" -DV=${n}`, 0o755);
  install(1);
  await program.assertFollows("launch", () => install(2));
});

test("CPATH is an input, and SOURCE_DATE_EPOCH is one for what uses the date", async () => {
  const program = withFile("x.c", "#include <v.h>\nint f(void) { return V * (__DATE__[5] - 48); }");
  for (const n of [1, 2]) program.write(`${n}/v.h`, `#define V ${n}`);
  program.env = { CPATH: "1", SOURCE_DATE_EPOCH: "0" };
  await program.assertFollows("1/v.h", () => (program.env = { CPATH: "2", SOURCE_DATE_EPOCH: "0" }));
  program.env = { CPATH: "2", SOURCE_DATE_EPOCH: "86400" };
  assert.deepEqual((await program.build()).compiled, [program.path("x.c")]);
  assert.equal(await program.run(), "4");
});

test("a header that changes while the compiler runs is compiled again", async () => {
  const program = withFile("x.c", `#include "v.h"${V}`, { variables: { "gcc.exe": "./cc" } });
  const edit = 'case "$*" in */x.c) echo "#define V 2" > v.h;; esac';
  program.write("cc", `#!/bin/sh\ngcc "$@" || exit\n${edit}`, 0o755);
  program.write("v.h", "#define V 1");
  assert.deepEqual([await program.result(), await program.result()], ["1", "2"]);
});

test("a compilation that fails reports the headers that may mend it", async () => {
  const program = withFile("x.c", '#include "outer.h"', { passC: ["-Iinclude"] });
  program.write("outer.h", '#include "inner.h"');
  program.write("inner.h", "#include <missing.h>");
  await assert.rejects(program.build(), /cannot find the header 'missing.h'/);
  for (const name of ["x.c", "outer.h", "inner.h", "missing.h", "include/missing.h"])
    assert.ok(program.reads.has(program.path(name)), name);
});

test("a depfile's escapes are read", () => {
  const text = "out.o: a\\ b.c \\\n /x/\\#1.h c$$.h d\u3000e.h f\\g.h\nc$$.h:\n";
  assert.deepEqual(parseDepfile(text), ["a b.c", "/x/#1.h", "c$.h", "d\u3000e.h", "f\\g.h"]);
});
