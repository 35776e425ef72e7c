// After any edits and restarts, a build gives what running the program from nothing gives.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import fc from "fast-check";
import { action, source, stepId, stepRule } from "../../src/engine/api.ts";
import { surveyStretches } from "../../src/engine/build/survey.ts";
import { openEngine } from "../../src/engine/index.ts";
import { sealAsFoundation } from "../../src/engine/store/seal.ts";
import { RETAINED_GENERATIONS } from "../../src/engine/store/store.ts";
import { runs } from "../support/random.ts";
import { main, newPath, rowCounts, takenStretches } from "./fixture.ts";
import { buildNaively } from "./naive.ts";
import * as program from "./random-program.ts";

function outcome(ask) {
  try {
    return ask();
  } catch (error) {
    return error.message;
  }
}

function observe(reader) {
  const keys = (count) => Array.from({ length: count }, (_, key) => `${key}`);
  return {
    results: reader.facts(program.results, ""),
    notes: keys(program.KEYS).map((key) => reader.facts(program.notes, key).map(program.plain)),
    bounded: keys(program.TASKS).map((key) => reader.facts(program.notes, "0", stepId(program.task, key)).length),
    views: keys(program.VIEWS).map((key) => outcome(() => reader.probe(program.view, key))),
  };
}

/** Reads and publishes at the place of each step, which must leave no trace. */
function meddle(inspector) {
  for (const step of inspector.writersOf(program.results, "")) {
    const [before, after] = ["before", "after"].map((side) =>
      inspector.at(step, side, (cx) => {
        const seen = observe(cx).results.length;
        cx.publish(program.results, "", "stray");
        return seen;
      }),
    );
    assert.ok(after >= before + inspector.writtenBy(step, program.results).length);
  }
}

const histories = (maxLength) =>
  fc.array(
    fc.record({
      changes: fc.array(program.edits, { maxLength: 3 }),
      restart: fc.boolean(),
      last: fc.option(fc.nat(program.TASKS - 1), { freq: 2 }),
      visits: fc.option(fc.nat(6), { freq: 2 }),
    }),
    {
      maxLength,
      size: "max",
    },
  );

/** The sources of a world that actions change, and that notes them. */
function machineOf(world) {
  const machine = { world, performed: [] };
  const stamped = (of) =>
    source(
      of,
      (key) => machine.world[key],
      (key) => (key === "0" ? undefined : JSON.stringify(machine.world[key])),
    );
  const perform = (key) => {
    const [name, value] = key.split(" ");
    const before = machine.world;
    machine.world = { ...before, [name]: Number(value) };
    machine.performed.push(key);
    return { result: before[(name + 1) % program.VARIABLES] % 2, changesWorld: before[name] !== Number(value) };
  };
  const sources = [
    stamped(program.code),
    { ...stamped(program.variable), isVolatile: true },
    action(program.assign, perform, assert.fail),
  ];
  return Object.assign(machine, { sources });
}

/** Builds after each set of changes, and leaves the engine to `finish`. */
function follow(path, original, history, finish = () => undefined, foundation = undefined) {
  const machine = machineOf(original);
  const { sources } = machine;
  const rules = [...program.rules, stepRule(main, () => undefined)];
  let visitsLeft = Infinity;
  const verify = history.length % 4 === 0;
  const shouldPause = () => visitsLeft-- <= 0;
  const open = () =>
    openEngine({
      path,
      foundation,
      buildId: "test",
      rules,
      sources,
      codec: [],
      onNotice: assert.fail,
      shouldPause,
      verify,
    });
  let engine = open();
  try {
    for (const { changes, restart, visits, last } of [{ changes: [], restart: false }, ...history]) {
      for (const change of changes) machine.world = program.edited(machine.world, original, change);
      if (restart && path) {
        engine.close();
        engine = open();
      }
      visitsLeft = Infinity;
      if (typeof last === "number") {
        const limit = stepId(program.task, `${last}`);
        const clean = machineOf(machine.world);
        engine.build(program.task, "0", 0, limit);
        const expected = buildNaively(rules, clean.sources, program.task, "0", 0).facts(program.results, "", limit);
        assert.deepEqual(engine.reader.facts(program.results, ""), expected);
      }
      visitsLeft = visits ?? Infinity;
      const clean = machineOf(machine.world);
      machine.performed = [];
      engine.build(program.task, "0", 0);
      if (engine.paused) continue;
      engine.inspect(meddle);
      assert.deepEqual(observe(engine.reader), observe(buildNaively(rules, clean.sources, program.task, "0", 0)));
      assert.deepEqual(machine.performed, clean.performed);
    }
    visitsLeft = Infinity;
    finish(engine, machine);
  } finally {
    engine.close();
  }
}

test("a resident engine agrees with a build from nothing after any edits", () => {
  fc.assert(
    fc.property(program.worlds, histories(40), (world, history) => follow(undefined, world, history)),
    runs(150),
  );
});

test("a stored engine agrees with a build from nothing after any edits and restarts", () => {
  fc.assert(
    fc.property(program.worlds, histories(30), (world, history) => follow(newPath(), world, history)),
    runs(50),
  );
});

/** Seals what a history has stored, and gives its file. `leave` may first take steps out of its tree. */
function foundationAfter(world, history, leave = () => undefined) {
  const path = newPath();
  const options = { path, buildId: "test", rules: program.rules, sources: [], codec: [] };
  let stretches;
  follow(path, world, history, (engine, machine) => {
    stretches = surveyStretches({ ...options, sources: machine.sources }, []);
    leave(engine, machine);
  });
  sealAsFoundation(options, stretches);
  return path;
}

test("stretches that come back whole agree with a build from nothing, then and after any edits", () => {
  let taken = 0;
  const dropChildren = (count) => (engine, machine) => {
    const isLeft = ([op], index) => op !== "spawn" || index >= count;
    machine.world = { ...machine.world, task0: machine.world.task0.filter(isLeft) };
    engine.build(program.task, "0", 0);
  };
  const property = (world, count, changes, history) => {
    const [path, foundation] = [newPath(), foundationAfter(world, [], dropChildren(count))];
    const start = changes.reduce((current, change) => program.edited(current, world, change), world);
    follow(path, start, history, undefined, foundation);
    taken += takenStretches(path, foundation);
  };
  const changes = fc.array(program.edits, { maxLength: 3 });
  fc.assert(fc.property(program.calmWorlds, fc.constantFrom(2, 3, 99, 99), changes, histories(6), property), runs(100));
  assert.ok(taken >= 50, `only ${taken} came back whole`);
});

test("a store that rests on any foundation agrees with a build from nothing, and leaves the foundation as it is", () => {
  fc.assert(
    fc.property(program.worlds, histories(8), histories(25), fc.boolean(), (world, earlier, history, isResident) => {
      const foundation = foundationAfter(world, earlier);
      const bytes = readFileSync(foundation);
      follow(isResident ? undefined : newPath(), world, history, undefined, foundation);
      assert.ok(bytes.equals(readFileSync(foundation)));
    }),
    runs(60),
  );
});

test("whatever a history of edits stored is collected once no build reaches it", () => {
  const abandon = (engine) => {
    for (let build = 0; build <= RETAINED_GENERATIONS + 1; build++) engine.build(main, "", build);
  };
  fc.assert(
    fc.property(program.worlds, histories(25), (world, history) => {
      const path = newPath();
      follow(path, world, history, abandon);
      assert.deepEqual(rowCounts(path), { steps: 1, visits: 1, slots: 0, readers: 0, blobs: 0 });
    }),
    runs(25),
  );
});
