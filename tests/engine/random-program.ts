// Random programs of steps, queries and probes. A program is data that its rules read as inputs, so edits change code.
import fc from "fast-check";
import * as api from "../../src/engine/api.ts";

export const code = api.input("code");
export const variable = api.input("variable");
/** An action: sets a variable, and gives something of what another held. */
export const assign = api.input("assign");
export const notes = api.topic("notes");
export const claims = api.topic("claims");
/** Everything that each step computed, so that no stale answer goes unseen. */
export const results = api.topic("results");
export const task = api.step("task");
export const view = api.probe("view");
const compute = api.query("compute");

export const TASKS = 10;
export const QUERIES = 4;
export const VIEWS = 3;
export const KEYS = 4;
export const VARIABLES = 3;

class Failure extends Error {}

/** Only the last few values survive, and only roughly, so that different inputs often give equal results. */
const summary = (seen, modulus) =>
  [...JSON.stringify(seen)].reduce((sum, c) => (sum * 3 + c.charCodeAt(0)) & 0xffff, 0) % modulus;

/** Facts of every stored form: in the row, as a blob, and deferred. */
const factOf = (n) => [n, { text: "long ".repeat(20) + n }, { later: api.Deferred.of([n, "x"]) }][n % 3];
export const plain = (fact) => (fact?.later ? fact.later.get() : fact);

function execute(cx, operations, seen, self) {
  for (const [op, a, b, inner] of operations) {
    const last = summary(seen.slice(-1), 4);
    if (op === "read") seen.push(cx.read(variable, `${a % VARIABLES}`));
    else if (op === "act") seen.push(cx.read(assign, `${a % VARIABLES} ${b % 2 ? last : b % 4}`));
    else if (op === "latest") seen.push(plain(cx.latest(notes, `${a % KEYS}`)));
    else if (op === "facts") seen.push(cx.facts(notes, `${a % KEYS}`).map(plain));
    else if (op === "upTo") seen.push(cx.facts(notes, `${a % KEYS}`, api.stepId(task, `${b % TASKS}`)).map(plain));
    else if (op === "probe" && a % VIEWS < self.views) seen.push(cx.probe(view, `${a % VIEWS}`));
    else if (op === "publish") cx.publish(notes, `${a % KEYS}`, factOf(b % 2 ? last : b));
    else if (op === "ask" && self.budget-- > 0) seen.push(cx.ask(compute, `${a % QUERIES}`, b % 4 ? [0] : [last % 2]));
    else if (op === "throw" && last === 0 && self.kind !== "step") throw new Failure(`${a}`);
    else if (op === "if" && last % 2 === a % 2) execute(cx, inner, seen, self);
    else if (op === "catch") attempt(seen, () => execute(cx, inner, seen, self));
    else if (op === "tentatively") cx.tentatively(() => execute(cx, inner, seen, self));
    else if (op === "spawn") self.wanted.push([`${a % TASKS}`, b % 4 ? 0 : last]);
    else if (op === "stop" && last === 0 && a < 3) cx.stop();
  }
}

function attempt(seen, action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof Failure || error instanceof api.QueryCycle)) throw error;
    seen.push(error.message);
  }
}

export const rules = [
  api.stepRule(task, (cx, key, argument) => {
    const seen = [argument];
    const self = { kind: "step", views: VIEWS, budget: 8, wanted: [] };
    for (const operation of cx.read(code, `task${key}`)) attempt(seen, () => execute(cx, [operation], seen, self));
    for (const [child, childArgument] of self.wanted) {
      if (child === "0" || cx.latest(claims, child)) continue;
      cx.publish(claims, child, true);
      cx.spawn(task, child, childArgument);
    }
    cx.publish(results, "", JSON.stringify([key, seen]));
  }),
  api.queryRule(compute, (cx, key, argument) => {
    const seen = [argument];
    execute(cx, cx.read(code, `compute${key}`), seen, { kind: "query", views: VIEWS, budget: 3 });
    return summary(seen, key === "0" ? 1000 : 2);
  }),
  api.probeRule(view, (cx, key) => {
    const seen = [];
    execute(cx, cx.read(code, `view${key}`), seen, { kind: "probe", views: Number(key) });
    return summary(seen, 2);
  }),
];

