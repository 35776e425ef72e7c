// The checker, the evaluator and the C agree on the target's widths and layout. The expected outputs are Nim 2.2.6's.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Project, unlessInstalled } from "../support/nimq.ts";

const fixture = (name: string): string => readFileSync(join(import.meta.dirname, "targets", name), "utf8").trimEnd();

const CROSS_COMPILER = "i686-linux-gnu-gcc";
const TOOLS = ["exe", "linkerexe"].map((tool) => `--i386.linux.gcc.${tool}:${CROSS_COMPILER}`);
const I386 = ["--cpu:i386", ...TOOLS, "--passL:-static"];
const unlessAmd64 = process.arch !== "x64" && "this processor does not run i386 programs";

test(
  "one store builds a program for 64 bits, then for 32, and back",
  { skip: unlessAmd64 || unlessInstalled(CROSS_COMPILER) },
  async () => {
    const project = new Project({ "main.nim": fixture("words.nim") });
    assert.equal(await project.run(), fixture("words-64.txt"));
    assert.equal(await project.run(...I386), fixture("words-32.txt"));
    await project.assertSameAsNew(...I386);
    assert.equal(await project.run(), fixture("words-64.txt"));
  },
);

test("a C compiler for another width is refused", { skip: unlessAmd64 }, async () => {
  const { exitCode, output } = await new Project({ "main.nim": "echo 1" }).tryBuild("--cpu:i386");
  assert.equal(exitCode, 1);
  assert.match(output, /--cpu names a processor of 32 bits, but the C compiler is for another/);
});

test("constants follow --cpu and --os on one store", async () => {
  const project = new Project({
    "main.nim": "static: echo (high(int), cpuEndian, sizeof((char, float)), sizeof(seq[int]))",
  });
  const seen = async (...flags: string[]): Promise<string> => (await project.check(...flags)).stdout;
  assert.equal(await seen("--cpu:powerpc"), "(2147483647, bigEndian, 16, 8)");
  assert.equal(await seen("--cpu:i386", "--os:linux"), "(2147483647, littleEndian, 12, 8)");
  assert.equal(await seen("--cpu:i386", "--os:windows"), "(2147483647, littleEndian, 16, 8)");
});
