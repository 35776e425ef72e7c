// `nimq js`: what its programs do on Node and in a browser, what an edit prints again, and the tools that take the target.
import assert from "node:assert/strict";
import { cpSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inBrowser, screenshot, visibleTexts } from "../support/browser.ts";
import { Editor } from "../support/editor.ts";
import { execute, Project, ROOT, unlessInstalled } from "../support/nimq.ts";

const JS = "-b:js";
const fixture = (name: string) => readFileSync(join(import.meta.dirname, "javascript", name));
const onNode = (project: Project, ...flags: string[]) =>
  execute(process.execPath, [...flags, project.program], { cwd: project.dir });

async function printed(project: Project, ...flags: string[]): Promise<string> {
  await project.build(JS, ...flags);
  const { exitCode, output } = await onNode(project);
  assert.equal(exitCode, 0, output);
  return output;
}

test("values, pointers, numbers, iterators and hooks follow the language", async () => {
  assert.equal(await printed(new Project({ "main.nim": fixture("values.nim") })), "values hold");
});

test("patterns, emit, exportc and async procs reach JavaScript, and names and strings stay text", async () => {
  const project = new Project({ "main.nim": fixture("foreign.nim") });
  assert.equal(await printed(project), "foreign calls hold: odd");
  assert.doesNotMatch(readFileSync(project.program, "latin1"), /<\/script|[^\n -~]/);
});

const SHAPES = {
  "main.nim": `
    import shapes
    proc unused(): cstring = "never reached"
    var box = Box(width: 2)
    var other = box
    other.grow()
    echo box, " ", other.describe`,
  "shapes.nim": `
    type Box* = object
      width*: int
    proc grow*(box: var Box) =
      box.width += 1
    proc describe*(box: Box): string =
      if box.width > 9: raise newException(ValueError, "too wide")
      "width " & $box.width`,
};

test("an edit prints only what it reaches, and the file is that of a clean build", async () => {
  const project = new Project(SHAPES);
  assert.equal(await printed(project), "(width: 2) width 3");
  assert.doesNotMatch(readFileSync(project.program, "utf8"), /never reached/);

  const written = statSync(project.program).mtimeMs;
  assert.deepEqual((await project.build(JS)).ran("emitJs"), []);
  assert.equal(statSync(project.program).mtimeMs, written);
  writeFileSync(project.program, "damaged");
  assert.equal(await printed(project), "(width: 2) width 3");

  project.edit("shapes.nim", "+= 1", "+= 2");
  const body = await project.build(JS);
  assert.deepEqual([body.ran("emitJs").length, body.ran("assembleJs").length], [1, 1]);
  project.edit("shapes.nim", "type Box", "\n# Moves every line.\ntype Box");
  assert.deepEqual((await project.build(JS)).ran("emitJs"), []);

  project.edit("shapes.nim", "width*: int", "width*: int\n  tags: seq[string]");
  project.edit("shapes.nim", "+= 2", '+= 2\n  box.tags.add "grown"');
  assert.equal(await printed(project), "(width: 2, tags: @[]) width 4");
  await project.assertSameAsNew(JS);
});

test("stack traces and source maps name the lines of Nim, also after they have moved", async () => {
  const project = new Project(SHAPES);
  project.edit("main.nim", "width: 2", "width: 9");
  for (const line of [6, 7]) {
    await project.build(JS, "--sourcemap:on");
    const { exitCode, output } = await onNode(project, "--enable-source-maps");
    assert.equal(exitCode, 1);
    assert.match(output, /unhandled exception: too wide \[ValueError\]/);
    assert.match(
      output,
      new RegExp(`main\\.nim\\(6\\) at module main\\n.*shapes\\.nim\\(${line}\\) at shapes\\.describe`),
    );
    assert.match(output, new RegExp(`at describe\\w* \\(.*shapes\\.nim:${line}:`));
    const map = JSON.parse(readFileSync(`${project.program}.map`, "utf8"));
    assert.ok(map.sourcesContent.includes(readFileSync(join(project.dir, "shapes.nim"), "utf8")));
    project.edit("shapes.nim", "type Box", "# é\ntype Box");
  }
});

test("--jsbigint64 chooses what an int64 is", async () => {
  const project = new Project({
    "main.nim": `
      proc kind(x: int64): cstring {.importjs: "typeof #".}
      var n = 3'i64
      echo kind(n), " ", n * 1_000_000_000_000 div 7, " ", n shl 40`,
  });
  assert.equal(await printed(project), "bigint 428571428571 3298534883328");
  assert.equal(await printed(project, "--jsbigint64:off"), "number 428571428571 3298534883328");
});

