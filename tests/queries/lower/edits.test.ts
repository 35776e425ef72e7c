// `lower` and `emit` are stored queries, and `check` reports what lowering finds.
import assert from "node:assert/strict";
import { test } from "node:test";
import { type Build, firstError, Project } from "../../support/nimq.ts";

const ranFor = (build: Build, routine: string) =>
  ["lower", "emit"].map((query) => build.ran(query).filter((key) => key.includes(`${routine}_`)).length);

test("a routine is lowered and emitted once, and reused by later processes wherever it is reached from", async () => {
  const project = new Project({
    "main.nim": `
      proc greeting(name: string): string = "hello, " & name
      proc first(): string = greeting("a")
      proc second(): string = "b"
      echo first(), second()`,
  });
  assert.deepEqual(ranFor(await project.build(), "greeting"), [1, 1]);

  project.edit("main.nim", 'greeting("a")', '"a"');
  assert.equal(await project.run(), "ab");
  project.edit("main.nim", '"b"', 'greeting("b")');
  const moved = await project.build();
  assert.deepEqual(
    [ranFor(moved, "greeting"), ranFor(moved, "second")],
    [
      [0, 0],
      [1, 1],
    ],
  );

  project.edit("main.nim", "hello", "goodbye");
  const edited = await project.build();
  assert.deepEqual(
    [ranFor(edited, "greeting"), ranFor(edited, "second")],
    [
      [1, 1],
      [0, 0],
    ],
  );
  assert.equal(await project.output(), "agoodbye, b");
  await project.assertSameAsNew();
});

test("an operand is saved once an edit makes a later call write to it", async () => {
  const project = new Project({
    "main.nim": `
      var log = "a"
      proc deeper() = discard
      proc separator(): string = (deeper(); ";")
      proc line(): string = log & separator() & log
      echo line()`,
  });
  assert.equal(await project.run(), "a;a");
  project.edit("main.nim", "discard", 'log.add "b"');
  assert.equal(await project.run(), "a;ab");
});

test("an argument is saved once an edit makes its callee read the part that changes", async () => {
  const project = new Project({
    "main.nim": `
      type Pile = object
        cards: seq[string]
      proc peek(pile: Pile): string = $pile.cards.len
      proc shown(pile: Pile; taken: string): string = peek(pile) & taken
      proc draw(pile: var Pile): string = shown(pile, move pile.cards[0])
      var pile = Pile(cards: @["ace"])
      echo draw(pile)`,
  });
  assert.equal(await project.run(), "1ace");
  project.edit("main.nim", "$pile.cards.len", "pile.cards[0]");
  assert.equal(await project.run(), "aceace");
});

test("a {.global.} variable follows the last variable of its module, wherever an edit puts that", async () => {
  const project = new Project({
    "main.nim": `
      proc noted(name: string): int = stdout.write name
      proc never() =
        var v {.global.} = noted("g")
      let a = noted("a")
      discard noted("b")
      if a == 1: never()`,
  });
  assert.equal(await project.run(), "agb");
  project.edit("main.nim", "discard", "let b =");
  assert.equal(await project.run(), "abg");
  await project.assertSameAsNew();
});

test("check reports a forbidden copy, also in a closure, and follows an edit", async () => {
  const project = new Project({
    "main.nim": `
      type Lock = object
        id: int
      proc \`=copy\`(a: var Lock, b: Lock) {.error.}
      proc keep(lock: sink Lock) = discard
      proc outer(id: int): proc () =
        result = proc () =
          let lock = Lock(id: id)
          keep lock
          echo lock.id
      outer(1)()`,
  });
  const { output, exitCode } = await project.check();
  assert.deepEqual([exitCode, firstError(output)], [1, "main.nim:8"]);
  assert.match(output, /'=dup' is not available for type <Lock>/);
  project.edit("main.nim", "echo lock.id", "echo id");
  const mended = await project.check();
  assert.deepEqual([mended.exitCode, mended.ran("vetRoutine").length], [0, 2]);
});

