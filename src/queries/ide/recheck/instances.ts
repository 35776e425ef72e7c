// Checks an instance of a generic again as the build did. What its body may name depends on the code that asked for it.
import type { Context, Query } from "../../../engine/api.ts";
import { Check, overriding } from "../../../ir/definition.ts";
import type { Node } from "../../../ir/node.ts";
import { type Checker, derive, Frame, inScope } from "../../sem/checker.ts";
import { declare } from "../../sem/declare.ts";
import { genericOptions, instance, type InstanceRequest, instances } from "../../sem/facts.ts";
import { checkInstance, runInstance } from "../../sem/generics/instance.ts";
import { RECURSION } from "../../sem/recursion-table.ts";
import { checkItem } from "../../sem/top-level/items.ts";
import { asFarAsItGoes } from "./observe.ts";
import { observedContext } from "./observed-context.ts";
import type { Site } from "../program.ts";

/** Ends a check that has come to the request which it was run to find. */
class Requested {}

/**
 * The argument with which the build asked for the instance `wanted`. No fact holds it, so the item that needed the
 * instance is checked again until it asks, and so is each other instance on the way. `cx` stands before that item.
 * `undefined` if the asker is neither an item nor an instance.
 */
export function requestFor(cx: Context, site: Site, wanted: string): InstanceRequest | undefined {
  let found: InstanceRequest | undefined;
  let trials = 0;
  const following: Context = {
    ...observedContext(cx, {}),
    spawn: () => {},
    stop: () => {},
    tentatively(attempt) {
      trials++;
      try {
        return cx.tentatively(attempt);
      } finally {
        trials--;
      }
    },
    ask<A, V>(of: Query<A, V>, key: string, argument: A): V {
      const answer = (): V => cx.ask(of, key, argument);
      if (of.name !== instance.name || trials > 0) return answer();
      if (key === wanted) {
        found ??= argument as InstanceRequest;
        throw new Requested();
      }
      const leadsThere = cx.tentatively(() => (asFarAsItGoes(answer), cx.latest(instances, wanted)));
      return leadsThere ? (runInstance(RECURSION, following, key, argument as never) as V) : answer();
    },
  };
  try {
    asFarAsItGoes(() => checkItem(following, site.key, site.work));
  } catch (thrown) {
    if (!(thrown instanceof Requested)) throw thrown;
  }
  return found;
}

/** `top` is the top-level scope of the request's home. Unlike a build, this goes on after an error. */
export function recheckInstance(top: Checker, request: InstanceRequest, source: Node): void {
  const { generic, args, home, askers = [], bound, experimental, asserts } = request;
  const own = top.cx.latest(genericOptions, generic.key) ?? top.frame.options;
  const checks = overriding(own.checks, Check.Assertions, asserts);
  const options = { ...own, checks, experimental: [...own.experimental, ...experimental] };
  const frame = Object.assign(new Frame(top.frame.key, undefined, options), { bound });
  const c = inScope(derive(top, { module: generic.module, friends: [home, ...askers], frame }));
  for (const routine of bound ?? []) declare(c, routine, true);
  checkInstance(c, generic, args, source);
}
