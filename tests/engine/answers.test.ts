// Questions: what tools ask between builds is stored, and holds until something that it looked at changes.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { MOST_ANSWERS } from "../../src/engine/build/answers.ts";
import { action, query, queryRule, question, source, stepId, stepRule, topic } from "../../src/engine/api.ts";
import { openEngine } from "../../src/engine/index.ts";
import { runs } from "../support/random.ts";
import { file, main, project } from "./fixture.ts";
import * as program from "./random-program.ts";

const asked = question("asked");

test("after any edits, a stored answer is what finding it afresh gives", () => {
  const questions = fc.array(fc.tuple(fc.nat(2), fc.constantFrom("before", "after"), program.explorations), {
    minLength: 4,
  });
  let reused = 0;
  const holds = (original, edits, all) => {
    let world = original;
    const read = (key) => world[key];
    const resultOf = (key) => world[key.split(" ")[0]];
    const perform = (key) => ({ result: resultOf(key), changesWorld: false });
    const sources = [
      source(program.code, read),
      source(program.variable, read),
      action(program.assign, perform, resultOf),
    ];
    const engine = openEngine({ path: undefined, buildId: "test", rules: program.rules, sources, codec: [] });
    for (const edit of [{ revert: true }, ...edits]) {
      world = program.edited(world, original, edit);
      engine.build(program.task, "0", 0);
      all.forEach(([index, side, operations], key) => {
        const find = (inspector) => {
          const step = inspector.writersOf(program.results, "").at(-index) ?? stepId(program.task, "0");
          return inspector.at(step, side, (cx) => program.explore(cx, operations));
        };
        const logged = engine.log.length;
        assert.equal(
          engine.inspect((inspector) => inspector.answer(asked, `${key}`, undefined, find)),
          engine.inspect(find),
        );
        reused += Number(engine.log.length === logged);
      });
    }
    engine.close();
  };
  fc.assert(fc.property(program.worlds, fc.array(program.edits, { minLength: 6 }), questions, holds), runs(100));
  assert.ok(reused > 0);
});

test("another process reuses an answer, unless its argument or the compiler differs, and only the newest are kept", () => {
  const words = topic("words");
  const it = project([stepRule(main, (cx) => cx.publish(words, "", cx.read(file, "text")))], { text: "a" });
  let runs = 0;
  const find = (inspector) => (runs++, inspector.at(stepId(main, ""), "after", (cx) => cx.latest(words, "")));
  const ask = (engine, argument, key = "") =>
    engine.inspect((inspector) => inspector.answer(asked, key, argument, find));
  const inNewProcess = (edits, argument) => [it.build(edits, (_, engine) => ask(engine, argument)).seen, runs];
  assert.deepEqual(inNewProcess({}, 1), ["a", 1]);
  assert.deepEqual(inNewProcess({}, 1), ["a", 1]);
  assert.deepEqual(inNewProcess({}, 2), ["a", 2]);
  assert.deepEqual(inNewProcess({ text: "b" }, 2), ["b", 3]);

  const engine = it.open({ buildId: "other" });
  engine.build(main, "", undefined);
  assert.deepEqual([ask(engine, 2), runs], ["b", 4]);
  engine.close();

  const inMemory = it.open({ path: undefined });
  inMemory.build(main, "", undefined);
  for (let key = 0; key <= MOST_ANSWERS; key++) ask(inMemory, 0, `${key}`);
  const { ran, reused } = (inMemory.build(main, "", undefined), inMemory.stats.get(asked.name));
  assert.deepEqual([ran, reused], [0, MOST_ANSWERS]);
  inMemory.close();
});

test("a tool gets a query's stored result only for the argument that it ran with", () => {
  const shout = query("shout");
  const rules = [
    stepRule(main, (cx) => void cx.ask(shout, "", cx.read(file, "text"))),
    queryRule(shout, (_cx, _key, text) => text.toUpperCase()),
  ];
  const it = project(rules, { text: "a" });
  it.build();
  const look = (_, engine) =>
    engine.inspect((inspector) => ["a", "b"].map((text) => inspector.resultOf(shout, "", text)));
  assert.deepEqual(it.build({}, look), { ran: [], seen: ["A", undefined] });
});
