// What the steps that are still to come have used. Only for those slots must a stretch's coming or going wake anyone.
import { ByteReader } from "../values/bytes.ts";
import { StepFlag, type StepRecord, type Steps } from "../store/steps.ts";
import { NO_USES } from "./uses.ts";

/** The ids of the slots, for the steps after `start` that are not `gone`. Gives nothing if those are more than `most`. */
export function usedAfter(
  steps: Steps,
  start: StepRecord,
  most: number,
  gone?: ReadonlySet<StepRecord>,
): Set<number> | undefined {
  const later: StepRecord[] = [];
  const add = (children: readonly StepRecord[]): void => {
    for (const child of children)
      if (child.detached === 0 && !(child.flags & StepFlag.Folded) && !gone?.has(child)) later.push(child);
  };
  add(steps.childrenOf(start));
  for (let step = start; step !== steps.top; step = steps.get(step.parent)) {
    const siblings = steps.childrenOf(steps.get(step.parent));
    add(siblings.slice(siblings.indexOf(step) + 1));
  }
  for (const step of later) {
    if (later.length > most) return undefined;
    add(steps.childrenOf(step));
  }
  const used = new Set<number>();
  for (const step of later)
    for (const use of new ByteReader(steps.visitOf(step)?.uses ?? NO_USES).ascending()) used.add(Math.floor(use / 2));
  return used;
}
