// Which types may stand where, and what the type traits say of them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { arrayOf, compound, tupleOf, typeDescOf, Types } from "../../../src/ir/builtin-types.ts";
import { NO_POS, typeNode } from "../../../src/ir/node.ts";
import { SymFlag } from "../../../src/ir/symbol.ts";
import { TypeKind } from "../../../src/ir/type.ts";
import { typeTrait } from "../../../src/queries/types/traits.ts";
import { castAllowed, hasIllegalRecursion, invalidTypeIn, requiresInit } from "../../../src/queries/types/validity.ts";
import { field, int, nominal, world } from "./world.ts";

const { cx, object, distinct } = world();
const trait = (name, type, ...rest) => typeTrait(cx, name, [typeNode(typeDescOf(type), NO_POS), ...rest], NO_POS);

test("an open array is a parameter's type, unless views are on", () => {
  const open = compound(TypeKind.OpenArray, Types.int);
  assert.equal(invalidTypeIn(cx, open, "param", false), undefined);
  assert.equal(invalidTypeIn(cx, object("Holder", [field("o", open)]), "var", false), open);
  assert.equal(invalidTypeIn(cx, open, "let", true), undefined);
});

test("a cast may not shrink an aggregate, nor turn a string into a number", () => {
  assert.ok(castAllowed(cx, Types.int8, Types.int));
  assert.ok(castAllowed(cx, Types.pointer, compound(TypeKind.OpenArray, Types.int)));
  assert.ok(!castAllowed(cx, Types.pointer, arrayOf(3, Types.int)));
  assert.ok(!castAllowed(cx, Types.int, Types.string));
});

test("a type may hold itself only behind a pointer", () => {
  const holding = (name, wrap) => object(name, [field("next", wrap(nominal(TypeKind.Object, name)))]);
  assert.ok(
    hasIllegalRecursion(
      cx,
      holding("Inline", (self) => tupleOf([self])),
    ),
  );
  assert.ok(
    !hasIllegalRecursion(
      cx,
      holding("Linked", (self) => compound(TypeKind.Ref, self)),
    ),
  );
});

test("a required field takes the default value from the objects that hold it", () => {
  const strict = object("Strict", [field("id", Types.int, { flags: SymFlag.RequiresInit })]);
  assert.ok(requiresInit(cx, object("Owner", [field("strict", strict)])));
  assert.ok(!requiresInit(cx, compound(TypeKind.Seq, strict)));
});

test("traits look through distinct types and fields", () => {
  const inner = distinct("Inner", Types.string);
  const outer = distinct("Outer", inner);
  assert.equal(trait("distinctBase", outer).type.elem, Types.string);
  assert.equal(trait("distinctBase", outer, int(0, Types.bool)).type.elem, inner);
  assert.equal(trait("supportsCopyMem", tupleOf([outer])).value, 0n);
  assert.equal(trait("supportsCopyMem", tupleOf([Types.cstring])).value, 1n);
});
