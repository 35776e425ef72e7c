// How the engine watches the outside world.
import assert from "node:assert/strict";
import { test } from "node:test";
import { input, source, step, stepRule, topic } from "../../src/engine/api.ts";
import { openEngine } from "../../src/engine/index.ts";
import { file, main, newPath, project } from "./fixture.ts";

const output = topic("output");
const copy = step("copy");
const watched = input("watched");

const copier = stepRule(copy, (cx, key) => cx.publish(output, "", [cx.read(file, key), cx.read(watched, "")][1]));
const twoCopiers = stepRule(main, (cx) => ["a", "b"].forEach((key) => cx.spawn(copy, key, undefined)));
const outputs = (reader) => reader.facts(output, "");

function stamped() {
  const state = { value: 1, stamp: "first", reads: 0, afterStamp: () => undefined };
  const read = () => (state.reads++, state.value);
  const stamp = () => [state.stamp, state.afterStamp()][0];
  const files = {};
  const it = project([twoCopiers, copier], files, {
    sources: [source(file, (key) => files[key]), source(watched, read, stamp)],
  });
  it.build();
  state.reads = 0;
  return { it, state };
}

test("an input with the same stamp is not read, and one with only a new stamp runs nothing", () => {
  const { it, state } = stamped();
  assert.deepEqual([it.build().ran, state.reads], [[], 0]);
  state.stamp = "touched";
  assert.deepEqual([it.build().ran, it.build().ran, state.reads], [[], [], 1]);
});

test("an input that changes during a build has one value for all of its readers", () => {
  const { it, state } = stamped();
  state.afterStamp = () => Object.assign(state, { value: 2, stamp: "second" });
  assert.deepEqual(it.build({ b: "edited" }, outputs).seen, [2, 2]);
});

test("a change that the host reads between two builds is not lost", () => {
  const { it, state } = stamped();
  const engine = it.open();
  engine.build(main, "", undefined);
  Object.assign(state, { value: 2, stamp: "second" });
  assert.equal(engine.reader.read(watched, ""), 2);
  engine.build(main, "", undefined);
  assert.deepEqual(outputs(engine.reader), [2, 2]);
  engine.close();
});

test("a build that is saved on closing is kept, unless the host has seen an input change", () => {
  let [text, runs] = ["a", 0];
  const rules = [stepRule(main, (cx) => (runs++, cx.publish(output, "", cx.read(watched, ""))))];
  const sources = [
    source(
      watched,
      () => text,
      () => text,
    ),
  ];
  const options = { path: newPath(), buildId: "", codec: [], rules, sources, savesOnClose: () => true };
  const build = (meanwhile = (_engine) => {}) => {
    const engine = openEngine(options);
    engine.build(main, "", undefined);
    const seen = engine.reader.latest(output, "");
    meanwhile(engine);
    engine.close();
    return [seen, runs];
  };
  assert.deepEqual([build(), build()].flat(), ["a", 1, "a", 1]);
  build((engine) => ((text = "b"), engine.reader.read(watched, "")));
  assert.deepEqual(build(), ["b", 2]);
});
