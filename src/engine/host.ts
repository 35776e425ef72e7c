// What the engine and the program that hosts it give each other.
import type { Context, Query, Question, Reader, Rule, Source, Step, StepId, Topic } from "./api.ts";
import type { Codec } from "./values/codec.ts";

export interface EngineOptions {
  /** The database file, in a folder that exists. `undefined` keeps everything in memory. */
  readonly path: string | undefined;
  /** The file of a foundation, on which a store without results starts. It need not exist. */
  readonly foundation?: string;
  /** Such a store starts from nothing instead. */
  readonly startsEmpty?: boolean;
  /** Identifies the rules' code. Results stored under another id are dropped. */
  readonly buildId: string;
  readonly rules: readonly Rule[];
  /** Each is called only once a rule has to run that is not among those before it. */
  readonly laterRules?: readonly (() => readonly Rule[])[];
  readonly sources: readonly Source[];
  readonly codec: Codec;
  /** After each build, builds again from nothing and throws `VerifyError` if any fact differs. */
  readonly verify?: boolean;
  /** Called before a step or query runs. If it throws, the build is abandoned and leaves nothing behind. */
  readonly onRun?: (name: string, key: string) => void;
  /**
   * Called when a step ends, for each fact that was computed in this build and changes its list. `soFar`
   * sees the facts up to there, during the call.
   */
  readonly onPublish?: (topic: string, key: string, fact: unknown, soFar: Reader) => void;
  /**
   * Asked after each visit. If it answers true, the build ends there as if that step had stopped it: what was done is
   * kept, and the next build goes on.
   */
  readonly shouldPause?: () => boolean;
  /**
   * Asked as a build ends. If it answers true, the results are written only by `close`, and until then other builds
   * wait and `stats` and `meta` must not be used. That lets a host start its own slow work first.
   */
  readonly savesOnClose?: () => boolean;
  /** Told in one line when the cache was damaged or cannot be used. The build goes on without it. */
  readonly onNotice?: (message: string) => void;
}

/** Why a step was visited. */
export interface Cause {
  /**
   * `input` and `fact`: the one called `name` and `key` changed. `place`: the step `key` came, went or moved.
   * `spawned` and `argument`: the parent added the step, or gave it another argument. `pending`: left from a build
   * that stopped before it.
   */
  readonly kind: "input" | "fact" | "place" | "spawned" | "argument" | "pending";
  readonly name: string;
  readonly key: string;
  /** The step that made the change, and why that one was visited. */
  readonly by?: StepId;
  readonly cause?: Cause;
}

export interface LogEntry {
  readonly kind: "step" | "query" | "question";
  readonly name: string;
  readonly key: string;
  /** The step itself, or the one in which the query ran. */
  readonly step: StepId;
  readonly cause: Cause;
}

export interface Counts {
  readonly ran: number;
  /** Stored results that did not run. */
  readonly reused: number;
  /** How often a stored result was checked against its trace and found right. */
  readonly replayed: number;
}

/** Small texts that the host keeps beside the results, and that are dropped with them. */
export interface Meta {
  get(key: string): string | undefined;
  set(key: string, value: string): void;
}

/** `after` is after the step's descendants too. */
export type Side = "before" | "after";

/** For tools that look into the last build. Steps are listed in program order. */
export interface Inspector {
  has(step: StepId): boolean;
  argumentOf(step: StepId): unknown;
  /** The keys of the lists that hold facts. This reads the whole store. */
  keysOf<V>(of: Topic<V>): string[];
  writersOf<V>(of: Topic<V>, key: string): StepId[];
  readersOf<V>(of: Topic<V>, key: string): StepId[];
  writtenBy<V>(step: StepId, of: Topic<V>): V[];
  /** Runs `action` on the facts as they stand there, and takes back what it publishes. It must not use the engine. */
  at<V>(step: StepId, side: Side, action: (cx: Context) => V): V;
  /** What the query gave when it last ran, if that was with this argument. Only for one that its argument decides. */
  resultOf<A, V>(of: Query<A, V>, key: string, argument: A): V | undefined;
  /**
   * The stored answer, if it had the same argument and all that `find` looked at is as it was. Otherwise `find` runs,
   * which joins the log. It must learn nothing but through `argument` and its inspector.
   */
  answer<A, V>(of: Question<A, V>, key: string, argument: A, find: (inspector: Inspector) => V): V;
}

export interface ChangedInput {
  readonly key: string;
  /** It changed between its last read and the end of an action, which may be what changed it. */
  readonly duringBuild: boolean;
}

export interface Engine {
  /**
   * Polls the inputs and brings every fact up to date, in one transaction. If a step throws, so does this. With `last`,
   * the build ends as if that step stopped it.
   */
  build<A>(root: Step<A>, key: string, argument: A, last?: StepId): void;
  /** Sees every fact of the last build. */
  readonly reader: Reader;
  /** Whether `shouldPause` ended the last build. */
  readonly paused: boolean;
  /** The volatile inputs that are no longer what the last build last read. */
  changedInputs(): ChangedInput[];
  /**
   * For a host that is going idle: lets other processes reuse SQLite's log. If one of them builds meanwhile, the next
   * use of the results builds again first.
   */
  rest(): void;
  /** `action` runs again if the store turns out to be damaged. */
  inspect<V>(action: (inspector: Inspector) => V): V;
  /** By step or query name, for the last build. Counting reads the whole store. */
  readonly stats: ReadonlyMap<string, Counts>;
  /** What ran in the last build, in order, and then the questions that have run since. */
  readonly log: readonly LogEntry[];
  readonly meta: Meta;
  close(): void;
}
