// The slots that a step used, itself or through its probes and queries. They keep rows alive, and wake the step.
import { ByteReader } from "../values/bytes.ts";
import { type Event, Op, type Slot } from "../store/slot.ts";
import type { Slots } from "../store/slots.ts";
import type { StepRecord } from "../store/steps.ts";

/** The encoding of an empty list. */
export const NO_USES: Buffer = Buffer.alloc(1);

/** Takes two marks: `mark` for a slot that is only named, and its negative for one that is read. */
function gather(events: readonly Event[], named: Slot[], mark: number, inProbe: boolean): void {
  for (const event of events) {
    const { op, slot } = event;
    if (op <= Op.Read) {
      if (slot.mark !== mark && slot.mark !== -mark) named.push(slot);
      slot.mark = -mark;
      if (event.bound && event.bound.mark !== -mark) {
        event.bound.mark = -mark;
        named.push(event.bound);
      }
      continue;
    }
    // No trace names what a probe asks, and the bounds of `tentatively` name nothing.
    if (!inProbe && slot.id > 0 && slot.mark !== mark && slot.mark !== -mark) {
      slot.mark = mark;
      named.push(slot);
    }
    if (event.events && event.mark !== mark) {
      event.mark = mark;
      gather(event.events, named, mark, op === Op.Probe);
    }
  }
}

/** Allocating a typed array costs more than sorting a short one. */
const scratch = new Float64Array(4096);

/** In the form of `Visit.uses`, valid until the next call. `mark` is a number that no other traversal has. */
export function usesOf(events: readonly Event[], mark: number): Float64Array {
  const named: Slot[] = [];
  gather(events, named, mark, false);
  const uses = named.length <= scratch.length ? scratch.subarray(0, named.length) : new Float64Array(named.length);
  for (let i = 0; i < named.length; i++) uses[i] = 2 * named[i].id + (named[i].mark < 0 ? 1 : 0);
  return uses.sort();
}

function count(slots: Slots, step: StepRecord, use: number, by: 1 | -1): void {
  const slot = slots.get(Math.floor(use / 2));
  slots.count(slot, by);
  if (use % 2 === 0) return;
  slots.touch(slot);
  if (by < 0) (slot.left ??= []).push(step.id);
  else if (slot.joined) slot.joined.push(step.id);
  else slot.joined = [step.id];
}

/** Touches only the slots in which the two lists differ. */
export function replaceUses(slots: Slots, step: StepRecord, encoded: Buffer, after: ArrayLike<number>): void {
  let at = 0;
  for (const before of new ByteReader(encoded).ascending()) {
    while (at < after.length && after[at] < before) count(slots, step, after[at++], 1);
    if (at < after.length && after[at] === before) at++;
    else count(slots, step, before, -1);
  }
  while (at < after.length) count(slots, step, after[at++], 1);
}
