// What runs after an edit, across restarts.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as api from "../../src/engine/api.ts";
import { file, main, project } from "./fixture.ts";

const { probeRule, queryRule, stepId, stepRule } = api;
const item = api.step("item");
const group = api.step("group");
const names = api.topic("names");
const output = api.topic("output");
const instance = api.query("instance");
const isLong = api.probe("isLong");

/** `main` lists its children; an item's text is commands separated by spaces. */
function perform(cx, key) {
  for (const command of (cx.read(file, key) ?? "").split(" ")) {
    const [verb, name, value] = command.split(",");
    if (verb === "spawn") cx.spawn(item, name, value);
    if (verb === "def") cx.publish(names, name, value);
    if (verb === "use") cx.publish(output, key, cx.latest(names, name));
    if (verb === "upTo") cx.publish(output, key, cx.facts(names, name, stepId(item, value)));
    if (verb === "probe") cx.publish(output, key, cx.probe(isLong, name));
    if (verb === "ask") cx.publish(output, key, cx.ask(instance, name, value));
    if (verb === "claim" && !cx.latest(names, `claimed ${name}`)) cx.ask(instance, name, "claim");
    if (verb === "stop") cx.stop();
  }
}

const rules = [
  stepRule(main, (cx) => perform(cx, "main")),
  stepRule(item, perform),
  probeRule(isLong, (cx, name) => (cx.latest(names, name) ?? "").length > 3),
  queryRule(instance, (cx, name, how) => {
    if (how === "claim") cx.publish(names, `claimed ${name}`, cx.latest(names, name));
    return cx.latest(names, name).length;
  }),
];

function built(files) {
  const it = project(rules, files);
  it.build();
  return it;
}

const ABC = "spawn,a spawn,b spawn,c";

test("an unchanged project runs nothing, and needs no rules", () => {
  const engine = built({ main: ABC, a: "def,x,1", b: "use,x" }).open({ rules: () => assert.fail("rules loaded") });
  engine.build(main, "", undefined);
  assert.deepEqual(engine.log, []);
  assert.equal(engine.reader.latest(output, "b"), "1");
  engine.close();
});

test("a changed fact reaches its later readers, and no others", () => {
  const it = built({ main: `spawn,z ${ABC}`, z: "use,x", a: "def,x,1 def,y,1", b: "use,x", c: "use,y" });
  assert.deepEqual(it.build({ a: "def,x,2 def,y,1" }).ran, ["item:a", "item:b"]);
});

test("a name that was missing wakes its reader when it appears, and again when it goes", () => {
  const it = built({ main: ABC, c: "use,x" });
  const look = (reader) => reader.latest(output, "c");
  assert.deepEqual(it.build({ b: "def,x,1" }, look), { ran: ["item:b", "item:c"], seen: "1" });
  assert.deepEqual(it.build({ main: "spawn,a spawn,c" }, look), { ran: ["main:", "item:c"], seen: undefined });
});

test("a reader of the latest fact does not depend on earlier ones", () => {
  const it = built({ main: ABC, a: "def,x,1", b: "def,x,2", c: "use,x" });
  assert.deepEqual(it.build({ a: "def,x,3" }).ran, ["item:a"]);
});

test("a probe or query that gives the same answer spares its caller", () => {
  const it = built({ main: ABC, a: "def,x,1", b: "probe,x", c: "ask,x" });
  assert.deepEqual(it.build({ a: "def,x,2" }).ran, ["item:a", "instance:x"]);
  assert.deepEqual(it.build({ a: "def,x,long" }).ran, ["item:a", "item:b", "instance:x", "item:c"]);
});

test("a new child runs alone, and a changed argument runs only that child", () => {
  const it = built({ main: ABC, b: "spawn,inner" });
  assert.deepEqual(it.build({ main: "spawn,a spawn,new spawn,b spawn,c" }).ran, ["main:", "item:new"]);
  assert.deepEqual(it.build({ main: "spawn,a spawn,new spawn,b,1 spawn,c" }).ran, ["main:", "item:b"]);
});

test("a subtree that moves either way, or comes back, is replayed and not run", () => {
  const it = built({ main: ABC, b: "spawn,m", m: "spawn,n", n: "def,x,1" });
  assert.deepEqual(it.build({ a: "spawn,m", b: "" }).ran, ["item:a", "item:b"]);
  assert.deepEqual(it.build({ a: "", c: "spawn,m" }).ran, ["item:a", "item:c"]);
  assert.deepEqual(it.build({ main: "spawn,c spawn,a spawn,b" }).ran, ["main:"]);
  const look = (reader) => reader.facts(names, "x");
  assert.deepEqual(it.build({ c: "" }, look), { ran: ["item:c"], seen: [] });
  assert.deepEqual(it.build({ c: "spawn,m" }, look), { ran: ["item:c"], seen: ["1"] });
});

