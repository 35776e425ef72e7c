// Drives gdb on a program built with `--debugger:native`, and reads what `--expandArc` prints.
import assert from "node:assert/strict";
import { test } from "node:test";
import { dedent, execute, Project, unlessInstalled } from "../support/nimq.ts";

const SHOP = `
  type
    Color = enum red, green
    Item = object
      name: string
      color: Color
      sizes: seq[int]
  var total = 7
  proc describe(item: Item, tags: openArray[string]): string =
    var words = @["a", "bc"]
    for i, tag in tags:
      words.add tag
    total += item.sizes[1]
    result = item.name & $words
  proc main() =
    let item = Item(name: "pen", color: green, sizes: @[3, 4])
    let text = describe(item, ["x"])
    echo text, total
  main()
`;

async function debug(project: Project, ...commands: string[]): Promise<string> {
  await project.build("--debugger:native");
  const script = commands.flatMap((command) => ["-ex", command]);
  const args = ["-nx", "-batch", "-iex", `add-auto-load-safe-path ${project.program}`, ...script, project.program];
  return (await execute("gdb", args, { cwd: project.dir, env: { DEBUGINFOD_URLS: "" } })).output;
}

const linesShown = (session: string): number[] => [...session.matchAll(/^(\d+)\t/gm)].map(([, line]) => Number(line));
const valuesShown = (session: string): string[] => [...session.matchAll(/^\$\d+ = (.*)/gm)].map(([, value]) => value);

