// The database: other builds and schemas, damage, abandoned builds, growth and several writers.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { Deferred, query, queryRule, step, stepRule, topic } from "../../src/engine/api.ts";
import { migrate, readMigrations, SCHEMA_VERSION } from "../../src/engine/store/database.ts";
import { VerifyError } from "../../src/engine/index.ts";
import { RETAINED_GENERATIONS } from "../../src/engine/store/store.ts";
import { file, inspect, main, newPath, project, rowCounts } from "./fixture.ts";

const word = step("word");
const shout = query("shout");
const output = topic("output");

const rules = [
  stepRule(main, (cx) =>
    cx
      .read(file, "text")
      .split(" ")
      .forEach((key) => cx.spawn(word, key, undefined)),
  ),
  stepRule(word, (cx, key) => {
    try {
      cx.publish(output, "", cx.ask(shout, key, undefined));
    } catch {
      cx.publish(output, "", { word: "swallowed" });
    }
  }),
  queryRule(shout, (_, key) => ({ word: key.toUpperCase().padEnd(100), echo: Deferred.of(key.repeat(500)) })),
];

const words = (reader) => reader.facts(output, "").map((fact) => fact.word.trim());
const EVERYTHING = ["main:", "word:a", "shout:a", "word:b", "shout:b"];

function built() {
  const notices = [];
  const it = project(rules, { text: "a b" }, { onNotice: (notice) => notices.push(notice) });
  it.build();
  return { it, notices };
}

test("the schema version is the number of migrations", () => {
  assert.equal(readMigrations().length, SCHEMA_VERSION);
});

test("a migration keeps the rows, and one that fails changes nothing", () => {
  const { it } = built();
  const before = rowCounts(it.path);
  inspect(it.path, (db) => {
    const next = [...readMigrations(), "CREATE TABLE extra (x)"];
    assert.throws(() => migrate(db, [...next, "not SQL"]), /syntax error/);
    assert.equal(db.pragma("user_version", { simple: true }), SCHEMA_VERSION);
    migrate(db, next);
    assert.equal(db.pragma("user_version", { simple: true }), SCHEMA_VERSION + 1);
  });
  assert.deepEqual(rowCounts(it.path), before);
});

test("a store with a newer schema is left intact, and builds are cached beside it", () => {
  const { it } = built();
  inspect(it.path, (db) => db.pragma(`user_version = ${SCHEMA_VERSION + 1}`));
  const bytes = readFileSync(it.path);
  assert.deepEqual(it.build({}, words), { ran: EVERYTHING, seen: ["A", "B"] });
  assert.deepEqual(it.build().ran, []);
  assert.ok(readFileSync(it.path).equals(bytes));
});

test("notes last, until another build of the compiler drops them with the results", () => {
  const { it } = built();
  it.build({}, (_, { meta }) => meta.set("linked", "it's done"));
  assert.equal(it.build({}, (_, { meta }) => meta.get("linked")).seen, "it's done");
  const before = rowCounts(it.path);
  const engine = it.open({ buildId: "other" });
  engine.build(main, "", undefined);
  assert.deepEqual([engine.log.length, engine.meta.get("linked")], [EVERYTHING.length, undefined]);
  engine.close();
  assert.deepEqual(rowCounts(it.path), before);
});

const runSql = (sql) => (path) => inspect(path, (db) => db.exec(sql));
const damages = {
  "overwritten file": (path) => writeFileSync(path, "not a database ".repeat(500)),
  "truncated file": (path) => truncateSync(path, 10_000),
  "missing table": runSql("DROP TABLE visits"),
  "missing value": runSql("DELETE FROM blobs"),
  "missing step": runSql("DELETE FROM steps WHERE id = 2"),
  "altered list": runSql("UPDATE slots SET data = CAST(data || 'x' AS BLOB) WHERE polled = 0"),
};

