// The catalog's map leaves nothing out.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { docRules } from "../../src/queries/doc/rules.ts";
import { allRules } from "../support/rules.ts";
import { ROOT } from "../support/nimq.ts";

test("the map at the head of the catalog names every step and query", () => {
  const [map] = readFileSync(join(ROOT, "src/queries/catalog.ts"), "utf8").split("\nimport ");
  const named = new Set(map.match(/\w+/g));
  const stored = [...allRules, ...docRules].filter(({ of }) => of.kind === "step" || of.kind === "query");
  assert.deepEqual(
    stored.map(({ of }) => of.name).filter((name) => !named.has(name)),
    [],
  );
});
