// Stores that rest on a foundation.
import assert from "node:assert/strict";
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { source, step, stepRule, topic } from "../../src/engine/api.ts";
import { sealAsFoundation } from "../../src/engine/store/seal.ts";
import { file, main, newPath, project, rowCounts } from "./fixture.ts";

const part = step("part");
const shared = topic("shared");
const texts = topic("texts");

const rules = [
  stepRule(main, (cx) => {
    cx.publish(shared, "", cx.read(file, "shared"));
    for (const name of cx.read(file, "parts")) cx.spawn(part, name, undefined);
  }),
  stepRule(part, (cx, name) => cx.publish(texts, name, `${cx.latest(shared, "")} ${cx.read(file, name)} `.repeat(40))),
];

const NAMES = Array.from({ length: 600 }, (_, index) => `p${index}`);
const world = () => ({ shared: "s", parts: [], ...Object.fromEntries(NAMES.map((name) => [name, name])) });
const firstWords = (name) => (reader) => reader.latest(texts, name)?.split(" ").slice(0, 2).join(" ");

/** All parts have run, and have left its tree. */
function newFoundation(changes = {}) {
  const { path, build } = project(rules, { ...world(), ...changes });
  build({ parts: NAMES });
  build({ parts: [] });
  sealAsFoundation({ path, buildId: "test", rules, sources: [], codec: [] });
  return path;
}

test("what comes back from the foundation does not run, and only that is written or polled", () => {
  const [files, polled] = [world(), []];
  const sources = [source(file, (key) => (polled.push(key), files[key]))];
  const { path, build } = project(rules, files, { foundation: newFoundation(), sources });
  assert.deepEqual(build({ parts: ["p7"] }, firstWords("p7")), { ran: ["main:"], seen: "s p7" });
  assert.deepEqual([rowCounts(path).visits, rowCounts(path).blobs], [1, 0]);
  assert.ok(rowCounts(path).steps <= 2);
  assert.deepEqual(build({ p7: "new", p8: "unseen" }, firstWords("p7")), { ran: ["part:p7"], seen: "s new" });
  assert.deepEqual([...new Set(polled)].sort(), ["p7", "parts", "shared"]);
  assert.deepEqual(build({ parts: ["p7", "p8"] }, firstWords("p8")), { ran: ["main:", "part:p8"], seen: "s unseen" });
});

test("the many readers that a list has in the foundation are woken once they are back", () => {
  const { build } = project(rules, world(), { foundation: newFoundation() });
  assert.deepEqual(build({ parts: NAMES.slice(100) }).ran, ["main:"]);
  const { ran, seen } = build({ shared: "t" }, firstWords("p599"));
  assert.deepEqual([ran.length, seen], [501, "t p599"]);
  assert.equal(build({}, (_, engine) => engine.stats.get("part").reused).seen, 500);
});

test("a store rests on an equal foundation as well, and starts again on another or without one", () => {
  const foundation = newPath();
  copyFileSync(newFoundation(), foundation);
  const { build } = project(rules, world(), { foundation });
  build({ parts: ["p1"] });
  copyFileSync(newFoundation(), foundation);
  assert.deepEqual(build({}, firstWords("p1")), { ran: [], seen: "s p1" });
  copyFileSync(newFoundation({ p1: "other" }), foundation);
  assert.deepEqual(build({}, firstWords("p1")), { ran: ["main:", "part:p1"], seen: "s p1" });
  rmSync(foundation);
  assert.deepEqual(build({}, firstWords("p1")), { ran: ["main:", "part:p1"], seen: "s p1" });
});

test("the foundation of another build of the compiler is not used", () => {
  const foundation = newFoundation();
  const { build } = project(rules, world(), { foundation, buildId: "next" });
  assert.deepEqual(build({ parts: ["p1"] }).ran, ["main:", "part:p1"]);
});

test("a damaged foundation costs one notice, and the store does without it", () => {
  for (const damage of [() => Buffer.from("no database ".repeat(999)), (bytes) => bytes.fill(7, 20_000, 200_000)]) {
    const [foundation, notices] = [newFoundation(), []];
    writeFileSync(foundation, damage(readFileSync(foundation)));
    const { build } = project(rules, world(), { foundation, onNotice: (notice) => notices.push(notice) });
    assert.equal(build({ parts: NAMES }, firstWords("p1")).seen, "s p1");
    assert.deepEqual(build().ran, []);
    assert.equal(notices.length, 1, notices.join());
  }
});
