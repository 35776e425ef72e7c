// The editor passes over errors in the code that it checks again, but never over a fault of the compiler.
import assert from "node:assert/strict";
import { test } from "node:test";
import { emptyNode, NO_POS } from "../../../src/ir/node.ts";
import { asFarAsItGoes } from "../../../src/queries/ide/recheck/observe.ts";
import { nameOf } from "../../../src/queries/sem/lookup.ts";

test("checking again catches a compile error, and nothing else", () => {
  assert.equal(
    asFarAsItGoes(() => nameOf(emptyNode(NO_POS))),
    undefined,
  );
  assert.throws(() => asFarAsItGoes(() => nameOf(undefined as never)), TypeError);
});
