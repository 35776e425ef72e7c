// Constants fold to what the program would compute.
import assert from "node:assert/strict";
import { test } from "node:test";
import { arrayOf, compound, rangeOf, tupleOf, Types } from "../../../src/ir/builtin-types.ts";
import { NO_POS, Node, NodeKind, symNode } from "../../../src/ir/node.ts";
import { SymKind } from "../../../src/ir/symbol.ts";
import { TypeKind } from "../../../src/ir/type.ts";
import {
  constantValue,
  defaultValue,
  floatNode,
  foldConversion,
  foldMagic,
  sameConstant,
} from "../../../src/queries/types/fold.ts";
import { expressionText } from "../../../src/queries/types/render.ts";
import { field, int, symbol, variant, world } from "./world.ts";

const { cx, object } = world();
const node = (kind, type, ...kids) => new Node(kind, NO_POS, kids, type);
const fold = (magic, type, ...values) =>
  foldMagic(
    cx,
    magic,
    values.map((value) => int(value, type)),
    type,
    NO_POS,
  )?.value;

test("unsigned arithmetic and shifts wrap", () => {
  assert.equal(fold("AddU", Types.uint8, 255, 2), 1n);
  assert.equal(fold("ShlI", Types.int8, 1, 7), -128n);
  assert.equal(fold("BitnotI", Types.uint16, 0), 65535n);
});

test("overflow and division by zero are left to run time", () => {
  assert.equal(fold("AddI", Types.int8, 127, 1), undefined);
  assert.equal(fold("DivI", Types.int, 1, 0), undefined);
  assert.equal(fold("DivI", Types.int, -7, 2), -3n);
});

test("a set difference keeps runs as ranges", () => {
  const type = compound(TypeKind.Set, Types.uint8);
  const all = node(NodeKind.Curly, type, node(NodeKind.Range, undefined, int(1), int(5)));
  const rest = foldMagic(cx, "MinusSet", [all, node(NodeKind.Curly, type, int(2))], type, NO_POS);
  assert.equal(expressionText(rest), "{1, 3..5}");
  assert.ok(sameConstant(rest, node(NodeKind.Curly, type, int(5), int(4), int(3), int(1))));
  assert.ok(!sameConstant(rest, all));
});

test("a conversion wraps to unsigned, keeps its precision as float32, and is otherwise checked", () => {
  assert.equal(foldConversion(cx, int(300), Types.uint8, NO_POS).value, 44n);
  assert.equal(foldConversion(cx, floatNode(0.1, Types.float, NO_POS), Types.float32, NO_POS).value, 0.1);
  assert.throws(
    () => foldConversion(cx, int(300), Types.int8, NO_POS),
    (error) => error.diagnostic.message === "300 can't be converted to int8",
  );
});

test("an element of a constant array counts from its first index", () => {
  const type = compound(TypeKind.Array, rangeOf(Types.int, 5n, 6n), Types.int);
  const value = node(NodeKind.Bracket, type, int(10), int(20));
  const element = (kind) =>
    node(NodeKind.BracketExpr, Types.int, symNode(symbol("t", kind, type, { value }), NO_POS), int(6));
  assert.equal(constantValue(cx, element(SymKind.Const)).value, 20n);
  assert.equal(constantValue(cx, element(SymKind.Let)), undefined);
});

test("defaults reach through tuples and arrays, and follow the default branch", () => {
  const kind = field("k", Types.bool, { value: int(1, Types.bool) });
  const branches = [[field("a", Types.int, { value: int(1) })], [field("b", Types.int, { value: int(2) })]];
  const option = object("Opt", [variant(kind, ...branches)]);
  const value = defaultValue(cx, tupleOf([Types.string, arrayOf(1, option)]), NO_POS);
  assert.equal(expressionText(value), '("", [Opt(k: true, b: 2)])');
  assert.equal(defaultValue(cx, object("Plain", [field("p", Types.int)]), NO_POS), undefined);
});