function operations(simple, nesting, maxLength) {
  const small = fc.nat(11);
  const leaf = fc.tuple(fc.constantFrom(...simple), small, small);
  const nested = (of) => fc.tuple(fc.constantFrom(...nesting), small, small, fc.array(of, { maxLength: 3 }));
  const one = fc.oneof({ weight: 4, arbitrary: leaf }, { weight: 1, arbitrary: nested(fc.oneof(leaf, nested(leaf))) });
  return fc.array(one, { maxLength, size: "max" });
}

const READS = ["read", "latest", "facts", "upTo", "probe", "probe"];
const EFFECTS = ["publish", "publish", "ask", "ask", "ask", "act"];
const taskCode = operations([...READS, ...EFFECTS, ...Array(5).fill("spawn"), "stop"], ["if", "tentatively"], 14);
const queryCode = operations([...READS, ...READS, ...EFFECTS, "throw"], ["if", "catch", "tentatively"], 5);
const viewCode = operations([...READS, "throw"], ["if", "if", "catch"], 4);

const named = (prefix, count, values) => Array.from({ length: count }, (_, i) => [`${prefix}${i}`, values]);
const parts = [
  ...named("task", TASKS, taskCode),
  ...named("compute", QUERIES, queryCode),
  ...named("view", VIEWS, viewCode),
  ...named("", VARIABLES, fc.nat(3)),
];

export const worlds = fc.record(Object.fromEntries(parts), { noNullPrototype: true });

const isCalm = ([op]) => !["read", "act", "stop"].includes(op);
const calmed = (code) => code.filter(isCalm).map((each) => (each[3] ? each.with(3, calmed(each[3])) : each));

/** All tasks but one leave the variables alone and never stop, so that most can be part of a stretch. */
export const calmWorlds = worlds.map((world) => {
  const stays = (name) => !Array.isArray(world[name]) || name === "task1";
  const calm = Object.fromEntries(parts.map(([name]) => [name, stays(name) ? world[name] : calmed(world[name])]));
  const spawns = [2, 3, 1, 4, 5].map((child) => ["spawn", child, 1]);
  return { ...calm, task0: [...spawns, ...calm.task0], task1: [...calm.task1, ["read", 0]] };
});

const replacement = fc.oneof(...parts.map(([name, values]) => values.map((value) => ({ name, value }))));
const swap = fc.record({ name: fc.constantFrom(...parts.map(([name]) => name)), swap: fc.tuple(fc.nat(), fc.nat()) });
const removal = fc.record({ name: fc.constantFrom(...parts.map(([name]) => name)), remove: fc.nat() });
export const edits = fc.oneof(replacement, swap, removal, fc.constant({ revert: true }));

export function edited(world, original, { name, value, swap, remove, revert }) {
  if (revert) return original;
  const old = world[name];
  if (value !== undefined) return { ...world, [name]: value };
  if (!Array.isArray(old)) return { ...world, [name]: (old + 1) % 4 };
  if (old.length === 0) return world;
  if (!swap) return { ...world, [name]: old.toSpliced(remove % old.length, 1) };
  const [i, j] = swap.map((index) => index % old.length);
  return { ...world, [name]: old.with(i, old[j]).with(j, old[i]) };
}

/** What a tool might do at a step: all that a query does. */
export function explore(cx, operations) {
  const seen = [];
  for (const operation of operations)
    attempt(seen, () => execute(cx, [operation], seen, { kind: "query", views: VIEWS, budget: 3 }));
  return JSON.stringify(seen);
}

export const explorations = queryCode;
