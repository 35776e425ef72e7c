// Compares the facts of an incremental build with those of a build from nothing.
import type { Source } from "../api.ts";
import type { Evaluator } from "./evaluator.ts";
import { Kind } from "../store/slot.ts";

const SHOWN = 10;

export class VerifyError extends Error {
  /** `lists` names each list of facts that differs, as `topic:key`, with the step that published the first odd fact. */
  constructor(readonly lists: readonly string[]) {
    const more = lists.length > SHOWN ? ` and ${lists.length - SHOWN} more` : "";
    super(`stored results differ from a clean build's: ${lists.slice(0, SHOWN).join(", ")}${more}`);
  }
}

interface Published {
  readonly step: string;
  readonly token: string;
}

function factsOf({ store, timeline }: Evaluator): Map<string, Published[]> {
  const lists = new Map<string, Published[]>();
  for (const slot of store.slots.every(Kind.Topic)) {
    timeline.open(slot);
    const facts = slot.past.map((fact) => ({ step: store.steps.get(fact.step).stepId, token: fact.box.token }));
    if (facts.length > 0) lists.set(`${slot.family.name}:${slot.key}`, facts);
  }
  return lists;
}

function firstOdd(facts: readonly Published[] = [], others: readonly Published[] = []): Published | undefined {
  return facts.find(({ step, token }, i) => step !== others.at(i)?.step || token !== others[i].token);
}

/** Both must have finished their builds. */
export function assertSameFacts(warm: Evaluator, clean: Evaluator): void {
  const [found, expected] = [factsOf(warm), factsOf(clean)];
  const differing = [...new Set([...expected.keys(), ...found.keys()])].flatMap((list) => {
    const odd = firstOdd(expected.get(list), found.get(list)) ?? firstOdd(found.get(list), expected.get(list));
    return odd ? [`${list} (from ${odd.step})`] : [];
  });
  if (differing.length > 0) throw new VerifyError(differing);
}

/** The world as a build met it, so that the build from nothing meets the same one and performs no action twice. */
export class WorldRecord {
  /** The values of the inputs, by `name:key`, before the first action and after each. */
  private periods: Map<string, unknown>[] = [];
  private results: unknown[] = [];

  constructor(private readonly sources: readonly Source[]) {}

  recording(): Source[] {
    return this.sources.map((source): Source => {
      const { of, stamp, perform } = source;
      const begin = (): void => {
        [this.periods, this.results] = [[new Map()], []];
        source.begin?.();
      };
      const read = (key: string): unknown => {
        const value = source.read(key);
        this.periods.at(-1)!.set(`${of.name}:${key}`, value);
        return value;
      };
      // A file that is trusted by its stamp may be overwritten before anything needs its value.
      if (!perform) return { ...source, begin, read, stamp: (key) => [stamp?.(key), read(key)][0] as string };
      const performAndRecord: Source["perform"] = (key) => {
        const performance = perform(key);
        this.results.push(performance.result);
        this.periods.push(performance.changesWorld ? new Map() : this.periods.at(-1)!);
        return performance;
      };
      return { ...source, begin, perform: performAndRecord };
    });
  }

  playback(): Source[] {
    let period = 0;
    return this.sources.map(({ of, read, isVolatile, perform }): Source => {
      if (perform) return { of, read, perform: () => ({ result: this.results[period++], changesWorld: true }) };
      const recorded = (key: string): unknown => {
        const values = this.periods[Math.min(period, this.periods.length - 1)];
        return values.has(`${of.name}:${key}`) ? values.get(`${of.name}:${key}`) : read(key);
      };
      return { of, isVolatile, read: recorded };
    });
  }
}
