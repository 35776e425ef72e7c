// The things that a trace can name, and the events that it is made of.
import type { Rule, Source } from "../api.ts";
import { UNLOADED } from "../values/blob.ts";
import type { Fingerprint } from "../values/hash.ts";
import type { Box, Token } from "../values/values.ts";

export enum Kind {
  Topic,
  Input,
  Probe,
  Query,
  /** Where a step stands, keyed by its `StepId`. Reads with `upTo` depend on it. */
  Place,
}

/** One topic, input, probe or query, with the slots of it that are in memory. */
export class Family {
  readonly slots = new Map<string, Slot>();
  rule: Rule | undefined = undefined;
  source: Source | undefined = undefined;
  /** The slot that was last asked for. Many families are asked for one key over and over. */
  recent: Slot | undefined = undefined;

  constructor(
    readonly kind: Kind,
    readonly name: string,
    readonly id: number,
  ) {}
}

export class Fact {
  /** The fingerprint of the list up to here, while the fact is among a slot's `digested`. */
  digest: Fingerprint = 0;

  constructor(
    readonly step: number,
    readonly box: Box,
  ) {}
}

/** The last run of a query. */
export interface Memo {
  readonly argument: Box;
  readonly result: Box;
  readonly trace: Buffer;
}

/** What the store knows of an input. */
export interface Reading {
  readonly stamp: string | undefined;
  readonly fingerprint: Fingerprint;
}

/** Shared, so a list that is this one is replaced, not added to. */
export const NO_FACTS: Fact[] = [];
export const NO_TOKENS: readonly Token[] = [];

/** One key of a family. A single class serves every kind, which keeps the hot paths monomorphic. */
export class Slot {
  /** The current answer, if known: a topic's `latest`, or the value of an input, probe or query. */
  answer: Event | undefined = undefined;
  /** A topic's other current answers. */
  all: Event | undefined = undefined;
  bounded: Map<string, Event> | undefined = undefined;

  /** A topic's facts are `past` and then `future` backwards. While `open`, `past` is what the running step sees. */
  past: Fact[] = NO_FACTS;
  future: Fact[] = NO_FACTS;
  digested = 0;
  /** The facts of the foundation's stretches, encoded, if its row there has been read. */
  resting: Buffer | undefined = undefined;
  /** Used in this round. */
  open = false;
  /** Every reader that comes later in this round is queued already. */
  woke = false;

  memo: Memo | undefined = undefined;
  running = false;
  reading: Reading | undefined = undefined;

  /** How many entries of steps' `uses` name it. Without any, its row is deleted. */
  uses = 0;
  /** The ids of the steps that read it, or `undefined` if they are in the `readers` table. */
  readers: readonly number[] | undefined = NO_READERS;
  joined: number[] | undefined = undefined;
  left: number[] | undefined = undefined;
  /** The tokens in its row, or `undefined` if it has none. */
  saved: readonly Token[] | undefined = undefined;
  changed = false;
  mark = 0;

  constructor(
    readonly id: number,
    readonly family: Family,
    readonly key: string,
  ) {}
}

const NO_READERS: readonly number[] = [];

export enum Op {
  Latest,
  Facts,
  FactsUpTo,
  /** A read of an action. */
  Act,
  Read,
  Probe,
  Ask,
  /** An ask that found its query running. */
  Cycle,
  Publish,
  /** The bounds of `tentatively`. */
  Begin,
  Undo,
  /** The bounds of a query that threw: what it did stays in its caller's trace. */
  Enter,
  Leave,
}

/** `Event.death` of an answer that still holds. */
export const ALIVE = 0;
/** `Event.death` of what holds only once: a publish, an action, or the answer of a query that did either. */
export const FLEETING = -1;

/** Something that a step or query did. An answer is shared by all who get it, until what it rests on changes. */
export class Event {
  value: unknown = UNLOADED;
  /** The last frame that recorded it. */
  frame = 0;
  /** The time at which it stopped being the answer. */
  death = ALIVE;
  /** A probe's is computed when first needed. */
  fingerprint: Fingerprint = -1;
  /** The fact published, or the latest one. */
  box: Box | undefined = undefined;
  /** With `FactsUpTo`, the place that bounds it. */
  bound: Slot | undefined = undefined;
  /** How many facts it shows. */
  count = 0;
  memo: Memo | undefined = undefined;
  argument: unknown = UNLOADED;
  /** What a probe or query did to get it. */
  events: readonly Event[] | undefined = undefined;
  /** The answers that rest on it. */
  dependents: Event[] | undefined = undefined;
  mark = 0;

  constructor(
    readonly op: Op,
    readonly slot: Slot,
  ) {}
}

/** Ends an answer, and those that rest on it. */
export function expire(answer: Event, now: number): void {
  if (answer.death !== ALIVE) return;
  answer.death = now;
  if (answer.slot.answer === answer) answer.slot.answer = undefined;
  const { dependents } = answer;
  answer.dependents = undefined;
  if (dependents) for (const dependent of dependents) expire(dependent, now);
}
