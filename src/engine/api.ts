// What a computation may ask of the engine. A build is a tree of steps that run in program order and publish
// facts; after an edit the engine redoes only the steps whose recorded reads now give other answers.
import { Shareable } from "./values/shareable.ts";

/**
 * Something outside the program, such as a file's text. The host reads it; the engine notices when it changes. The host
 * may make it an `action`: then each read acts on the world, and every later read sees what it did. Probes do not act.
 */
export interface Input<V> {
  readonly kind: "input";
  readonly name: string;
  readonly _value?: V;
}

/** A family of ordered lists of facts, one list per key. */
export interface Topic<V> {
  readonly kind: "topic";
  readonly name: string;
  /** Its facts are large and seldom read, so memory keeps only their encoding until they are. */
  readonly isPassing?: boolean;
  readonly _value?: V;
}

/**
 * A cheap view of facts and inputs. It has no row of its own: a reader records only the answer's fingerprint, and
 * is redone only if asking again gives another. A probe reads and probes; it never publishes, asks or spawns.
 */
export interface Probe<V> {
  readonly kind: "probe";
  readonly name: string;
  readonly _value?: V;
}

/**
 * A stored function that runs inside its caller and sees the facts published so far. It is reused, with the facts
 * that it published, wherever its argument is the same and its recorded reads give the same answers.
 */
export interface Query<A, V> {
  readonly kind: "query";
  readonly name: string;
  /** It is seldom asked twice, and its argument or result is large, so memory keeps only their encoding. */
  readonly isPassing?: boolean;
  readonly _signature?: (argument: A) => V;
}

/**
 * A stored function that a tool asks between builds, and that may look at the facts at any step. No build runs it or
 * stores anything for it. Its answer is JSON.
 */
export interface Question<A, V> {
  readonly kind: "question";
  readonly name: string;
  readonly _signature?: (argument: A) => V;
}

/** A stored unit of work with a place in program order: after its parent and its elder siblings' descendants. */
export interface Step<A> {
  readonly kind: "step";
  readonly name: string;
  readonly _signature?: (argument: A) => void;
}

export const input = <V>(name: string): Input<V> => ({ kind: "input", name });
export const topic = <V>(name: string, { isPassing = false } = {}): Topic<V> => ({ kind: "topic", name, isPassing });
export const probe = <V>(name: string): Probe<V> => ({ kind: "probe", name });
export const query = <A, V>(name: string, { isPassing = false } = {}): Query<A, V> => ({
  kind: "query",
  name,
  isPassing,
});
export const question = <A, V>(name: string): Question<A, V> => ({ kind: "question", name });
export const step = <A>(name: string): Step<A> => ({ kind: "step", name });

/** Names one step of a build. */
export type StepId = string & { readonly _brand: "StepId" };
export const stepId = <A>(of: Step<A>, key: string): StepId => `${of.name}:${key}` as StepId;

/** The recorded reads. Every value that passes through is immutable. */
export interface Reader {
  read<V>(from: Input<V>, key: string): V;
  /**
   * The facts published so far, oldest first. With `upTo`, only those published no later than that step's own run
   * (its queries included, its children not); a step that is running, later or gone sets no limit.
   */
  facts<V>(from: Topic<V>, key: string, upTo?: StepId): readonly V[];
  /** The last fact published so far. The reader depends on no earlier one. */
  latest<V>(from: Topic<V>, key: string): V | undefined;
  probe<V>(of: Probe<V>, key: string): V;
}

export interface Context extends Reader {
  publish<V>(to: Topic<V>, key: string, fact: V): void;
  /** Runs or reuses a query. Throws `QueryCycle` if the same query and key is already running. */
  ask<A, V>(of: Query<A, V>, key: string, argument: A): V;
  /** Adds a child, to run once this step has returned. Only steps spawn, and a key is spawned once per build. */
  spawn<A>(of: Step<A>, key: string, argument: A): void;
  /** Runs `attempt`, then takes back the facts that it published, also when it throws. Its reads stay recorded. */
  tentatively<V>(attempt: () => V): V;
  /**
   * Ends the build when this step returns; only steps stop. The stored work of later steps stays as it is, unseen, so
   * stopping and going on again cost nothing, whereas leaving out a subtree and spawning it again cost its size.
   */
  stop(): void;
}

export class QueryCycle extends Error {
  /** `path` lists the queries as `name:key`, from the repeated one back to itself. */
  constructor(readonly path: readonly string[]) {
    super(`cyclic dependency: ${path.join(" -> ")}`);
  }
}

/** Ties a declared probe, query or step to its code. */
export interface Rule {
  readonly of: { readonly kind: "probe" | "query" | "step"; readonly name: string };
  readonly run: (cx: Context, key: string, argument: never) => unknown;
  /**
   * For a probe that filters lists which differ from one program to the next: reads lists that do not, and that decide its
   * answer anywhere in the running step. A foundation compares those in its place, and keeps the probe's readers. So what
   * the probe reads must not depend on the facts that it filters out.
   */
  readonly decidedBy?: (cx: Reader, key: string) => void;
}

export const probeRule = <V>(
  of: Probe<V>,
  run: (cx: Reader, key: string) => V,
  decidedBy?: Rule["decidedBy"],
): Rule => ({ of, run, decidedBy });
export const queryRule = <A, V>(of: Query<A, V>, run: (cx: Context, key: string, argument: A) => V): Rule => ({
  of,
  run,
});
export const stepRule = <A>(of: Step<A>, run: (cx: Context, key: string, argument: A) => void): Rule => ({ of, run });

/** How the host reads one kind of input. */
export interface Source {
  readonly of: { readonly kind: "input"; readonly name: string };
  readonly read: (key: string) => unknown;
  /** A cheap token, such as size and mtime, that differs whenever the value may. `undefined` means "read it". */
  readonly stamp?: (key: string) => string | undefined;
  /** An action may change it, so it is looked at again after each. */
  readonly isVolatile?: boolean;
  /** The keys of a volatile input that no action changes. They are polled only as a build starts. */
  readonly isOutOfReach?: (key: string) => boolean;
  /** Makes it an action, such as a command: it is performed each time that the program reaches it, in program order. */
  readonly perform?: (key: string) => Performance;
  /** Called as each build starts. */
  readonly begin?: () => void;
}

export interface Performance {
  readonly result: unknown;
  /** False only if every input is surely as it was. */
  readonly changesWorld: boolean;
}

export const source = <V>(
  of: Input<V>,
  read: (key: string) => V,
  stamp?: (key: string) => string | undefined,
): Source => ({ of, read, stamp });

/** `pretend` answers without acting, for code that an inspector runs. */
export const action = <V>(
  of: Input<V>,
  perform: (key: string) => Performance & { readonly result: V },
  pretend: (key: string) => V,
): Source => ({ of, read: pretend, perform });

/** A value inside another that is stored apart and decoded only when `get` is called. */
export class Deferred<V> extends Shareable {
  private constructor(
    private value: V | undefined,
    private load: (() => V) | undefined,
  ) {
    super();
  }

  static of<V>(value: V): Deferred<V> {
    return new Deferred(value, undefined);
  }

  static stored<V>(load: () => V): Deferred<V> {
    return new Deferred<V>(undefined, load);
  }

  get(): V {
    if (this.load) {
      this.value = this.load();
      this.load = undefined;
    }
    return this.value as V;
  }
}
