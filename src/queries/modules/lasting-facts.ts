// The facts that outlast `compiles`, which takes back all others: its imports, and its writes to compile-time state.
import { type Context, type Topic, topic } from "../../engine/api.ts";
import { ALL } from "../catalog.ts";

interface Lasting {
  readonly topic: string;
  readonly key: string;
  readonly fact: unknown;
}

/** Empty outside `compiles`, since it is published only inside one, where it is taken back like any other fact. */
const journal = topic<Lasting | "start">("lastingFacts");

export const isInTrial = (cx: Context): boolean => cx.latest(journal, ALL) !== undefined;

export function publishLasting<V>(cx: Context, to: Topic<V>, key: string, fact: V): void {
  cx.publish(to, key, fact);
  if (isInTrial(cx)) cx.publish(journal, ALL, { topic: to.name, key, fact });
}

/** Carries the lasting facts of one trial out of `cx.tentatively`. */
export class Trial {
  private lasting: readonly Lasting[] = [];

  constructor(private readonly cx: Context) {}

  /** To be called inside `tentatively`. */
  record<V>(work: () => V): V {
    this.cx.publish(journal, ALL, "start");
    try {
      return work();
    } finally {
      const entries = this.cx.facts(journal, ALL);
      this.lasting = entries.slice(entries.lastIndexOf("start") + 1) as Lasting[];
    }
  }

  /** To be called after it. */
  keep(): void {
    for (const { topic: name, key, fact } of this.lasting) publishLasting(this.cx, topic(name), key, fact);
  }
}
