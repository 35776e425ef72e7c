// The stored form of a trace: the tokens that it publishes, then one entry per event.
import { ByteReader, type ByteWriter } from "../values/bytes.ts";
import type { Fingerprint } from "../values/hash.ts";
import { type Event, FLEETING, Op } from "../store/slot.ts";
import type { Token } from "../values/values.ts";

const OP_MASK = 15;
const HAS_FINGERPRINT = 16;
const HAS_LIFETIME = 32;
const IS_FLEETING = 64;

/** The lifetime of an answer that held to the end of its trace. */
const FOREVER = 2 ** 30;

const namesSlot = (op: Op): boolean => op !== Op.Begin && op !== Op.Undo && op !== Op.Leave;

/**
 * The index of the event during which `answer` expired. `times` holds the time after each event.
 *
 * A trace holds a repeated read only once. That is sound only if, on replay, the answer lives at least as long.
 */
export function lifetime(answer: Event, times: readonly number[], start: number, end: number): number {
  if (answer.death <= 0) return FOREVER;
  let low = start;
  for (let high = end; low < high;) {
    const middle = (low + high) >> 1;
    if (times[middle] < answer.death) low = middle + 1;
    else high = middle;
  }
  return low - start;
}

/** Encodes the events from `start` on, whose fingerprints are known. */
export function writeTrace(out: ByteWriter, events: readonly Event[], times: readonly number[], start: number): Buffer {
  const end = events.length;
  let publishes = 0;
  for (let i = start; i < end; i++) if (events[i].op === Op.Publish) publishes++;
  out.uint(publishes);
  for (let i = start; i < end && publishes > 0; i++) {
    const { op, box } = events[i];
    if (op === Op.Publish && box) out.string(box.token);
  }
  for (let i = start; i < end; i++) {
    const event = events[i];
    const { op, fingerprint } = event;
    const lives = lifetime(event, times, start, end);
    const span = lives < FOREVER ? HAS_LIFETIME : event.death === FLEETING ? IS_FLEETING : 0;
    out.byte(op | span | (fingerprint > 0 ? HAS_FINGERPRINT : 0));
    if (namesSlot(op)) out.uint(event.slot.id);
    if (fingerprint > 0) out.fingerprint(fingerprint);
    if (lives < FOREVER) out.uint(lives);
    if (event.bound) out.uint(event.bound.id);
    if (event.memo) out.fingerprint(event.memo.argument.fingerprint);
  }
  return out.take();
}

function readTokens(from: ByteReader): Token[] {
  const tokens: Token[] = [];
  for (let left = from.uint(); left > 0; left--) tokens.push(from.string());
  return tokens;
}

export const tokensOfTrace = (trace: Buffer): Token[] => readTokens(new ByteReader(trace));

/** Steps through a trace. The fields describe the current entry. */
export class TraceCursor {
  op = Op.Latest;
  /** 0 if the entry names none. */
  slot = 0;
  fingerprint: Fingerprint = 0;
  lifetime = FOREVER;
  fleeting = false;
  bound = 0;
  argument: Fingerprint = 0;
  token: Token = "";
  private readonly from: ByteReader;
  private readonly tokens: readonly Token[];
  private published = 0;

  constructor(trace: Buffer) {
    this.from = new ByteReader(trace);
    this.tokens = readTokens(this.from);
  }

  next(): boolean {
    const { from } = this;
    if (from.at >= from.bytes.length) return false;
    const header = from.byte();
    const op: Op = (this.op = header & OP_MASK);
    this.slot = namesSlot(op) ? from.uint() : 0;
    this.fingerprint = header & HAS_FINGERPRINT ? from.fingerprint() : 0;
    this.lifetime = header & HAS_LIFETIME ? from.uint() : FOREVER;
    this.fleeting = (header & IS_FLEETING) !== 0;
    if (op === Op.FactsUpTo) this.bound = from.uint();
    else if (op === Op.Ask) this.argument = from.fingerprint();
    else if (op === Op.Publish) this.token = this.tokens[this.published++];
    return true;
  }
}
