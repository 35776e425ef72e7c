// Checks every tests/messages/**/t*.nim. A line that ends in `#! Error: text` (or Warning, or Hint) must get such a
// message, and no other line may get an error. `# flags: ...` on the first line gives options, and
// `# exact notes` also forbids unmarked warnings and hints.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { test } from "node:test";
import { execute, NIMQ, temporaryFolder } from "./support/nimq.ts";

const FOLDER = join(import.meta.dirname, "messages");
const MESSAGE = /^.*?([^/\n]+)\((\d+), \d+\) (Error|Warning|Hint): (.*)$/gm;
const cache = temporaryFolder();

const markersOf = (source: string) =>
  source.split("\n").flatMap((text, index) => {
    const [, severity, part] = /#! (Error|Warning|Hint): (.*)$/.exec(text) ?? [];
    return severity ? [{ line: index + 1, severity, part }] : [];
  });

const names = readdirSync(FOLDER, { recursive: true, encoding: "utf8" });
for (const name of names.filter((name) => /(^|\/)t[^/]*\.nim$/.test(name)).sort()) {
  test(`messages of ${name}`, async () => {
    const file = join(FOLDER, name);
    const source = readFileSync(file, "utf8");
    const flags = /^# flags: (.*)/.exec(source)?.[1].split(" ") ?? [];
    const { output } = await execute(NIMQ, ["check", `--nimcache:${cache}`, ...flags, file], { cwd: dirname(file) });
    assert.doesNotMatch(output, /internal error|not implemented in nimq/);
    const found = [...output.matchAll(MESSAGE)].map(([whole, where, line, severity, text]) => ({
      whole,
      line: where === basename(file) ? Number(line) : 0,
      severity,
      text,
    }));
    const markers = markersOf(source);
    assert.ok(markers.length > 0, "the file expects nothing");
    const missing = markers.filter(
      ({ line, severity, part }) =>
        !found.some((got) => got.line === line && got.severity === severity && got.text.includes(part)),
    );
    assert.deepEqual(missing, [], output);
    const isMarked = (line: number, severity: string) =>
      markers.some((mark) => mark.line === line && mark.severity === severity);
    const isExact = /^# exact notes$/m.test(source);
    const unexpected = found.filter(
      ({ severity, line }) => (isExact || severity === "Error") && !isMarked(line, severity),
    );
    assert.deepEqual(
      unexpected.map(({ whole }) => whole),
      [],
    );
  });
}
