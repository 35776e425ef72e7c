// Every module of the standard library parses.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parseFile } from "../../../src/queries/syntax/index.ts";
import { LIB } from "../../support/nimq.ts";

test("every module of the standard library parses without an error", () => {
  const files = readdirSync(LIB, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".nim"));
  assert.ok(files.length > 250, `found only ${files.length} modules in ${LIB}`);
  const errors = files.flatMap((file) => parseFile(file, readFileSync(join(LIB, file), "latin1")).diagnostics);
  assert.deepEqual(
    errors.filter(({ severity }) => severity === "error"),
    [],
  );
});
