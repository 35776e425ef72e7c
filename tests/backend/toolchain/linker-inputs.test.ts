// All that the linker reads, or looked for, is an input: a rebuild follows it, and reports it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { unlessInstalled } from "../../support/nimq.ts";
import { CProgram, valueOf } from "./fixture.ts";

const linking = (...passL: string[]) =>
  Object.assign(new CProgram(valueOf("f()", "int f(void);")), { options: { passL } });

for (const linker of ["bfd", "gold", "lld", "mold"]) {
  const [skip, flag] = [unlessInstalled(`ld.${linker}`), `-fuse-ld=${linker}`];

  test(`${linker}: a library that only a script names is an input, whatever its path`, { skip }, async () => {
    const program = linking(flag, "-Llib -lf");
    program.write("lib/libf.so", `INPUT("${program.path("a b#$/real.a")}")`);
    await program.library("a b#$/real.a", 1);
    await program.assertFollows("a b#$/real.a", () => program.library("a b#$/real.a", 2));
  });

  test(`${linker}: a library may appear in an earlier folder`, { skip }, async () => {
    const program = linking(flag, "-Wl,-L,first,@flags");
    program.write("flags", "-Lsecond -lf");
    await program.library("second/libf.a", 1);
    await program.assertFollows("first/libf.a", () => program.library("first/libf.a", 2));
    assert.ok(program.reads.has(program.path("flags")));
  });

  test(`${linker}: the member of a thin archive is an input`, { skip }, async () => {
    const program = linking(flag, "libf.a");
    await program.library("libf.a", 1, "rcsT");
    await program.assertFollows("f.o", () => program.library("other.a", 2));
  });
}

test("a shared library may appear beside an archive, and is then an input", async () => {
  const program = linking("-Llib -lf -Wl,-rpath,'$ORIGIN/lib'");
  await program.library("lib/libf.a", 1);
  await program.assertFollows("lib/libf.so", () => program.library("lib/libf.so", 2));
});

test("a folder of LIBRARY_PATH may appear", async () => {
  const program = linking("-lf");
  program.env = { LIBRARY_PATH: "first:second" };
  await program.library("second/libf.a", 1);
  await program.assertFollows("second/libf.a", () => program.library("first/libf.a", 2));
});

test("a response file of the linker is an input", async () => {
  const program = linking("-Wl,@flags");
  await program.library("1.a", 1);
  await program.library("2.a", 2);
  program.write("flags", "1.a");
  await program.assertFollows("flags", () => program.write("flags", "2.a"));
});

test("a version script is an input, and LD_RUN_PATH is another", async () => {
  const program = Object.assign(new CProgram(), { options: { app: "lib", passL: ["-Wl,--version-script=map"] } });
  for (const name of ["ONE", "TWO"]) {
    program.write("map", `${name} { global: value; local: *; };`);
    await program.build();
    assert.match(await program.shell("readelf -V app"), new RegExp(`Name: ${name}`));
  }
  program.options = {};
  await program.build();
  for (const path of ["/opt/one", "/opt/two"]) {
    program.env = { LD_RUN_PATH: path };
    await program.build();
    assert.match(await program.shell("readelf -d app"), new RegExp(`PATH.*${path}`));
  }
});

test("a linker that appears before the system's is used", async () => {
  const program = linking("-Btools/ 1.a");
  await program.library("1.a", 1);
  await program.library("2.a", 2);
  await program.assertFollows("tools/ld", () => program.write("tools/ld", '#!/bin/sh\nexec ld -u f 2.a "$@"', 0o755));
});

test("an ld on the PATH is used in place of a faster one, and what it reads is an input", async () => {
  const program = linking("1.a");
  program.env = { PATH: `${program.path("bin")}:${process.env.PATH}` };
  await program.library("1.a", 1);
  await program.library("2.a", 2);
  program.write("bin/ld", '#!/bin/sh\nexec ld.bfd $(cat extra) "$@"', 0o755);
  program.write("extra", "");
  await program.assertFollows("extra", () => program.write("extra", "-u f 2.a"));
});

test("a link that fails reports the files that may mend it", async () => {
  for (const [flags, wanted] of [
    ["-Llib -lf", "lib/libf.a"],
    ["lib/f.o", "lib/f.o"],
    ["-Wl,-T,layout.ld", "layout.ld"],
    ["-Llib script.ld", "lib/libg.so"],
  ]) {
    const program = linking(flags);
    program.write("script.ld", "INPUT(-lg)");
    await assert.rejects(program.build(), /linking .* failed/);
    assert.ok(program.reads.has(program.path(wanted)), flags);
  }
});

test("of two archives that define a symbol, the first after the reference gives it", async () => {
  const program = linking("libearly.a libcaller.a liblate.a");
  program.write("caller.c", "int g(void); int f(void) { return g(); }");
  for (const [name, value] of [
    ["early", 1],
    ["late", 2],
  ])
    program.write(`${name}.c`, `int g(void) { return ${value}; }`);
  await program.shell("for n in early caller late; do gcc -c $n.c && ar rcs lib$n.a $n.o; done");
  assert.equal(await program.result(), "2");
});
