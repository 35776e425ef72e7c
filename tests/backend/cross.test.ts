// One small program for each family of targets, built with its cross compiler and run by its emulator.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ENV, execute, Project, unlessInstalled } from "../support/nimq.ts";

const PORTABLE = readFileSync(join(import.meta.dirname, "targets", "portable.nim"), "utf8");
const outputFor = (wordSize: number, firstByte: number): string =>
  `3 11 2.25\n2\n4\noverflow\n[1, 2, 3, 4] true\n${wordSize} ${firstByte}`;

const needing = (...programs: string[]) => ({ skip: programs.map(unlessInstalled).find(Boolean) });

const needingHeaders = (folder: string) => ({
  skip: unlessInstalled("clang") || (!process.env.CI && !existsSync(folder) && `${folder} is not installed`),
});

async function build(project: Project, ...args: string[]): Promise<void> {
  const { exitCode, output } = await project.nimq("c", "--hints:off", "--nimcache:cache", ...args);
  assert.equal(exitCode, 0, output);
}

async function run({ dir }: Project, program: string, ...args: string[]): Promise<string> {
  const env = { WINEPREFIX: join(ENV.NIMQ_CACHE, "wine"), WINEDEBUG: "-all" };
  const { exitCode, stdout, output } = await execute(program, args, { cwd: dir, env });
  assert.equal(exitCode, 0, output);
  return stdout.replaceAll("\r", "");
}

test("a big-endian processor of 32 bits", needing("powerpc-linux-gnu-gcc", "qemu-ppc"), async () => {
  const project = new Project({ "main.nim": PORTABLE });
  const tools = ["exe", "linkerexe"].map((role) => `--gcc.${role}:powerpc-linux-gnu-gcc`);
  await build(project, "--cpu:powerpc", ...tools, "--passL:-static", "main.nim");
  assert.equal(await run(project, "qemu-ppc", "main"), outputFor(4, 1));
});

test("arm64 finds its compiler by itself", needing("aarch64-linux-gnu-gcc", "qemu-aarch64"), async () => {
  const project = new Project({ "main.nim": PORTABLE });
  await build(project, "--cpu:arm64", "--passL:-static", "main.nim");
  assert.equal(await run(project, "qemu-aarch64", "main"), outputFor(8, 4));
});

test("a program for Windows calls a DLL, also after an edit", needing("x86_64-w64-mingw32-gcc", "wine"), async () => {
  const project = new Project({
    "main.nim": `${PORTABLE}proc answer(): cint {.importc, stdcall, dynlib: "part.dll".}\necho answer()`,
    "part.nim": "let known = @[41'i32]\nproc answer(): cint {.exportc, stdcall, dynlib.} = known[0]",
  });
  await build(project, "-d:mingw", "main.nim");
  await build(project, "-d:mingw", "--app:lib", "part.nim");
  project.edit("part.nim", "known[0]", "known[0] + 1");
  await build(project, "-d:mingw", "--app:lib", "part.nim");
  assert.equal(await run(project, "wine", "main.exe"), `${outputFor(8, 4)}\n42`);
});

test("WebAssembly, which checks the signature of each call", needingHeaders("/usr/include/wasm32-wasi"), async () => {
  const project = new Project({
    "main.nim": PORTABLE,
    "start.cjs": `
      const wasi = new (require("node:wasi").WASI)({ version: "preview1", args: ["main"] });
      const code = new WebAssembly.Module(require("node:fs").readFileSync("main.wasm"));
      process.exitCode = wasi.start(new WebAssembly.Instance(code, wasi.getImportObject()));`,
  });
  const target = [
    "--cpu:wasm32",
    "--os:linux",
    "--cc:clang",
    "--passC:--target=wasm32-wasi",
    "--passL:--target=wasm32-wasi",
  ];
  await build(project, ...target, "--threads:off", "-d:useMalloc", "-d:noSignalHandler", "-o:main.wasm", "main.nim");
  assert.equal(await run(project, process.execPath, "start.cjs"), outputFor(4, 4));
});

const BARE = ["--mm:arc", "-d:useMalloc", "-d:noSignalHandler", "--threads:off"];
const PUT_CHAR = 'proc putchar(c: cint) {.importc, header: "<stdio.h>".}\n';

test(
  "quirky exceptions go on to the end of a try, and compile for a Cortex-M0",
  needingHeaders("/usr/include/newlib"),
  async () => {
    const project = new Project({
      "main.nim": `${PUT_CHAR}proc fail() = raise newException(ValueError, "!")
try:
  fail()
  putchar 'a'.cint
except ValueError as e: putchar e.msg[0].cint
putchar 'z'.cint`,
    });
    const flags = ["--os:any", "--exceptions:quirky", ...BARE];
    assert.equal(await project.run(...flags), "a!z");
    const cortex = ["--cpu:arm", "--cc:clang", "--passC:--target=thumbv6m-none-eabi", "--passC:-I/usr/include/newlib"];
    await build(project, ...flags, ...cortex, "--noLinking", "main.nim");
    const ARM = 40;
    assert.equal(readFileSync(join(project.dir, "cache", "main.o")).readUInt16LE(18), ARM);
  },
);

test("a standalone program reports a failed check through its panic", async () => {
  const project = new Project({
    "panicoverride.nim": `
      proc puts(s: cstring) {.importc, header: "<stdio.h>".}
      proc exit(code: cint) {.importc, header: "<stdlib.h>", noreturn.}
      proc rawoutput(s: string) = puts(cstring s)
      proc panic(s: string) {.noreturn.} = (puts(cstring s); exit(0))`,
    "main.nim": "var numbers = @[high(int)]\nnumbers.add numbers[0] + 1",
  });
  assert.equal(await project.run("--os:standalone", ...BARE), "over- or underflow");
});

test("--header serves hosts in C and C++, and follows an edit", needing("g++"), async () => {
  const project = new Project({
    "shapes.nim": `
      type Point {.exportc.} = object
        x, y: cint
      proc sum(p: Point): cint {.exportc.} = p.x + p.y`,
    "host.c": `
      #include <stdio.h>
      #include "shapes.h"
      int main(void) { NimMain(); Point p = {3, 4}; printf("%d", CALL(p)); return 0; }`,
  });
  const hosted = async (compiler: string, call: string): Promise<string> => {
    await build(project, "--app:staticlib", "--noMain", "--header", "shapes.nim");
    await run(
      project,
      compiler,
      "-Wall",
      "-Werror",
      "-Icache",
      `-DCALL=${call}`,
      "-o",
      "host",
      "host.c",
      "libshapes.a",
    );
    return run(project, join(project.dir, "host"));
  };
  assert.equal(await hosted("gcc", "sum"), "7");
  project.edit("shapes.nim", "proc sum", "proc product(p: Point): cint {.exportc.} = p.x * p.y\nproc sum");
  assert.equal(await hosted("g++", "product"), "12");
});
