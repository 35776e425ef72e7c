// Checks an item again under an observer, on the facts at its place in the program. Nothing of it is stored.
import type { Context, Query, Step, Topic } from "../../../engine/api.ts";
import type { Definition } from "../../../ir/definition.ts";
import { CompileError } from "../../../ir/diagnostic.ts";
import { fieldsOf, type Layout } from "../../../ir/layout.ts";
import { type Node } from "../../../ir/node.ts";
import { isRoutineKind } from "../../../ir/symbol.ts";
import { definitions, layouts, parse } from "../../catalog.ts";
import type { ObservedContext } from "../../sem/observer.ts";
import { UncheckedModule } from "../../sem/top-level/imports.ts";
import { item, type Work } from "../../sem/top-level/files.ts";
import { checkItem } from "../../sem/top-level/items.ts";
import type { Site } from "../program.ts";
import type { Recording } from "./recording.ts";

export function noteLayout(recording: Recording, layout: Layout): void {
  if (layout.kind === "distinct") return;
  const members = layout.kind === "enum" ? layout.values.map(({ sym }) => sym) : fieldsOf(layout.members);
  for (const sym of members) recording.note(sym, sym.pos, true);
}

/** The observer is not told which overload a routine that is passed as a value means, but the typed tree shows it. */
function noteRoutineValues(recording: Recording, n: Node): void {
  const isNew = n.sym && isRoutineKind(n.sym.kind) && !recording.occurrences.has(recording.file.offsetOf(n.pos));
  if (isNew) recording.note(n.sym!, n.pos, false);
  for (const kid of n.kids) noteRoutineValues(recording, kid);
}

export class WatchedContext implements ObservedContext {
  /** The child items that the check would have spawned. */
  readonly spawned: { readonly key: string; readonly work: Work }[] = [];

  constructor(
    private readonly cx: Context,
    readonly observer: Recording,
  ) {}

  facts: Context["facts"] = (from, key, upTo) => this.cx.facts(from, key, upTo);
  latest: Context["latest"] = (from, key) => this.cx.latest(from, key);
  probe: Context["probe"] = (of, key) => this.cx.probe(of, key);
  read: Context["read"] = (from, key) => this.cx.read(from, key);
  tentatively: Context["tentatively"] = (attempt) => this.cx.tentatively(attempt);

  ask<A, V>(of: Query<A, V>, key: string, argument: A): V {
    // The text may have been mended around the cursor, and an include inside a routine parses it there and then.
    const { file } = this.observer;
    return of.name === parse.name && key === file.path ? (file.parsed as V) : this.cx.ask(of, key, argument);
  }

  publish<V>(to: Topic<V>, key: string, fact: V): void {
    if (to.name === layouts.name) noteLayout(this.observer, fact as Layout);
    if (to.name === definitions.name) noteRoutineValues(this.observer, (fact as Definition).body);
    this.cx.publish(to, key, fact);
  }

  spawn<A>(of: Step<A>, key: string, argument: A): void {
    if (of.name === item.name) this.spawned.push({ key, work: argument as Work });
  }

  stop(): void {}
}

/**
 * Half-written and made-up code is often rejected, and what was seen until then still holds. Anything else that is thrown
 * is a fault of the compiler, which the user should hear of.
 */
export function asFarAsItGoes<V>(check: () => V): V | undefined {
  try {
    return check();
  } catch (thrown) {
    if (thrown instanceof CompileError || thrown instanceof UncheckedModule) return undefined;
    throw thrown;
  }
}

export function observeItem(cx: Context, site: Site, recording: Recording): WatchedContext {
  const watched = new WatchedContext(cx, recording);
  asFarAsItGoes(() => checkItem(watched, site.key, site.work));
  return watched;
}
