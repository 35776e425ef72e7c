// The meaning of a build: the tree of steps, run depth first from nothing, with no memory at all.
import { QueryCycle } from "../../src/engine/api.ts";

export function buildNaively(rules, sources, root, rootKey, rootArgument) {
  const ruleOf = (of) => rules.find((rule) => rule.of.kind === of.kind && rule.of.name === of.name);
  const published = [];
  const publishedBy = new Map();
  const running = [];
  let spawns = [];
  let stopped = false;

  const cx = {
    read(from, key) {
      const { read, perform } = sources.find((source) => source.of.name === from.name);
      return perform ? perform(key).result : read(key);
    },
    facts: (from, key, upTo) =>
      published
        .slice(0, publishedBy.get(upTo))
        .filter((entry) => entry.topic === from.name && entry.key === key)
        .map((entry) => entry.fact),
    latest: (from, key) => cx.facts(from, key).at(-1),
    probe: (of, key) => ruleOf(of).run(cx, key),
    publish: (to, key, fact) => void published.push({ topic: to.name, key, fact }),
    ask(of, key, argument) {
      const name = `${of.name}:${key}`;
      if (running.includes(name)) throw new QueryCycle([...running.slice(running.indexOf(name)), name]);
      running.push(name);
      try {
        return ruleOf(of).run(cx, key, argument);
      } finally {
        running.pop();
      }
    },
    spawn: (of, key, argument) => void spawns.push([of, key, argument]),
    tentatively(attempt) {
      const count = published.length;
      try {
        return attempt();
      } finally {
        published.length = count;
      }
    },
    stop: () => void (stopped = true),
  };

  function visit(of, key, argument) {
    if (stopped) return;
    const children = (spawns = []);
    ruleOf(of).run(cx, key, argument);
    publishedBy.set(`${of.name}:${key}`, published.length);
    for (const child of children) visit(...child);
  }

  visit(root, rootKey, rootArgument);
  return cx;
}