test("check reports a forbidden copy exactly when a build does, also in an instance from the library", async () => {
  const project = new Project({
    "main.nim": `
      import std/sequtils
      type Lock = object
        id: int
      proc \`=copy\`(a: var Lock, b: Lock) {.error.}
      proc own(lock: Lock): seq[Lock] = @[lock]
      proc library(lock: Lock): seq[Lock] = lock.repeat(2)
      echo 0`,
  });
  const outcomes = [];
  for (const [from, to] of [
    ["echo 0", "echo 1"],
    ["echo 1", "echo own(Lock()).len"],
    ["echo own", "echo library"],
    ["@[lock]", "@[]"],
    ["lock.repeat(2)", "@[]"],
  ]) {
    project.edit("main.nim", from, to);
    const [checked, built] = [await project.check(), await project.tryBuild()];
    assert.deepEqual([checked.exitCode, checked.output], [built.exitCode, built.output]);
    outcomes.push(firstError(checked.output)?.replace(/^(sequtils.nim):\d+/, "$1"));
  }
  assert.deepEqual(outcomes, [undefined, "main.nim:5", "sequtils.nim", "sequtils.nim", undefined]);
  project.edit("main.nim", "Lock()", "Lock(id: 1)");
  assert.deepEqual((await project.check()).ran("emit"), []);
});

test("a sequence is copied once an edit lets a callback write to it", async () => {
  const project = new Project({
    "main.nim": `
      var items = @[1]
      proc shown(values: seq[int], later: int): string = $values
      proc run(callback: proc (): int): string = shown(items, callback())
      proc quiet(): int = 0
      proc loud(): int = items.add 2
      echo run(quiet)`,
  });
  assert.equal(await project.run(), "@[1]");
  project.edit("main.nim", "run(quiet)", "run(quiet), run(loud), items");
  assert.equal(await project.run(), "@[1]@[1]@[1, 2]");
  await project.assertSameAsNew();
});

test("a long constant keeps every byte", async () => {
  const bytes = Buffer.from(
    Array.from({ length: 70_000 }, (_, i) => (i % 3 === 0 ? i % 256 : "?/07\\".charCodeAt(i % 5))),
  );
  const project = new Project({
    "data.bin": bytes,
    "main.nim": 'const data = staticRead("data.bin")\necho data == readFile("data.bin")',
  });
  assert.equal(await project.run(), "true");
});

test("callers follow a parameter that an edit turns into an inferred sink, and back", async () => {
  const project = new Project({
    "main.nim": `
      {.push sinkInference: on.}
      type Item = object
        id: int
      proc \`=copy\`(target: var Item; source: Item) = (stdout.write "copy "; target.id = source.id)
      var kept: array[1, Item]
      proc keep(item: Item) = kept[0] = item
      proc main() = keep(Item(id: kept.len))
      main()
      echo kept[0].id`,
  });
  assert.equal(await project.run(), "1");
  project.edit("main.nim", "= kept[0] = item", "= (if item.id > 0: kept[0] = item)");
  assert.equal(await project.run(), "copy 1");
  project.edit("main.nim", "= (if item.id > 0: kept[0] = item)", "= kept[0] = item");
  assert.equal(await project.run(), "1");
});

test("options in a config file reach the profiler's turns, a parallel loop and the tests for an exception", async () => {
  const project = new Project({
    "nim.cfg": '--profiler:on\n--panics:on\n--passC:"-fopenmp"\n--passL:"-fopenmp"',
    "main.nim": `
      var turns = 0
      {.push profiler: off.}
      proc requested(): bool {.nimcall.} = inc turns
      {.pop.}
      proc leaf() = discard
      proc hidden() {.raises: [].} =
        {.cast(raises: []).}: leaf()
      proc total(): int =
        for i in \`||\`(1, 4, "parallel for reduction(+:result)"): result += i
      try:
        profilingRequestedHook = requested
        hidden()
        profilingRequestedHook = nil
        echo turns, " ", total()
      except ValueError: echo "caught"`,
  });
  assert.equal(await project.run(), "2 10");
  project.edit("main.nim", "proc leaf() = discard", "{.push profiler: off.}\nproc leaf() = discard\n{.pop.}");
  project.edit("main.nim", "(1, 4,", "(1, 5, 2,");
  assert.equal(await project.run(), "1 9");
  project.edit("main.nim", "= discard", '= raise newException(ValueError, "")');
  assert.equal(await project.run(), "caught");
});
