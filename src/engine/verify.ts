// Compares the facts of an incremental build with those of a build from nothing.
import type { Evaluator } from "./evaluator.ts";
import { Kind } from "./slot.ts";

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
