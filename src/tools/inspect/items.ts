// The top-level items that a target covers, and what checking each of them again shows.
import { type Context, type StepId, stepId, type Topic } from "../../engine/api.ts";
import type { Inspector } from "../../engine/host.ts";
import type { Definition } from "../../ir/definition.ts";
import type { Item, ParsedFile } from "../../ir/item.ts";
import type { Node, Pos } from "../../ir/node.ts";
import { actualPath, type Roots } from "../../ir/roots.ts";
import type { Sym } from "../../ir/symbol.ts";
import { definitions, itemLines, sources, typeTrees } from "../../queries/catalog.ts";
import { observedContext } from "../../queries/ide/recheck/observed-context.ts";
import { keyOfStep } from "../../queries/ide/program.ts";
import { item, type Work } from "../../queries/sem/top-level/files.ts";
import { checkItem } from "../../queries/sem/top-level/items.ts";
import { UsageError } from "../driver/run.ts";

/** The items themselves, or with `nested` those in the branches of each `when`, whose lines include `line`. */
export function itemsAt({ items, lines }: ParsedFile, line: number | undefined, nested: boolean): Item[] {
  const flattened = (part: Item): Item[] =>
    part.branches && nested ? part.branches.flatMap((branch) => branch.get().flatMap(flattened)) : [part];
  const all = items.flatMap(flattened);
  if (line === undefined) return all;
  const start = Math.max(...all.map(({ anchor }) => lines.get(anchor)!).filter((first) => first <= line));
  return all.filter(({ anchor }) => lines.get(anchor) === start);
}

/** Items in a branch that `when` does not take have none. */
export function stepsOf(inspector: Inspector, roots: Roots, file: string, items: readonly Item[]): StepId[] {
  const readers = inspector.writersOf(itemLines, file);
  if (readers.length === 0)
    throw new UsageError(`'${actualPath(roots, file)}' is not part of the program; name the entry with --main:FILE`);
  const prefixes = readers.map(keyOfStep);
  const ids = prefixes.flatMap((prefix) => items.map(({ anchor }) => stepId(item, prefix + anchor.slice(file.length))));
  return ids.filter((id) => inspector.has(id));
}

export class Findings {
  readonly definitions = new Map<string, Definition>();
  /** Types, constants, templates and generics. */
  readonly declarations = new Map<string, Node>();
  readonly names: { readonly sym: Sym; readonly pos: Pos }[] = [];
  readonly expressions: { readonly written: Node; readonly checked: Node }[] = [];

  private record(topic: Topic<unknown>, key: string, fact: unknown): void {
    if (topic.name === definitions.name) this.definitions.set(key, fact as Definition);
    else if (topic.name === typeTrees.name || topic.name === sources.name) this.declarations.set(key, fact as Node);
  }

  private observing(cx: Context): Context {
    let trials = 0;
    return {
      ...observedContext(cx, {
        declared: (_, sym) => this.names.push({ sym, pos: sym.pos }),
        used: (sym, pos) => this.names.push({ sym, pos }),
        checked: (written, checked) => this.expressions.push({ written, checked }),
      }),
      publish: (topic, key, fact) => {
        if (trials === 0) this.record(topic, key, fact);
        cx.publish(topic, key, fact);
      },
      tentatively: (attempt) => {
        trials++;
        try {
          return cx.tentatively(attempt);
        } finally {
          trials--;
        }
      },
      spawn: () => {},
    };
  }

  static of(inspector: Inspector, step: StepId): Findings {
    const findings = new Findings();
    const work = inspector.argumentOf(step) as Work;
    inspector.at(step, "before", (cx) => checkItem(findings.observing(cx), keyOfStep(step), work));
    return findings;
  }
}
