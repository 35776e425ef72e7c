// A resident compiler keeps no type that nothing holds.
import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { releaseTypes, Type, TypeKind } from "../../src/ir/type.ts";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc") as () => void;

const tupleOf = (field: number): Type => Type.of({ kind: TypeKind.Tuple, names: [`field${field}`] });

test("released types are collected, and one that is still held stays the only one of its kind", async () => {
  const held = tupleOf(-1);
  const passing = Array.from({ length: 5000 }, (_, field) => new WeakRef(tupleOf(field)));
  releaseTypes();
  // A weak reference holds its target until the task ends.
  await setImmediate();
  collectGarbage();
  assert.equal(passing.filter((type) => type.deref()).length, 0);
  assert.equal(tupleOf(-1), held);
});
