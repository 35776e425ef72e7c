// Mutated programs and config files get a diagnostic with a place, never a crash or a hang.
import assert from "node:assert/strict";
import { test } from "node:test";
import { fuzz } from "./launch.ts";

test("mutated inputs are accepted, or rejected with a message", async () => {
  const { targets, failures } = await fuzz(Number(process.env.NIMQ_TEST_SEED ?? 1), 1200);
  assert.deepEqual(failures, []);
  assert.deepEqual(Object.keys(targets), ["syntax", "config", "checker"]);
  for (const [name, { inputs, rejected }] of Object.entries(targets)) {
    assert.ok(rejected > inputs / 5 && rejected < inputs, `${name} rejected ${rejected} of ${inputs}`);
  }
});
