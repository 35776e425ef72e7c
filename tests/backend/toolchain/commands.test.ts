// The C compiler and the linker are driven as Nim drives them.
import assert from "node:assert/strict";
import { existsSync, lstatSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { compileText, linkText } from "../../../src/backend/toolchain/commands.ts";
import { expandCommand } from "../../../src/backend/toolchain/shell-words.ts";
import { initialOptions } from "../../../src/queries/modules/config/options.ts";
import { temporaryFolder, unlessInstalled } from "../../support/nimq.ts";
import { CProgram, valueOf } from "./fixture.ts";

const START = initialOptions({ command: "c", mainFile: "/p/a.nim", libDir: "/lib", os: "linux", cpu: "amd64" });
const settings = (options: object, directives = [], env = {}) => ({
  options: { ...START, ...options },
  directives,
  shell: { cwd: "/", env },
});
const compiling = (given, file = {}) => compileText(given, { language: "c", isGenerated: false, flags: [], ...file });
const linking = (given, language = "c" as const) =>
  linkText(given, { output: "OUT", objects: "OBJECTS", mapFile: "a.map", language });

test("C flags come in Nim's order, once each; the linker's keep their repeats", () => {
  const variables = { "gcc.options.always": "-w", "x.always": "-DX", "x.speed": "-O2", "gcc.options.linker": "-ldl" };
  const options = { passC: ["-DB", "-DA"], passL: ["-la"], cLibs: ["c d"], opt: "speed", mm: "refc", variables };
  const directives = ["passC", "passL", "passL"].map((kind) => ({ kind, text: kind === "passC" ? "-DA" : "-la" }));
  const given = settings(options, directives);
  assert.equal(
    compiling(given, { stem: "x", flags: ["-DOWN"] }),
    "gcc -c -w -DA -fno-omit-frame-pointer -DB -O2 -DX -DOWN -I/lib",
  );
  assert.equal(linking(given), "gcc -o OUT OBJECTS -la -la -la '-lc d' -ldl");
});

test("the compiler follows the language, the environment and the target", () => {
  assert.equal(compiling(settings({}), { language: "c++" }), "g++ -c -std=gnu++17 -funsigned-char -I/lib");
  const fromEnvironment = settings({ cc: "env", opt: "speed" }, [], { CC: "ccache cc", CFLAGS: "-DE" });
  assert.equal(compiling(fromEnvironment, { isGenerated: true }), "ccache cc -c -DE -fno-strict-aliasing -O3 -I/lib");
  const variables = { "amd64.linux.gcc.exe": "here", "arm64.linux.gcc.exe": "there", "gcc.path": "$nim/bin" };
  const programFor = (options: object) =>
    compiling(settings({ libDir: "/n/lib", variables, ...options })).split(" ")[0];
  assert.deepEqual(
    [programFor({}), programFor({ cpu: "arm64" }), programFor({ cpu: "arm64", tool: { compileonly: "on" } })],
    ["/n/bin/gcc", "/n/bin/there", "/n/bin/gcc"],
  );
  assert.match(linking(settings({ os: "windows", app: "gui" })), /^gcc -mwindows /);
});

test("flags mean what they do to a shell", async () => {
  const shell = { cwd: temporaryFolder(), env: { ...process.env, WORD: "w", HOME: "/h" } };
  const expanded = async (text: string) => {
    const result = await expandCommand(text, shell);
    return result._tag === "Left" ? result.left.message : [...result.right.words, result.right.tail];
  };
  assert.deepEqual(await expanded(`-I"a b" -DS=\\"x\\" '-DT="y;z"' ""`), ["-Ia b", '-DS="x"', '-DT="y;z"', "", ""]);
  assert.deepEqual(await expanded("`echo -la | cat` -D$WORD '$ORIGIN'"), ["-la", "-Dw", "$ORIGIN", ""]);
  assert.deepEqual(await expanded("~/f.o -la 2>log && true"), ["/h/f.o", "-la", "2>log && true"]);
  assert.match(String(await expanded('-D"open')), /^the shell cannot expand/);
});

test("a module has flags of its own", async () => {
  const program = new CProgram(valueOf("N"));
  program.options = { variables: { "value.always": "-DN=1" } };
  await program.assertFollows(undefined, () => (program.options = { variables: { "value.always": "-DN=2" } }));
});

test("a file of C++ brings its library", { skip: unlessInstalled("g++") }, async () => {
  const program = new CProgram(valueOf("f()", "int f(void);"));
  program.write("x.cpp", 'extern "C" int f() { try { throw 5; } catch (int n) { return n; } }');
  program.directives = [{ kind: "compile", file: program.path("x.cpp"), flags: "" }];
  assert.equal(await program.result(), "5");
});

test("what the tools print is shown by every build", async () => {
  const program = new CProgram(valueOf("1", "#warning look"));
  program.options = { passL: ["-Wl,--print-map"] };
  await program.build();
  const { printed } = program;
  assert.match(printed, new RegExp(`^${program.nimcache}/value.c:1.*look[^]*OUTPUT\\(${program.output} `));
  await program.build();
  assert.equal(program.printed, printed);
  rmSync(join(program.nimcache, "last-build"));
  await program.build();
  assert.equal(program.printed, printed);
});

test("a link template may write a map, and may work on the output", async () => {
  const program = new CProgram();
  program.options = { variables: { "gcc.linktmpl": "-o $exefile $objfiles $options -Wl,-Map=a.map" } };
  await program.build();
  assert.equal((await program.build()).linked, false);
  assert.ok(!program.reads.has(program.path("a.map")));
  rmSync(program.path("a.map"));
  await program.build();
  assert.ok(readFileSync(program.path("a.map"), "utf8").includes(`OUTPUT(${program.output} `));
  program.options = { variables: { "gcc.linktmpl": "-o $exefile $objfiles && cp $exefile $exefile.copy" } };
  await program.build();
  assert.equal(await program.shell("./app.copy"), "1");
});

for (const linker of ["bfd", "gold", "lld", "mold"]) {
  test(`${linker}: a library bears no scratch name`, { skip: unlessInstalled(`ld.${linker}`) }, async () => {
    const program = new CProgram();
    program.options = { app: "lib", passL: [`-fuse-ld=${linker} -Wl,--version-script=map`] };
    program.write("map", "V1 { global: value; local: *; };");
    await program.build();
    assert.match(await program.shell("readelf -V app"), new RegExp(`BASE.*Name: (${program.dir}/)?app$`, "m"));
  });
}

test("an output that is no ordinary file is written to, and stays", async () => {
  const program = new CProgram();
  await program.shell("mkfifo app");
  const reading = program.shell("cat app > copy; chmod +x copy; ./copy");
  await program.build();
  assert.equal(await reading, "1");
  assert.ok(lstatSync(program.output).isFIFO());
});

test("the files of coverage lie in the cache folder, and their counts guide a later build", async () => {
  const program = new CProgram();
  program.options = { passC: ["--coverage"], passL: ["--coverage"] };
  await program.result();
  assert.match(await program.shell(`gcov -n ${program.nimcache}/value.gcda`), /value\.c'\nLines executed:100/);
  rmSync(join(program.nimcache, "value.gcno"));
  assert.deepEqual((await program.build()).compiled, ["value"]);

  await program.shell(`rm ${program.nimcache}/*.gcda`);
  const optimised = (flag: string) => (program.options = { opt: "speed", passC: [flag], passL: [flag] });
  optimised("-fprofile-use");
  await program.build();
  assert.match(program.printed, /profile count data file not found/);
  optimised("-fprofile-generate");
  await program.result();
  optimised("-fprofile-use");
  await program.build();
  assert.equal(program.printed, "");
  rmSync(join(program.nimcache, "value.gcda"));
  assert.deepEqual((await program.build()).compiled, ["value"]);
});

test("--noLinking leaves the present objects, and no others", async () => {
  const program = new CProgram(valueOf("f()", "int f(void);"));
  const objects = () => readdirSync(program.nimcache).filter((name) => name.endsWith(".o"));
  program.options = { tool: { nolinking: "on" } };
  for (const [n, name] of ["x.c", "y.c"].entries()) {
    program.write(name, `int f(void) { return ${n}; }`);
    program.directives = [{ kind: "compile", file: program.path(name), flags: "" }];
    await program.build();
    assert.ok(!existsSync(program.output));
    assert.equal(await program.shell(`gcc ${program.nimcache}/*.o -o own; ./own`), String(n));
  }
  rmSync(join(program.nimcache, "main.o"));
  await program.build();
  assert.deepEqual(objects().sort(), ["main.o", "value.o", "y.c.o"]);
});

test("--noLinking writes again only the files that an edit changes, or that somebody else has changed", async () => {
  const program = new CProgram(valueOf("f()", "int f(void);"));
  const inode = (name) => lstatSync(join(program.nimcache, name)).ino;
  program.options = { tool: { nolinking: "on" } };
  program.directives = [{ kind: "compile", file: program.path("x.c"), flags: "" }];
  const resultWith = async (n) => {
    program.write("x.c", `int f(void) { return ${n}; }`);
    await program.build();
    return program.shell(`gcc ${program.nimcache}/*.o -o own; ./own`);
  };
  assert.equal(await resultWith(1), "1");
  const before = ["main.o", "main.c"].map(inode);
  await program.shell(`echo damaged > ${program.nimcache}/value.o`);
  assert.equal(await resultWith(22), "22");
  assert.deepEqual(["main.o", "main.c"].map(inode), before);
});

test("a header in the cache folder is found, as it is beside Nim's C files", async () => {
  const program = new CProgram(valueOf("N", '#include "made.h"'));
  program.write("made.h", "#define N 1");
  await program.assertFollows(undefined, () => program.shell(`echo '#define N 2' > ${program.nimcache}/made.h`));
});
