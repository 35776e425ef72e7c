// Stores what tools ask between builds. An answer holds for as long as all that was looked at to find it is the same.
//
// No step has asked it, so no edit wakes it, and no row that a trace would name is kept alive for it. It lists its reads
// by name instead, and they are compared when it is next asked for. Comparing them runs no rule.
import { type Context, type Query, type Question, type StepId, type Topic, topic } from "../api.ts";
import { ByteReader, ByteWriter } from "../values/bytes.ts";
import type { Database } from "../store/database.ts";
import type { Evaluator } from "./evaluator.ts";
import type { Fingerprint } from "../values/hash.ts";
import type { Inspector, Side } from "../host.ts";
import { BuildInspector } from "./inspector.ts";
import type { Built } from "./session.ts";
import { type Event, Kind, Op } from "../store/slot.ts";

/** Beyond this many, the oldest are dropped. */
export const MOST_ANSWERS = 2000;

type Read = readonly [op: Op, name: string, key: string, upTo?: string];

/** One call of an inspector, as data. */
type Look =
  | readonly ["has" | "argumentOf", StepId]
  | readonly ["keysOf", topic: string]
  | readonly ["writersOf" | "readersOf", topic: string, key: string]
  | readonly ["writtenBy", StepId, topic: string]
  | readonly ["at", StepId, Side, readonly Read[]];

interface Answer {
  readonly buildId: string;
  readonly argument: Fingerprint;
  readonly looks: readonly (readonly [Look, Fingerprint])[];
  readonly value: unknown;
}

/** The lists and inputs that some events rest on, through their probes and queries too. */
function readsOf(events: readonly Event[]): Read[] {
  const reads = new Map<string, Read>();
  const all = new Set(events);
  for (const { op, slot, bound, events: inner = [] } of all) {
    for (const event of inner) all.add(event);
    const isRead = slot.family.kind === Kind.Input || (slot.family.kind === Kind.Topic && op !== Op.Publish);
    const { name } = slot.family;
    if (isRead)
      reads.set(`${op} ${slot.id} ${bound?.id}`, bound ? [op, name, slot.key, bound.key] : [op, name, slot.key]);
  }
  return [...reads.values()];
}

/** Notes each call, and passes it on. */
class NotingInspector implements Inspector {
  readonly looks: Look[] = [];

  constructor(private readonly inner: BuildInspector) {}

  private noting<V>(look: Look, result: V): V {
    this.looks.push(look);
    return result;
  }

  has = (step: StepId): boolean => this.noting(["has", step], this.inner.has(step));
  argumentOf = (step: StepId): unknown => this.noting(["argumentOf", step], this.inner.argumentOf(step));
  keysOf = <V>(of: Topic<V>): string[] => this.noting(["keysOf", of.name], this.inner.keysOf(of));
  writersOf = <V>(of: Topic<V>, key: string): StepId[] =>
    this.noting(["writersOf", of.name, key], this.inner.writersOf(of, key));
  readersOf = <V>(of: Topic<V>, key: string): StepId[] =>
    this.noting(["readersOf", of.name, key], this.inner.readersOf(of, key));
  writtenBy = <V>(step: StepId, of: Topic<V>): V[] =>
    this.noting(["writtenBy", step, of.name], this.inner.writtenBy(step, of));

  /** Its argument decides it, so there is nothing to note. */
  resultOf = <A, V>(of: Query<A, V>, key: string, argument: A): V | undefined => this.inner.resultOf(of, key, argument);
  /** A question inside another is part of that one. */
  answer = <A, V>(_of: Question<A, V>, _key: string, _argument: A, find: (inspector: Inspector) => V): V => find(this);

  at<V>(step: StepId, side: Side, action: (cx: Context) => V): V {
    return this.inner.at(step, side, (cx) => {
      // Outside any frame, reads go unrecorded.
      cx.recorder.frame = cx.store.nextSerial();
      const result = action(cx);
      return this.noting(["at", step, side, readsOf(cx.recorder.events)], result);
    });
  }
}

export class AnsweringInspector extends BuildInspector implements Inspector {
  /** `write` runs its action where it may change the database. */
  constructor(
    built: Built,
    private readonly write: (action: (db: Database) => void) => void,
  ) {
    super(built);
  }

  /** What a read gives before the inspecting code has published anything. */
  private stateOf(on: Evaluator, [op, name, key, upTo]: Read): unknown {
    const { slots } = on.store;
    const isInput = op === Op.Read || op === Op.Act;
    const slot = slots.named(slots.family(isInput ? Kind.Input : Kind.Topic, name), key);
    if (isInput) return (op === Op.Act ? this.built.inputs.pretend(slot) : on.inputAnswer(slot)).fingerprint;
    if (upTo === undefined) return (op === Op.Latest ? on.timeline.latest(slot) : on.timeline.facts(slot)).fingerprint;
    return [on.timeline.factsUpTo(slot, upTo).fingerprint, on.timeline.isSeenUpTo(upTo)];
  }

  private repeat(look: Look): unknown {
    switch (look[0]) {
      case "has":
      case "argumentOf":
        return this[look[0]](look[1]);
      case "keysOf":
        return this.keysOf(topic(look[1])).sort();
      case "writersOf":
      case "readersOf":
        return this[look[0]](topic(look[1]), look[2]);
      case "writtenBy":
        return this.writtenBy(look[1], topic(look[2]));
      case "at": {
        const [, step, side, reads] = look;
        return this.has(step) && this.at(step, side, (on) => reads.map((read) => this.stateOf(on, read)));
      }
    }
  }

  private load(name: string, key: string): Answer | undefined {
    const data = this.built.evaluator.store.db.record("SELECT data FROM answers WHERE name = ? AND key = ?", name, key);
    return data && (JSON.parse(new ByteReader(data).string()) as Answer);
  }

  private save(name: string, key: string, answer: Answer): void {
    const out = new ByteWriter();
    out.string(JSON.stringify(answer));
    this.write((db) => {
      db.run("INSERT OR REPLACE INTO answers (name, key, data) VALUES (?, ?, ?)", name, key, out.takeSealed());
      db.run(
        "DELETE FROM answers WHERE id <= (SELECT id FROM answers ORDER BY id DESC LIMIT 1 OFFSET ?)",
        MOST_ANSWERS,
      );
    });
  }

  answer<A, V>(of: Question<A, V>, key: string, given: A, find: (inspector: Inspector) => V): V {
    const { values, options } = this.built.evaluator.store;
    const [{ buildId }, argument] = [options, values.fingerprint(given)];
    const fingerprint = (look: Look): Fingerprint => values.fingerprint(this.repeat(look));
    const stored = this.load(of.name, key);
    const isSameQuestion = stored?.buildId === buildId && stored.argument === argument;
    if (isSameQuestion && stored.looks.every(([look, seen]) => fingerprint(look) === seen)) return stored.value as V;

    this.built.journal.running("question", of.name, key);
    const noting = new NotingInspector(this);
    const value = find(noting);
    const looks = noting.looks.map((look) => [look, fingerprint(look)] as const);
    this.save(of.name, key, { buildId, argument, looks, value });
    return value;
  }
}
