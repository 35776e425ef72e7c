// Actions have a place in program order.
import assert from "node:assert/strict";
import { test } from "node:test";
import { action, input, source, step, stepRule, topic } from "../../src/engine/api.ts";
import { file, inspect, main, project } from "./fixture.ts";

const output = topic("output");
const part = step("part");
const generate = input("generate");
const outputs = (reader) => reader.facts(output, "");

/** The action copies the file `model` to `generated`, and gives the file `status`. */
function generating(parts, options = {}) {
  const files = { model: 1, generated: 0, status: "ok", runs: 0 };
  const perform = () => {
    Object.assign(files, { generated: files.model, runs: files.runs + 1 });
    return { result: files.status, changesWorld: true };
  };
  const read = (key) => files[key];
  const sources = [
    { ...source(file, read, (key) => `${read(key)}`), isVolatile: true },
    action(generate, perform, () => "pretended"),
  ];
  const rules = [
    stepRule(main, (cx) => parts.forEach((_, index) => cx.spawn(part, `${index}`, undefined))),
    stepRule(part, (cx, index) => cx.publish(output, "", parts[index](cx))),
  ];
  return project(rules, files, { sources, ...options });
}

const reading = (cx) => cx.read(file, "generated");
const acting = (cx) => cx.read(generate, "");

test("steps before an action see the old world, and those after it the new", () => {
  const it = generating([reading, acting, reading]);
  assert.deepEqual(it.build({}, outputs).seen, [0, "ok", 1]);
  assert.deepEqual(it.build({ model: 2 }, outputs), { ran: ["part:0", "part:2"], seen: [1, "ok", 2] });
  assert.deepEqual(it.build({}, outputs), { ran: ["part:0"], seen: [2, "ok", 2] });
});

test("an action that gives what it gave loads no rule, but is performed", () => {
  const it = generating([acting, reading]);
  it.build();
  const engine = it.open({ rules: assert.fail });
  engine.build(main, "", undefined);
  engine.close();
  assert.equal(it.files.runs, 2);
});

test("a step that runs after its replay has acted neither acts again nor misses the old world", () => {
  const it = generating([(cx) => [reading(cx), acting(cx), reading(cx)]]);
  it.build();
  it.build();
  assert.deepEqual(it.build({ model: 2, status: "other" }, outputs).seen, [[1, "other", 2]]);
  assert.equal(it.files.runs, 3);
});

test("neither verifying nor inspecting acts", () => {
  const it = generating([reading, acting, reading], { verify: true });
  const look = (_, engine) => engine.inspect((inspector) => inspector.at("part:1", "before", acting));
  assert.deepEqual([it.build({}, look).seen, it.files.runs], ["pretended", 1]);
});

test("an engine that rests holds no log back, and catches up with what others have built", () => {
  const it = generating([reading]);
  const idle = it.open();
  idle.build(main, "", undefined);
  idle.rest();
  it.build({ generated: 5 });
  const [{ busy }] = inspect(it.path, (db) => (db.pragma("busy_timeout = 0"), db.pragma("wal_checkpoint(TRUNCATE)")));
  assert.deepEqual([busy, outputs(idle.reader)], [0, [5]]);
  idle.close();
});
