// Large compile-time variables and constants, which are loaded and stored in parts.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { Deferred } from "../../../src/engine/api.ts";
import { lazyList } from "../../../src/queries/eval/runtime/lazy-list.ts";
import { Str } from "../../../src/queries/eval/runtime/text.ts";
import { Box, Seq, type Value } from "../../../src/queries/eval/runtime/values.ts";
import { Graph, graphOf } from "../../../src/queries/eval/state/snapshot.ts";
import { Project } from "../../support/nimq.ts";

const SEED = { seed: Number(process.env.NIMQ_TEST_SEED ?? 1) };

/** Each takes a list and any number. */
const CHANGES: ((list: Seq, n: number) => unknown)[] = [
  ({ items }, n) => items[n % items.length],
  ({ items }, n) => items.length > 0 && (items[n % items.length] = n),
  ({ items }, n) => items.push(n),
  ({ items }) => items.pop(),
  ({ items }, n) => items.splice(n % (items.length + 1), n % 3, -n),
  ({ items }, n) => items.slice(n % 50, n % 60),
  (list, n) => list.resize(n, -1),
  (list, n) => list.resize(Math.max(0, list.items.length + (n % 7) - 3), -2),
];

test("a list that is stored between its changes behaves as one that stays in memory", () => {
  const change = fc.tuple(fc.constantFrom(...CHANGES), fc.nat(1500));
  const evaluations = fc.array(fc.array(change, { maxLength: 5 }), { maxLength: 12 });
  fc.assert(
    fc.property(fc.nat(1500), evaluations, (length, all) => {
      const model = new Seq([...Array(length).keys()], false);
      let snapshot = graphOf([new Box(model.copy())]).save();
      for (const changes of all) {
        const graph = new Graph(snapshot);
        const stored = (graph.object(0) as Box).value as Seq;
        for (const [apply, n] of changes) assert.deepEqual(apply(stored, n), apply(model, n));
        snapshot = graph.save();
      }
      assert.deepEqual([...((new Graph(snapshot).object(0) as Box).value as Seq).items], model.items);
    }),
    SEED,
  );
});

function pagesOf(value: unknown, found = new Set<unknown>()): Set<unknown> {
  if (value instanceof Deferred) pagesOf(value.get(), found.add(value));
  else if (typeof value === "object" && value) for (const part of Object.values(value)) pagesOf(part, found);
  return found;
}

test("adding to a list of 20,000 strings loads none of them, and stores a few pages", () => {
  const texts = Array.from({ length: 20_000 }, (_, i): Value => new Str(`${i}`));
  const before = graphOf([new Box(new Seq(texts, true))]).save();
  const graph = new Graph(before);
  ((graph.object(0) as Box).value as Seq).addNested(new Str("new"));
  assert.equal([...graph.loaded].length, 3);
  const old = pagesOf(before);
  assert.equal([...pagesOf(graph.save())].filter((page) => !old.has(page)).length, 6);
  const { items } = (new Graph(graph.save()).object(0) as Box).value as Seq;
  assert.equal(items.join(), [...texts, "new"].join());
});

test("a lazy list makes only the items that are read, each once", () => {
  const made: number[] = [];
  const list = lazyList(10_000, (index) => made.push(index) && -index);
  assert.deepEqual([list[7], list[9000], list[7], made], [-7, -9000, -7, [7, 9000]]);
  assert.deepEqual([[...list].at(-1), made.length], [-9999, 10_000]);
});

test("large variables keep their aliases, and an edit to one write reaches the readers", async () => {
  const uses = Array.from({ length: 70 }, (_, i) => `proc f${i}(): int {.enlist.} = ${i}`).join("\n");
  const project = new Project({
    "main.nim": `import std/[macros, tables]
type Cell = ref object
  value: int
const squares = block:
  var all: seq[(string, int)]
  for i in 0 ..< 400: all.add ($i, i * i)
  all.toTable
var byName {.compileTime.}: Table[string, NimNode]
var inOrder {.compileTime.} = newStmtList()
var log {.compileTime.} = ""
var cells {.compileTime.}, others {.compileTime.}: seq[Cell]
var held {.compileTime.}: Cell
macro enlist(p: untyped): untyped =
  let copy = p.copyNimTree
  byName[$p.name] = copy
  inOrder.add copy
  log.add p.repr
  cells.add Cell(value: cells.len)
  others.add Cell(value: -others.len)
  p
${uses}
static: held = cells[50]
static: held.value = 500
static: others[60] = cells[3]; held = nil
static: others[60].value += 30
static: byName["f9"][0] = ident"renamed"
static:
  echo cells[50].value, " ", cells[3].value, " ", others[61].value, " ", inOrder[9][0], " ", inOrder.len, " ", log.len
  echo squares["399"], " ", squares.hasKey("400"), " ", log[^4 .. ^2]
`,
  });
  const printed = async (): Promise<string> => (await project.check("--hints:off", "--verify")).output;
  assert.equal(await printed(), "500 33 -61 renamed 70 1590\n159201 false  69");
  project.edit("main.nim", "cells[3]; held", "cells[50]; held");
  assert.equal(await printed(), "530 3 -61 renamed 70 1590\n159201 false  69");
});
