// Each memory manager builds the same program, and follows an edit to one of its types.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Project } from "../support/nimq.ts";

const PROGRAM = `
  type Link = ref object
    name: string
    next: Link

  proc chain(count: int): Link =
    for i in 1 .. count: result = Link(name: "n" & $i, next: result)

  let kept = chain(3)
  let before = getOccupiedMem()
  for _ in 1 .. 200: discard chain(200)
  when not defined(nogc): GC_fullCollect()
  echo kept[].name, " ", kept.next.name, " freed: ", getOccupiedMem() - before < 500_000
`;

test("--mm:none frees nothing, and --mm:atomicArc everything", async () => {
  const project = new Project({ "main.nim": PROGRAM });
  assert.equal(await project.run("--mm:none", "--warnings:off"), "n3 n2 freed: false");
  assert.equal(await project.run("--mm:atomicArc"), "n3 n2 freed: true");
});

test("under --mm:refc a new field is traced after a rebuild", async () => {
  const project = new Project({ "main.nim": PROGRAM });
  assert.equal(await project.run("--mm:refc"), "n3 n2 freed: true");
  project.edit("main.nim", "  next: Link", "  next: Link\n  tags: seq[string]");
  project.edit("main.nim", "next: result", 'next: result, tags: @["t" & $i]');
  project.edit("main.nim", "kept[].name", "kept.tags");
  assert.equal(await project.run("--mm:refc"), '@["t3"] n2 freed: true');
  await project.assertSameAsClean("--mm:refc");
});

test("a program with no strings to join can assert", async () => {
  const project = new Project({
    "panicoverride.nim": `
      proc exit(code: cint) {.importc, header: "<stdlib.h>".}
      proc puts(text: cstring) {.importc, header: "<stdio.h>".}
      {.push stackTrace: off.}
      proc rawoutput(text: string) = puts(text.cstring)
      proc panic(text: string) {.noreturn.} = (rawoutput(text); exit(0))
      {.pop.}`,
    "main.nim": "var n = 11\nassert n == 12",
  });
  const flags = ["--os:standalone", "--mm:none"];
  assert.match(await project.run(...flags), /main.nim\(2, 1\) `n == 12`/);
  project.edit("main.nim", "11\n", "11\n\n");
  assert.match(await project.run(...flags), /main.nim\(3, 1\) `n == 12`/);
});
