// A context that shows the checker's work to an observer.
import type { Context } from "../../../engine/api.ts";
import type { ObservedContext, Observer } from "../../sem/observer.ts";

const IGNORE = (): void => {};

const BLIND: Observer = {
  entering: IGNORE,
  checked: IGNORE,
  declared: IGNORE,
  used: IGNORE,
  resolving: IGNORE,
  expanded: IGNORE,
};

export const observedContext = (cx: Context, observer: Partial<Observer>): ObservedContext => ({
  observer: { ...BLIND, ...observer },
  read: cx.read.bind(cx),
  facts: cx.facts.bind(cx),
  latest: cx.latest.bind(cx),
  probe: cx.probe.bind(cx),
  publish: cx.publish.bind(cx),
  ask: cx.ask.bind(cx),
  spawn: cx.spawn.bind(cx),
  tentatively: cx.tentatively.bind(cx),
  stop: cx.stop.bind(cx),
});