for (const [name, damage] of Object.entries(damages)) {
  test(`a damaged store is replaced, with one notice: ${name}`, () => {
    const { it, notices } = built();
    damage(it.path);
    assert.deepEqual(it.build({ text: "c b a" }, words).seen, ["C", "B", "A"]);
    assert.deepEqual(it.build().ran, []);
    assert.equal(notices.length, 1);
    assert.match(notices[0], /was damaged/);
  });
}

test("a cache that cannot be opened gives way to memory", () => {
  const notices = [];
  const path = join(newPath(), "missing", "store.db");
  const it = project(rules, { text: "a b" }, { path, onNotice: (notice) => notices.push(notice) });
  assert.deepEqual(it.build({}, words).seen, ["A", "B"]);
  assert.match(notices.join(), /cannot be used/);
});

test("a build that the host abandons leaves nothing behind, though a rule catches the exception", () => {
  const { it } = built();
  let cancel = true;
  const engine = it.open({ onRun: (name) => assert.ok(!cancel || name !== "shout", "cancelled") });
  it.files.text = "b c";
  assert.throws(() => engine.build(main, "", undefined), /cancelled/);
  assert.deepEqual(it.build({ text: "a b" }).ran, []);
  [cancel, it.files.text] = [false, "b c"];
  engine.build(main, "", undefined);
  assert.deepEqual(words(engine.reader), ["B", "C"]);
  engine.close();
});

test("spawning a key twice is an error", () => {
  assert.throws(() => built().it.build({ text: "a b a" }), /word:a was spawned twice/);
});

test("verification finds a rule that reads the world behind the engine's back", () => {
  let secret = 1;
  const it = project([stepRule(main, (cx) => cx.publish(output, "key", secret))], {}, { verify: true });
  it.build();
  secret = 2;
  assert.throws(
    () => it.build(),
    (error) => error instanceof VerifyError && /output:key \(from main:\)/.test(error.message),
  );
});

test("the store stops growing over repeated edits", () => {
  const { it } = built();
  const sizeAfter = (from, count) => {
    for (let edit = from; edit < from + count; edit++) it.build({ text: `a word${edit} b` });
    return { rows: rowCounts(it.path), bytes: statSync(it.path).size };
  };
  const early = sizeAfter(100, 2 * RETAINED_GENERATIONS);
  const late = sizeAfter(200, 100);
  assert.deepEqual(late.rows, early.rows);
  assert.ok(late.bytes < early.bytes * 1.25);
});

test("an engine keeps seeing its own build while another writes, and then catches up", () => {
  const { it } = built();
  const engine = it.open();
  engine.build(main, "", undefined);
  for (let edit = 0; edit <= RETAINED_GENERATIONS + 1; edit++) it.build({ text: `x${edit}` });
  assert.equal(engine.reader.latest(output, "").echo.get(), "b".repeat(500));
  engine.meta.set("note", "written");
  it.files.text = "y";
  engine.build(main, "", undefined);
  assert.deepEqual([words(engine.reader), engine.meta.get("note")], [["Y"], "written"]);
  engine.close();
});

test("processes that build on one new cache at once all get their own results", async () => {
  const path = newPath();
  const script = join(import.meta.dirname, "contender.ts");
  const run = (name) => promisify(execFile)(process.execPath, ["--import", "tsx", script, path, name]);
  const results = await Promise.all(["p", "q", "r"].map(run));
  assert.deepEqual(
    results.map(({ stdout }) => stdout),
    ["p 40\n", "q 40\n", "r 40\n"],
  );
});

test("a small store takes a large program, and what it held is still found", () => {
  const { it } = built();
  const many = Array.from({ length: 6000 }, (_, i) => `w${i}`).join(" ");
  const { ran, seen } = it.build({ text: `${many} a b` }, words);
  assert.deepEqual([ran.length, seen.slice(-3)], [1 + 2 * 6000, ["W5999", "A", "B"]]);
  assert.deepEqual(it.build({ text: `b ${many} a` }).ran, ["main:"]);
});
