// Sizes and offsets are those that C gives the generated types.
import assert from "node:assert/strict";
import { test } from "node:test";
import { compound, rangeOf, Types } from "../../../src/ir/builtin-types.ts";
import { TypeFlag, TypeKind } from "../../../src/ir/type.ts";
import { offsetOfField, sizeAndAlign } from "../../../src/queries/types/size.ts";
import { field, variant, world } from "./world.ts";

const { cx, object, enumeration } = world();

test("a child's fields start after its parent's padding", () => {
  const parent = object("Parent", [field("c", Types.char)], { flags: TypeFlag.Inheritable });
  const d = field("d", Types.char);
  const child = object("Child", [d], { base: parent });
  assert.deepEqual(sizeAndAlign(cx, child), { size: 24, align: 8 });
  assert.equal(offsetOfField(cx, child, d.field), 16);
});

test("a variant's branches overlap, and packing drops all padding", () => {
  const members = [
    field("a", Types.char),
    variant(field("k", Types.bool), [field("x", Types.int32)], [field("y", Types.int64)]),
  ];
  assert.deepEqual(sizeAndAlign(cx, object("Loose", members)), { size: 16, align: 8 });
  assert.deepEqual(sizeAndAlign(cx, object("Tight", members, { flags: TypeFlag.Packed })), { size: 10, align: 1 });
});

test("packing covers the type pointer and the parent, but not a child", () => {
  const packed = object("Packed", [field("a", Types.int8)], { flags: TypeFlag.Packed | TypeFlag.Inheritable });
  const loose = object("Root", [field("a", Types.int8)], { flags: TypeFlag.Inheritable });
  const b = field("b", Types.int32);
  const types = [
    packed,
    object("OfPacked", [b], { base: packed }),
    object("OfRoot", [b], { base: loose, flags: TypeFlag.Packed }),
  ];
  assert.deepEqual(
    types.map((type) => sizeAndAlign(cx, type)),
    [
      { size: 9, align: 1 },
      { size: 16, align: 4 },
      { size: 20, align: 1 },
    ],
  );
  assert.equal(offsetOfField(cx, types[1], b.field), 12);
});

test("enums and sets take the least room that holds them", () => {
  const enums = [255, 256, 65536, -1].map((last) => enumeration(`E${last}`, { last }));
  const sets = [7n, 8n, 32n, 64n].map((last) => compound(TypeKind.Set, rangeOf(Types.int, 0n, last)));
  assert.deepEqual(
    [...enums, ...sets].map((type) => sizeAndAlign(cx, type).size),
    [1, 2, 4, 4, 1, 2, 8, 9],
  );
});

test("only C knows the size of an imported object or a bit field", () => {
  assert.equal(sizeAndAlign(cx, object("File", [], { external: { imported: true } })), undefined);
  assert.equal(sizeAndAlign(cx, object("Bits", [field("b", Types.int, { notes: { bitSize: 1 } })])), undefined);
});
