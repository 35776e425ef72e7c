// Generated programs print what the manual says, at run time under ASan, with `-d:danger`, as JavaScript and at compile time.
import assert from "node:assert/strict";
import { test } from "node:test";
import { runs } from "../../support/random.ts";
import { compare } from "./campaign.ts";
import { OWN_WAYS, sourceOf } from "./ways.ts";

test("generated programs print what the manual says, and destroy each value once", async () => {
  const { seed, numRuns } = runs(30);
  const [first] = await compare(OWN_WAYS, seed, numRuns);
  if (first) assert.equal(first.actual, first.expected, `${first.way.name}:\n${sourceOf([first.program])}`);
});