test(
  "gdb breaks on Nim's lines, steps, and prints values by their names",
  { skip: unlessInstalled("gdb") },
  async () => {
    const project = new Project({ "main.nim": SHOP });
    const steps = ["step", "step", "step", "step", "step", "step"];
    const prints = ["words", "tags", "*item", "total"].map((name) => `print ${name}`);
    const session = await debug(project, "break main.nim:16", "run", ...steps, "backtrace", ...prints);
    assert.deepEqual(linesShown(session), [16, 8, 9, 10, 11, 10, 12], session);
    assert.match(session, /#0 +describe \(item=.*main\.nim:12\n#1 .* main \(\) at .*main\.nim:16/);
    assert.deepEqual(valuesShown(session), [
      'seq of 3 = {"a", "bc", "x"}',
      'openArray of 1 = {"x"}',
      '{name = "pen", color = green, sizes = seq of 2 = {3, 4}}',
      "7",
    ]);

    project.edit("main.nim", "var total", "# The lines below move.\nvar total");
    assert.deepEqual((await project.build("--debugger:native")).ran("emitRoutine"), []);
    assert.deepEqual(linesShown(await debug(project, "break describe", "run", "next")), [9, 10]);
    await project.assertSameAsClean("--debugger:native");
  },
);

const CROWDED = `
  proc magnitude(x: cint): cint {.importc: "abs", header: "<stdlib.h>".}
  proc shown(x: cint): cint {.exportc: "twice".} = 2 * x
  proc main() =
    let abs = magnitude(-3)
    let twice = shown(abs)
    var free = 1
    {.emit: """int own = 5;
  #define SUM(a, b) \\
  ((a) + (b)) // to the end of the line""".}
    var own = 7
    {.emit: [free, " = SUM(own, ", own, ");"].}
    echo abs, twice, free
  main()
`;

test(
  "a variable keeps its numbered name only where C has a use for its own, and lines stay right around an emit",
  { skip: unlessInstalled("gdb") },
  async () => {
    const project = new Project({ "main.nim": CROWDED });
    const session = await debug(project, "break main.nim:10", "run", "next", "next", "print free", "print own");
    assert.equal(await project.output(), "3612");
    assert.deepEqual(
      [linesShown(session), valuesShown(session)],
      [
        [10, 11, 12],
        ["12", "5"],
      ],
      session,
    );
  },
);

const SERVICE = `
  import std/[asyncdispatch, options, sets, tables]
  type
    Color = enum red, green, blue
    Request = object
      path: string
      case isCached: bool
      of true: age: int
      of false: body: seq[int]
  proc handleRequest(request: Request) {.async.} =
    for id in 1 .. 2:
      await sleepAsync(1)
    for id in ["second"]:
      await sleepAsync(1)
      echo id, request.path
    let total = request.body.len + 40
    await sleepAsync(1)
    echo total
    let pause = total div 21
    await sleepAsync(pause)
  proc containers() =
    var count = 1
    let ages = {"ann": 3}.toTable
    let order = {"b": 1, "a": 2}.toOrderedTable
    let seen = [7].toHashSet
    let colors = {red, blue}
    let (found, missing) = (some("x"), none(int))
    proc bumpCount() =
      count += 2
    bumpCount()
    echo count, ages, order, seen, colors, found, missing
  waitFor handleRequest(Request(path: "/", isCached: false, body: @[1, 2]))
  containers()
`;

test(
  "gdb shows the variables of async procs and closures, and what containers hold",
  { skip: unlessInstalled("gdb") },
  async () => {
    const project = new Project({ "main.nim": SERVICE });
    const stops: [number, ...string[]][] = [
      [14, "id", "request", "request.path"],
      [17, "total", "*total.at + 1"],
      [19, "pause"],
      [28, "count"],
      [30, "count", "ages", "order", "seen", "colors", "found", "missing"],
    ];
    const commands = stops.flatMap(([line, ...names], index) => [
      `tbreak main.nim:${line}`,
      index === 0 ? "run" : "continue",
      "backtrace 1",
      ...names.map((name) => `print ${name}`),
    ]);
    const session = await debug(project, ...commands);
    assert.deepEqual(
      [...session.matchAll(/^#0 +(?:0x\w+ in )?(\S+) /gm)].map(([, name]) => name),
      ["handleRequest", "handleRequest", "handleRequest", "bumpCount", "containers"],
      session,
    );
    assert.deepEqual(
      valuesShown(session),
      [
        ...['"second"', '{path = "/", isCached = false, body = seq of 2 = {1, 2}}', '"/"', "42", "43", "2", "1", "3"],
        ...['Table of 1 = {["ann"] = 3}', 'OrderedTable of 2 = {["b"] = 1, ["a"] = 2}', "HashSet of 1 = {7}"],
        ...["set of 2 = {red, blue}", '{some = "x"}', "none"],
      ],
      session,
    );
  },
);

test("the trace of an async error has no frame of the macro's", async () => {
  const project = new Project({
    "main.nim": `
      import std/asyncdispatch
      proc inner() {.async.} =
        await sleepAsync(1)
        raise newException(ValueError, "boom")
      proc outer() {.async.} = await inner()
      try: waitFor outer()
      except ValueError as e: echo e.msg
    `,
  });
  const frames = [...(await project.run()).matchAll(/(\w+\.nim\(\d+\) .*)/g)].map(([, frame]) => frame);
  assert.deepEqual(frames, ["main.nim(6) main", "main.nim(5) outer (Async)", "main.nim(4) inner (Async)"]);
});

test("--expandArc shows moves, copies and destructors, and follows an edit", async () => {
  const project = new Project({
    "main.nim": `
      proc make(): seq[int] = @[1]
      proc juggle() =
        var a = make()
        var b = a
        b.add make().len
        a = b
        a.add 2
      juggle()
    `,
  });
  const listing = async (): Promise<string> => (await project.build("--expandArc:juggle")).output;
  const expected = dedent(`
    --expandArc: juggle

    var a: seq[int]
    var b: seq[int]
    try:
      a = make()
      b = move(a)
      :tmp1 = make()
      append(b, length(:tmp1))
      :tmp2 = move(b)
      \`=sink\`(a, :tmp2)
      append(a, 2)
    finally:
      \`=destroy\`(:tmp1)
    finally if raised:
      \`=destroy\`(b)
    finally:
      \`=destroy\`(a)
    -- end of expandArc ------------------------
  `).trim();
  assert.equal(await listing(), expected);
  assert.equal(await listing(), expected);
  project.edit("main.nim", "a.add 2", "a.add b[0]");
  assert.match(await listing(), /`=copy`\(a, b\)/);
});
