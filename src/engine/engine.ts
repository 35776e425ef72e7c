// The engine behind the host's interface: it finds a usable database, and replaces one that turns out damaged.
import { AnsweringInspector } from "./build/answers.ts";
import type { Reader, Step, StepId } from "./api.ts";
import { Database, isDamage, isStoreError, removeDatabase, SCHEMA_VERSION } from "./store/database.ts";
import type { ChangedInput, Counts, Engine, EngineOptions, Inspector, LogEntry, Meta } from "./host.ts";
import { type Built, type Goal, Session } from "./build/session.ts";
import { assertSameFacts, WorldRecord } from "./build/verify.ts";

const openMemory = (): Database => Database.open(undefined) as Database;

class StoredEngine implements Engine {
  private path: string | undefined;
  private session: Session | undefined;
  private goal: Goal | undefined;
  private built: Built | undefined;
  private lastLog: readonly LogEntry[] = [];
  private replaced = false;
  /** What this process has set, which the build's read transaction does not show. */
  private readonly notes = new Map<string, string>();

  private options: EngineOptions;
  private readonly record: WorldRecord | undefined;

  constructor(options: EngineOptions) {
    this.path = options.path;
    this.record = options.verify ? new WorldRecord(options.sources) : undefined;
    this.options = { ...options, sources: this.record?.recording() ?? options.sources };
  }

  private open(): Session {
    while (!this.session) {
      const db = Database.open(this.path);
      // The file of a newer release is left to it.
      if (db) this.session = new Session(db, this.options);
      else this.path = `${this.path}.v${SCHEMA_VERSION}`;
    }
    return this.session;
  }

  /** Runs `action` again on a new file if the database is damaged, and in memory if no file will do. */
  private surviving<V>(action: (session: Session) => V): V {
    for (;;) {
      try {
        const failure = this.session?.db.failure;
        if (failure) throw failure;
        return action(this.open());
      } catch (error) {
        if ((this.path === undefined && this.options.startsEmpty) || !isStoreError(error)) throw error;
        this.giveUpOn(this.path, error);
      }
    }
  }

  private giveUpOn(path: string | undefined, error: Error): void {
    this.close();
    // The fault may be the foundation's.
    this.options = { ...this.options, startsEmpty: true };
    if (path === undefined) return;
    if (isDamage(error) && !this.replaced && removeDatabase(path)) {
      this.replaced = true;
      this.options.onNotice?.(`the cache ${path} was damaged, and is being rebuilt`);
    } else {
      this.path = undefined;
      this.options.onNotice?.(`the cache ${path} cannot be used (${error.message}); building without it`);
    }
  }

  private withBuild<V>(action: (built: Built) => V): V {
    return this.surviving((session) => {
      if (!this.goal) throw new Error("nothing has been built");
      if (this.built && !session.resume()) this.built = undefined;
      this.built ??= session.build(this.goal);
      this.lastLog = this.built.journal.log;
      return action(this.built);
    });
  }

  build<A>(root: Step<A>, key: string, argument: A, last?: StepId): void {
    const goal = (this.goal = { root, key, argument, last });
    this.built = undefined;
    this.notes.clear();
    try {
      this.withBuild((built) => this.options.verify && !built.journal.paused && this.verify(goal, built));
      this.replaced = false;
    } catch (error) {
      this.goal = undefined;
      throw error;
    }
  }

  private verify(goal: Goal, warm: Built): void {
    const { buildId, rules, laterRules, codec } = this.options;
    const sources = this.record!.playback();
    const db = openMemory();
    try {
      const clean = new Session(db, { path: undefined, buildId, rules, laterRules, sources, codec }).build(goal);
      assertSameFacts(warm.evaluator, clean.evaluator);
    } finally {
      db.close();
    }
  }

  private reading<V>(read: (from: Reader) => V): V {
    return this.withBuild(({ evaluator }) => {
      try {
        return read(evaluator);
      } finally {
        evaluator.recorder.truncate(0);
      }
    });
  }

  readonly reader: Reader = {
    read: (from, key) => this.reading((cx) => cx.read(from, key)),
    facts: (from, key, upTo) => this.reading((cx) => cx.facts(from, key, upTo)),
    latest: (from, key) => this.reading((cx) => cx.latest(from, key)),
    probe: (of, key) => this.reading((cx) => cx.probe(of, key)),
  };

  get paused(): boolean {
    return this.withBuild(({ journal }) => journal.paused);
  }

  changedInputs(): ChangedInput[] {
    return this.built?.inputs.changes() ?? [];
  }

  rest(): void {
    this.session?.rest();
  }

  inspect<V>(action: (inspector: Inspector) => V): V {
    return this.withBuild((built) => action(new AnsweringInspector(built, (write) => this.writeAside(write))));
  }

  get stats(): ReadonlyMap<string, Counts> {
    return this.withBuild(({ journal, evaluator }) => journal.counts(evaluator.store));
  }

  get log(): readonly LogEntry[] {
    return this.lastLog;
  }

  readonly meta: Meta = {
    get: (key) =>
      this.notes.get(key) ?? this.surviving(({ db }) => db.value<string>("SELECT value FROM meta WHERE key = ?", key)),
    set: (key, value) => {
      if (this.meta.get(key) === value) return;
      this.surviving(() => this.writeAside((db) => db.run("INSERT OR REPLACE INTO meta VALUES (?, ?)", key, value)));
      this.notes.set(key, value);
    },
  };

  /** Goes through a connection of its own, which leaves the build's read transaction open. */
  private writeAside(write: (db: Database) => void): void {
    const session = this.open();
    const db = (this.path === undefined ? undefined : Database.open(this.path)) ?? session.db;
    try {
      write(db);
      if (db === session.db) db.commit();
    } finally {
      if (db !== session.db) db.close();
    }
  }

  close(): void {
    try {
      this.session?.save();
    } catch (error) {
      if (this.path === undefined || !isStoreError(error)) throw error;
      this.giveUpOn(this.path, error);
    } finally {
      this.session?.db.close();
      this.session = this.built = undefined;
    }
  }
}

export const openEngine = (options: EngineOptions): Engine => new StoredEngine(options);
