// Compile-time code acts in program order, in every build, and only in a build.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, readlinkSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { Editor } from "../../support/editor.ts";
import { ENV, firstError, NIMQ, Project, ROOT } from "../../support/nimq.ts";

const textIn = ({ dir }: Project, name: string) =>
  existsSync(join(dir, name)) ? readFileSync(join(dir, name), "utf8") : "";

test("a generated module is never a build behind, and comes back when it is removed", async () => {
  const project = new Project({
    "main.nim": `
      static:
        discard staticExec("echo 'const a* =' $(cat a.txt) > commanded.nim")
        writeFile("written.nim", "const b* = " & staticRead("b.txt"))
      import commanded, written
      echo a, b
    `,
    "a.txt": "1",
    "b.txt": "1",
  });
  assert.equal(await project.run(), "11");
  project.write({ "a.txt": "2", "b.txt": "3" });
  assert.equal(await project.run("--verify"), "23");
  project.write({ "commanded.nim": null, "written.nim": null });
  const { log } = await project.build();
  assert.deepEqual(log, []);
  await project.assertSameAsNew();
});

test("each action happens once a build, where evaluation reaches it, and later reads see it", async () => {
  const project = new Project({
    "main.nim": `
      import std/[envvars, staticos]
      proc upper(text: string): string =
        writeFile("in.txt", text)
        gorgeEx("echo upper >> runs; tr a-z A-Z < in.txt").output
      proc unless(skip: bool): string =
        if not skip: result = staticExec("echo untaken >> runs") & staticRead("missing.txt")
      macro never() =
        if false: discard staticExec("echo macro >> runs")
      never()
      const words = upper("one") & upper("two") & unless(true)
      const marks = (staticFileExists("mark"), gorge("touch mark"), staticFileExists("mark"), gorge("rm mark"))
      static: putEnv("SET_HERE", "set")
      const seen = gorge("echo $SET_HERE; printf 'a\\\\r\\\\nb'")
      const cached = staticExec("echo cached >> runs; wc -l < runs", "", "v1")
      echo words, marks, seen, cached
    `,
  });
  const expected = (word: string, lines: number) => `ONE${word}(false, "", true, "")set\na\nb${lines}`;
  assert.equal(await project.run(), expected("TWO", 3));
  assert.equal(await project.run(), expected("TWO", 3));
  assert.equal(textIn(project, "runs"), "upper\nupper\ncached\nupper\nupper\n");
  project.edit("main.nim", '"two"', '"six"');
  project.edit("main.nim", '"v1"', '"v2"');
  assert.equal(await project.run(), expected("SIX", 8));
});

test("nothing acts after an error, and run-time code cannot act at all", async () => {
  const project = new Project({ "main.nim": 'echo missing\nstatic: writeFile("made", gorge("touch ran"))' });
  assert.equal(firstError((await project.tryBuild()).output), "main.nim:1");
  project.write({ "main.nim": 'echo 1\nif false: echo gorge("touch ran")\necho gorge("touch ran")' });
  assert.match((await project.tryBuild()).output, /main.nim\([23], \d+\) Error: /);
  assert.deepEqual(readdirSync(project.dir), ["main.nim"]);
});

test("compile-time code can start a build on the same cache", async () => {
  const project = new Project({
    "nim.cfg": 'nimcache = "build"',
    "helper.nim": "echo 42",
    "main.nim": `
      const answer = staticExec("'${NIMQ}' r --hints:off helper.nim")
      echo answer
    `,
  });
  for (const answer of ["42", "43"]) {
    project.write({ "helper.nim": `echo ${answer}` });
    assert.equal((await project.nimq("r", "--hints:off", "main.nim")).output, answer);
  }
});

test("check, query, the editor and the API's questions change nothing, and use the last build's output", async () => {
  const project = new Project({
    "config.nims": `
      exec "echo config >> runs"
      rmFile "kept"
      discard gorgeEx("echo gorge >> runs")
    `,
    "main.nim": `
      static: writeFile("written.nim", "const width* = 4")
      import written
      const name = gorge("echo main >> runs; echo abc")
      var grid: array[width + name.len, int]
      echo grid.len
    `,
    kept: "",
  });
  const place = { file: join(project.dir, "main.nim"), line: 5, column: 6 };
  const { openWorkspace } = await import(pathToFileURL(join(ROOT, "dist", "index.js")).href);
  Object.assign(process.env, ENV, { NODE_EXTRA_CA_CERTS: "" });
  process.chdir(project.dir);
  const workspace = await openWorkspace({ main: place.file });
  process.chdir(ROOT);
  const editor = await Editor.start(project.dir);
  try {
    assert.equal((await project.check()).exitCode, 0);
    assert.match((await project.nimq("query", "typeOf", "main.nim:5:6")).output, /array\[0\.\.3, int\]/);
    editor.open("main.nim");
    assert.deepEqual(await editor.errors("main.nim"), []);
    assert.match(JSON.stringify(await workspace.typeOf(place)), /array\[0\.\.3, int\]/);
    assert.deepEqual(readdirSync(project.dir).sort(), ["config.nims", "kept", "main.nim"]);

    for (const _ of [1, 2]) assert.equal((await workspace.build())._tag, "Right");
    assert.match(JSON.stringify(await workspace.typeOf(place)), /array\[0\.\.6, int\]/);
    assert.equal(textIn(project, "runs"), "config\ngorge\nmain\n".repeat(2));
  } finally {
    await Promise.all([editor.stop(), workspace.close()]);
  }
});

test("a config script sees the build's settings, and what its own switches change", async () => {
  const project = new Project({
    "config.nims": `
      import system except getCommand
      when compileOption("threads"): switch("define", "hadThreads")
      switch("threads", "off")
      switch("path", "tools")
      import helper
      switch("opt", "size")
      switch("boundChecks", "off")
      when not compileOption("threads") and compileOption("opt", "size") and not compileOption("boundChecks"):
        switch("define", name)
      putEnv("SET_HERE", "fromEnv")
      switch("define", gorge("echo $SET_HERE"))
      cpDir("tools", "copy")
    `,
    "tools/helper.nim": 'const name* = "lostThreads"',
    "main.nim": "static: echo defined(hadThreads), defined(lostThreads), defined(fromEnv)",
  });
  symlinkSync("helper.nim", join(project.dir, "tools", "link"));
  assert.equal((await project.build("--compileOnly")).output, "truetruetrue");
  assert.equal(readlinkSync(join(project.dir, "copy", "link")), "helper.nim");
  project.edit("tools/helper.nim", "lostThreads", "other");
  assert.equal((await project.build("--compileOnly")).output, "truefalsetrue");
});

test("compile-time math gives the bits of the C library", async () => {
  const project = new Project({
    "main.nim": `
      import std/math
      proc table[T](): seq[T] =
        for i in 1 .. 150:
          # Arithmetic on a float32 has double precision at compile time, so these are exact in both.
          let (x, unit) = (T(i) / 8, T(i) / 256)
          result.add [sin(x), cos(x), tan(x), sinh(x), cosh(x), tanh(x), arcsin(unit), arccos(unit), arctan(x)]
          result.add [arcsinh(x), arccosh(x + 1), arctanh(unit), arctan2(x, unit), exp(x), ln(x), log2(x), log10(x)]
          result.add [pow(x, unit), sqrt(x), cbrt(x), hypot(x, unit), erf(unit), erfc(x), gamma(x), lgamma(x)]
          result.add [round(x, 3), x mod unit]
      const early = (table[float](), table[float32]())
      echo early[0] == table[float](), early[1] == table[float32]()
    `,
  });
  assert.equal(await project.run(), "truetrue");
});
