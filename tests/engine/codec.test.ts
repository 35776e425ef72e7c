// Values come back from the store as they went in, and only their content decides whether they have changed.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { Deferred, step, stepRule, topic } from "../../src/engine/api.ts";
import { irCodec } from "../../src/ir/codec.ts";
import { leaf, Node, NodeFlag, NodeKind, symNode } from "../../src/ir/node.ts";
import { Sym, SymFlag, SymKind } from "../../src/ir/symbol.ts";
import { Type, TypeFlag, TypeKind } from "../../src/ir/type.ts";
import { file, main, project, rowCounts } from "./fixture.ts";

const values = topic("values");
const reader = step("reader");

function holding(value) {
  const held = { value };
  const rules = [
    stepRule(main, (cx) => {
      cx.read(file, "version");
      cx.publish(values, "", held.value);
      cx.spawn(reader, "", undefined);
    }),
    stepRule(reader, (cx) => void cx.latest(values, "")),
  ];
  const it = project(rules, {}, { codec: irCodec });
  it.build();
  return { it, held };
}

const stored = (value, look = (loaded) => loaded) =>
  holding(value).it.build({}, (from) => look(from.latest(values, ""))).seen;

function countsAsChange(before, after) {
  const { it, held } = holding(before);
  held.value = after;
  return it.build({ version: 2 }).ran.includes("reader:");
}

const int = Type.of({ kind: TypeKind.Int });
const at = (line, col, anchor = "/a.nim#f") => ({ anchor, line, col });
const symbol = (key, kind, more = {}) =>
  new Sym({ key, name: key, kind, module: "/a.nim", pos: at(1, 2), type: int, ...more });

test("plain data survives the store", () => {
  const anything = fc.anything({
    withBigInt: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    stringUnit: "binary",
    maxDepth: 4,
  });
  const lists = fc.array(anything, { minLength: 30, maxLength: 40 });
  fc.assert(
    fc.property(lists, (list) => assert.deepEqual(stored(list), list)),
    { seed: 1, numRuns: 40 },
  );
});

test("the edges of numbers and strings survive the store", () => {
  const edges = [
    [
      0,
      -0,
      NaN,
      -Infinity,
      2 ** 31,
      -(2 ** 48) + 1,
      2 ** 48,
      2 ** 53,
      5e-324,
      2n ** 64n - 1n,
      -(2n ** 63n),
      2n ** 48n - 1n,
    ],
    ["", "\0\xff", "\ud800", "é€".repeat(500), "x".repeat(100_000), "x".repeat(100_000)],
    ["/a/long/path.nim", "/a/long/path.nim", new Map([["/a/long/path.nim", "/another/päth€.nim"]])],
    JSON.parse('{"__proto__": 1, "constructor": 2}'),
    { missing: undefined, bytes: new Uint8Array([0, 255]) },
  ];
  assert.deepEqual(stored(edges), edges);
});

test("a record's kind survives the store, wherever it stands and whatever it is", () => {
  const records = [
    ...[{ kind: "a", b: 1 }, { kind: "b", b: 1 }, { kind: "b" }, { kind: "x", b: 2, a: 3 }, { b: 1, kind: "a" }],
    ...[{ kind: 1, b: 1 }, { kind: "" }, { kind: undefined }, Object.assign(Object.create(null), { kind: "a" })],
    { kind: "a", ...Object.fromEntries([..."bcdefghijlmnopqrstu"].map((name) => [name, name])) },
  ];
  assert.deepEqual(stored(records).map(Object.entries), records.map(Object.entries));
  assert.ok(countsAsChange({ kind: "a", b: 1 }, { kind: "b", b: 1 }));
});

test("properties keep their order", () => {
  assert.deepEqual(Object.keys(stored({ b: 1, a: 2 })), ["b", "a"]);
});

test("what cannot be stored is refused", () => {
  assert.throws(() => holding({ run: () => 1 }), /a function cannot be stored/);
  assert.throws(() => holding(new Date(0)), /a Date cannot be stored/);
});

test("a checked tree survives the store, with its types interned", () => {
  const decl = { key: "/a.nim.T", name: "T", module: "/a.nim", flags: TypeFlag.Pure, size: 4 };
  const range = Type.of({ kind: TypeKind.Range, kids: [int], low: -1n, high: 9n, alias: { decl, args: [] } });
  const type = Type.of({ kind: TypeKind.Proc, kids: [int, range], names: ["x"], traits: { callConv: "cdecl" } });
  const x = symbol("x", SymKind.Param, { position: 1, owner: "f", value: leaf(NodeKind.IntLit, at(0, 9), 3n, int) });
  const f = symbol("f", SymKind.Proc, { type, params: [x], flags: SymFlag.Constructor, notes: { deprecated: "" } });
  const kids = [symNode(f, at(-3, 0, "/b.nim#g")), symNode(x, at(7, 300)), symNode(x, at(7, 4))];
  const call = new Node(NodeKind.Call, at(7, 4), kids, int);
  Object.assign(call, { flags: NodeFlag.Checked, comment: "doc", scope: { module: "/a.nim" } });
  const loaded = stored(call);
  assert.deepEqual(loaded, call);
  assert.equal(loaded.kids[0].sym.type, type);
});

test("a value may refer to hundreds of symbols", () => {
  const symbols = Array.from({ length: 600 }, (_, i) => symbol(`f${i}`, SymKind.Proc));
  assert.deepEqual(stored(symbols), symbols);
});

test("a deferred value is loaded on demand", () => {
  assert.deepEqual(
    stored([Deferred.of({ inner: Deferred.of(1n) })], ([outer]) => outer.get().inner.get()),
    1n,
  );
});

test("sharing an object or copying it makes no difference", () => {
  for (const make of [() => symbol("v", SymKind.Var), () => symbol("f", SymKind.Proc), () => Deferred.of([1])]) {
    const shared = make();
    assert.equal(countsAsChange([shared, shared], [make(), make()]), false);
  }
});

test("two records of one key stay apart", () => {
  const [v, w] = [symbol("v", SymKind.Var), symbol("v", SymKind.Var, { flags: SymFlag.Used })];
  assert.equal(countsAsChange([v, v], [v, w]), true);
  assert.deepEqual(stored([v, w, v, w]), [v, w, v, w]);
});

test("a symbol is stored once, however many values hold it", () => {
  const holders = (count) => Array.from({ length: count }, (_, i) => Deferred.of([i, symbol("f", SymKind.Proc)]));
  const blobs = (count) => rowCounts(holding(holders(count)).it.path).blobs;
  assert.equal(blobs(30) - blobs(20), 10);
});
