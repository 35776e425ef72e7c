// Types and floats print as Nim prints them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { arrayOf, compound, rangeOf, staticValue, tupleOf, Types } from "../../../src/ir/builtin-types.ts";
import { Type, TypeFlag, TypeKind } from "../../../src/ir/type.ts";
import { floatToString } from "../../../src/queries/types/float-text.ts";
import { typeToString } from "../../../src/queries/types/render.ts";
import { int, nominal, world } from "./world.ts";

test("structural types print in Nim's syntax", () => {
  const traits = { callConv: "closure", noSideEffect: true };
  const kids = [Types.int, compound(TypeKind.Var, Types.string)];
  assert.equal(typeToString(arrayOf(3, Types.int)), "array[0..2, int]");
  assert.equal(typeToString(compound(TypeKind.Set, rangeOf(Types.int, 0n, 3n))), "set[range 0..3(int)]");
  assert.equal(typeToString(tupleOf([Types.int])), "(int,)");
  assert.equal(typeToString(tupleOf([Types.int], ["a"])), "tuple[a: int]");
  assert.equal(
    typeToString(Type.of({ kind: TypeKind.Proc, kids, names: ["s"], traits })),
    "proc (s: var string): int{.closure, noSideEffect.}",
  );
});

test("generic arguments name their module, and values their enum field", () => {
  const { cx, object, enumeration } = world();
  const color = enumeration("Color", { red: 0, blue: 1 });
  const plain = object("Plain");
  const args = [Types.int, plain, compound(TypeKind.Seq, plain), staticValue(color, int(1, color))];
  const box = nominal(TypeKind.Object, "Box", {}, args);
  assert.equal(typeToString(box, { cx }), "Box[system.int, m.Plain, seq[Plain], blue]");
  assert.equal(typeToString(nominal(TypeKind.Object, "Empty", {}, [Types.void])), "Empty[system.void]");
});

test("a ref object prints by its name, and its object apart", () => {
  const target = nominal(TypeKind.Object, "Tree", { flags: TypeFlag.Anonymous });
  assert.equal(typeToString(compound(TypeKind.Ref, target)), "Tree");
  assert.equal(typeToString(target), "Tree:ObjectType");
});

test("floats take the fewest digits, and an exponent when far from one", () => {
  const doubles = [1e16, 1e17, 1e-7, 1.5e-8, -0, 0.1 + 0.2, NaN, -Infinity].map((x) => floatToString(x, false));
  assert.equal(doubles.join(" "), "10000000000000000.0 1e+17 0.0000001 1.5e-8 -0.0 0.30000000000000004 nan -inf");
  assert.equal([0.1, 1e8, 1e9, 1e300].map((x) => floatToString(x, true)).join(" "), "0.1 100000000.0 1e+9 inf");
});
