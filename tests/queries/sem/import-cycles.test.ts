// The checker's files form layers. A call from a lower layer to a higher one goes through src/queries/sem/recursion.ts.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { test } from "node:test";

const CHECKER = resolve(import.meta.dirname, "../../../src/queries/sem");

/** Calls, and the dots, subscripts and assignments that may stand for one. */
const LARGEST_CYCLE = 8;

/** An `import type` is left out: it calls nothing. */
function importsOf(file: string): string[] {
  const text = readFileSync(join(CHECKER, file), "utf8");
  const paths = [...text.matchAll(/^(?:import|export) \{[^}]*\} from "(\.[^"]*)"/gm)];
  return paths.map(([, path]) => join(dirname(file), path)).filter((path) => !path.startsWith(".."));
}

test(`no import cycle in the checker spans more than ${LARGEST_CYCLE} files`, () => {
  const files = readdirSync(CHECKER, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".ts"));
  const imports = new Map(files.map((file) => [file, importsOf(file)]));
  const reachedFrom = (start: string): Set<string> => {
    const reached = new Set([start]);
    for (const file of reached) for (const next of imports.get(file)!) reached.add(next);
    return reached;
  };
  const reach = new Map(files.map((file) => [file, reachedFrom(file)]));
  assert.ok(reach.get("rules.ts")!.size > files.length / 2, "the imports were not found");
  for (const file of files) {
    const cycle = [...reach.get(file)!].filter((other) => reach.get(other)!.has(file));
    assert.ok(cycle.length <= LARGEST_CYCLE, `these files import each other:\n${cycle.sort().join("\n")}`);
  }
});