test("when a home stops asking, the next asker replays the stored query", () => {
  const it = built({ main: ABC, a: "def,x,1", b: "claim,x", c: "claim,x" });
  const after = it.build({ b: "" }, (reader) => reader.facts(names, "claimed x"));
  assert.deepEqual(after, { ran: ["item:b", "item:c"], seen: ["1"] });
});

test("a bounded read follows the step that bounds it", () => {
  const it = built({ main: ABC, a: "def,x,1", c: "upTo,x,b" });
  const after = it.build({ main: "spawn,b spawn,a spawn,c" }, (reader) => reader.latest(output, "c"));
  assert.deepEqual(after, { ran: ["main:", "item:c"], seen: [] });
});

test("stopping hides later steps, and going on visits only those that changed meanwhile", () => {
  const it = built({ main: `${ABC} spawn,d`, a: "def,x,1", c: "use,x", d: "def,y,1" });
  const look = (reader, { stats }) => [reader.latest(names, "y"), stats.get("item").replayed];
  assert.deepEqual(it.build({ a: "def,x,2", b: "stop" }, look), { ran: ["item:a", "item:b"], seen: [undefined, 0] });
  assert.deepEqual(it.build({}, look), { ran: [], seen: [undefined, 0] });
  assert.deepEqual(it.build({ b: "" }, look), { ran: ["item:b", "item:c"], seen: ["1", 0] });
});

test("a gap between two siblings takes any number of insertions", () => {
  const it = built({ main: "spawn,first spawn,last", first: "def,x,first", last: "def,x,last" });
  const engine = it.open();
  const order = ["first", "last"];
  for (let i = 0; i < 130; i++) {
    order.splice(1, 0, `n${i}`);
    Object.assign(it.files, { [`n${i}`]: `def,x,n${i}`, main: order.map((name) => `spawn,${name}`).join(" ") });
    engine.build(main, "", undefined);
    assert.deepEqual(engine.stats.get("item"), { ran: 1, reused: order.length - 1, replayed: 0 });
    assert.deepEqual(engine.reader.facts(names, "x"), order);
  }
  engine.close();
});

test("an edit in a deep tree with thousands of readers reaches them all, and only them", () => {
  const it = project(
    [
      ...rules.slice(1),
      stepRule(main, (cx) => cx.spawn(group, "0", 0)),
      stepRule(group, (cx, _, depth) => {
        for (let i = 0; i < 10; i++) cx.spawn(item, `${depth}.${i}`, undefined);
        if (depth < 499) cx.spawn(group, `${depth + 1}`, depth + 1);
      }),
    ],
    { "0.0": "def,x,1" },
  );
  for (let depth = 1; depth < 500; depth++) for (let i = 0; i < 9; i++) it.files[`${depth}.${i}`] = "use,x";
  it.build();
  assert.deepEqual(it.build({ "400.0": "" }).ran, ["item:400.0"]);
  assert.equal(it.build({ "250.9": "def,x,2" }).ran.length, 1 + 249 * 9 - 1);
});

test("a repeated read is checked again when a query between the two starts to affect it", () => {
  const choose = api.probe("choose");
  const it = project(
    [
      probeRule(choose, (cx) => cx.latest(names, cx.read(file, "name")) ?? "none"),
      stepRule(main, (cx) => {
        const before = cx.probe(choose, "");
        cx.publish(names, "y", "set");
        cx.publish(output, "", [before, cx.probe(choose, "")]);
      }),
    ],
    { name: "x" },
  );
  it.build();
  assert.deepEqual(it.build({ name: "y" }, (reader) => reader.latest(output, "")).seen, ["none", "set"]);
});

test("a query that was asked twice publishes twice once it starts to publish", () => {
  const it = project([
    queryRule(instance, (cx) => void (cx.read(file, "loud") && cx.publish(output, "", "hello"))),
    stepRule(main, (cx) => void [cx.ask(instance, "", 0), cx.ask(instance, "", 0)]),
  ]);
  it.build();
  assert.deepEqual(it.build({ loud: "yes" }, (reader) => reader.facts(output, "")).seen, ["hello", "hello"]);
});

test("the log leads from what ran back to the edit", () => {
  const it = built({ main: ABC, a: "def,x,1", b: "use,x" });
  const { seen } = it.build({ a: "def,x,2" }, (_, engine) => engine.log.at(-1));
  const edit = { kind: "input", name: "file", key: "a" };
  assert.deepEqual(seen.cause, { kind: "fact", name: "names", key: "x", by: "item:a", cause: edit });
});

test("the host hears of new facts only", () => {
  const heard = [];
  const it = project(
    rules,
    { main: "def,x,1 def,y,1" },
    { onPublish: (...fact) => heard.push(fact.slice(0, 3).join()) },
  );
  it.build();
  it.build({ main: "def,x,1 def,y,2" });
  assert.deepEqual(heard, ["names,x,1", "names,y,1", "names,y,2"]);
});