test("what the target cannot do is an error at its line", async () => {
  const project = new Project({
    "main.nim": `
      proc puts(s: cstring) {.importc, header: "<stdio.h>".}
      proc pick(a: int): int {.importjs: "f(#, #)".}
      var text = cstring"a"
      var n = 1'i32
      puts(text)
      text[0] = 'b'
      echo cast[array[4, byte]](n)
      echo pick(1)`,
  });
  const { output } = await project.tryBuild(JS, "--errorMax:0");
  assert.deepEqual(output.match(/\(\d+, \d+\) Error: .*/g), [
    "(5, 5) Error: 'puts' comes from the C header <stdio.h>, which JavaScript cannot call",
    "(6, 5) Error: cstring doesn't support `[]=` operator",
    "(7, 6) Error: the JavaScript target has no cast from int32 to array[0..3, byte]",
    "(8, 10) Error: wrong importcpp pattern; 'pick' has more '#' than its 1 arguments",
  ]);
  const checked = await project.nimq("check", "-b:js", "--nimcache:cache", "main.nim");
  assert.deepEqual(checked.output.match(/\(\d+, \d+\) Error: .*/g), output.match(/\(\d+, \d+\) Error: .*/g));
});

test("a C server and a JavaScript client both stay warm, and the other commands follow a config file", async () => {
  const project = new Project({
    "shared.nim": `
      proc target*(): string =
        runnableExamples("-b:js"): doAssert target() == "js 4"
        runnableExamples: doAssert target() == "c " & $sizeof(pointer)
        (when defined(js): "js " else: "c ") & $sizeof(int)`,
    "server.nim": "import shared\necho target()\n",
    "client.nim":
      'import shared\nproc argument(): cstring {.importjs: "(process.argv[2])".}\necho target(), argument()\n',
    "client.nim.cfg": "--backend:js\n-d:nodejs\n",
  });
  const nimq = async (command: string, ...args: string[]) => {
    const { exitCode, output } = await project.nimq(command, "--nimcache:cache", "--hints:off", ...args);
    assert.equal(exitCode, 0, output);
    return output;
  };
  assert.equal(await nimq("js", "-r", "client.nim", "!"), "js 4!");
  assert.match(await nimq("c", "-r", "server.nim"), /^c \d$/);
  for (const main of ["client.nim", "server.nim"]) assert.match(await nimq("why", main), /nothing changed/);
  project.edit("shared.nim", "(when", "newString(0) & (when");
  assert.match(await nimq("why", "client.nim"), /shared\.nim changed[^]*emitted \d routine/);
  assert.equal(await nimq("check", "client.nim"), "");
  assert.match(await nimq("inspect", "js", "--main:client.nim", "shared.nim:1"), /^function target_\w+\(\)\{/);
  await nimq("doc", "shared.nim");
  project.edit("shared.nim", '== "js 4"', '== "js 8"');
  const { output } = await project.nimq("doc", "--nimcache:cache", "shared.nim");
  assert.match(output, /shared\.nim\(2, \d+\) Error: [^]*AssertionDefect/);
});

test("the language server takes the target of a config file, and follows an edit to it", async () => {
  const project = new Project({
    "main.nim": "import std/dom\nconst width = sizeof(int)\nlet title = document.title\nstatic: doAssert width == 4\n",
    "main.nim.cfg": "--backend:js\n",
  });
  const editor = await Editor.start(project.dir);
  editor.open("main.nim");
  assert.deepEqual(await editor.errors("main.nim"), []);
  assert.match((await editor.hover("main.nim", "let ti|tle"))!, /let title: cstring/);
  project.edit("main.nim.cfg", ":js", ":c");
  editor.edit("main.nim", "import std/dom", "let document = (title: 1)");
  assert.match((await editor.errors("main.nim")).join(), /width == 4/);
  assert.equal(await editor.stop(), 0);
});

test("the example page works in a browser", { skip: unlessInstalled("chromium") }, async () => {
  const project = new Project();
  cpSync(join(ROOT, "examples", "todo"), project.dir, { recursive: true });
  rmSync(join(project.dir, "page.js"), { force: true });
  const { exitCode, output } = await project.nimq("js", "--nimcache:cache", "--sourcemap:on", "page.nim");
  assert.equal(exitCode, 0, output);
  await inBrowser(join(project.dir, "index.html"), async (page) => {
    for (const line of ["Water the plants", "Call Zoë <now> !3", "Rest !soon"]) {
      await page.fill("#title", line);
      await page.click("text=Add");
    }
    assert.equal(await page.textContent("#problem"), "invalid integer: soon");
    assert.deepEqual(await visibleTexts(page, "li"), ["Call Zoë <now>", "Water the plants"]);
    await page.click("text=Water the plants");
    await page.reload();
    assert.deepEqual(await visibleTexts(page, "li.done, #summary"), ["Water the plants", "1 of 2 left"]);
    await screenshot(page, "todo");
    await page.click("#clear");
    assert.deepEqual(await visibleTexts(page, "li, #summary"), ["Call Zoë <now>", "1 of 1 left"]);
  });
});
