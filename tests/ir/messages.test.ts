// The catalogue of messages in src/ir/messages.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { Message, MessageSeverity } from "../../src/ir/messages/catalogue.ts";
import { HINTS, WARNINGS } from "../../src/queries/modules/config/vocabulary.ts";

type Constructor = (...details: unknown[]) => Message;

const FOLDER = join(import.meta.dirname, "../../src/ir/messages");

/** Each table's entries, as a message that was built from the entry. */
async function catalogued(): Promise<Message[]> {
  const files = readdirSync(FOLDER).filter((name) => name !== "catalogue.ts");
  const modules: object[] = await Promise.all(files.map((name) => import(join(FOLDER, name))));
  const entries = modules.flatMap(Object.values).flatMap<Constructor | Record<string, Constructor>>(Object.values);
  return entries.map((entry) => {
    const construct = typeof entry === "function" ? entry : Object.values(entry)[0];
    return construct([], [], [], []);
  });
}

const messages = await catalogued();
const codesOf = (severity: MessageSeverity): string[] =>
  messages.filter((message) => message.severity === severity).map(({ code }) => code);

test("no two tables declare one code", () => {
  for (const codes of [codesOf("error"), codesOf("warning"), codesOf("hint")]) {
    assert.ok(codes.length > 0);
    assert.deepEqual(
      codes.filter((code, index) => codes.indexOf(code) !== index),
      [],
    );
  }
});

test("options and pragmas can name every warning and hint", () => {
  assert.deepEqual(
    codesOf("warning").filter((code) => !WARNINGS.includes(code)),
    [],
  );
  assert.deepEqual(
    codesOf("hint").filter((code) => !HINTS.includes(code)),
    [],
  );
});

// A warning or hint that is made an error keeps its code.
test("an error shares its code with a note only where both mean the same", () => {
  const notes = [...codesOf("warning"), ...codesOf("hint")];
  assert.deepEqual(
    codesOf("error").filter((code) => notes.includes(code)),
    ["User"],
  );
});
