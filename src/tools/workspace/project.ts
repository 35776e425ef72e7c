// One program whose results stay in memory, on the store of `nimq c`. Every question starts by bringing it up to date.
// Questions and their answers name files by portable paths; overlays, reads and diagnostics by actual ones.
import { type Performance, type Source, source, type StepId, stepId } from "../../engine/api.ts";
import { type Engine, type EngineOptions, type LogEntry, openEngine } from "../../engine/index.ts";
import { irCodec } from "../../ir/codec.ts";
import { releaseTypes } from "../../ir/type.ts";
import type { ParsedFile } from "../../ir/item.ts";
import { actualPath, portablePath, type Roots } from "../../ir/roots.ts";
import { ALL, clock, defines, fileText, isStopped, parse, program } from "../../queries/catalog.ts";
import type { Program } from "../../queries/ide/program.ts";
import { SourceFile } from "../../queries/ide/source-file.ts";
import { gate } from "../../queries/sem/rules.ts";
import { parseRequest } from "../../queries/syntax/index.ts";
import { openNimcache } from "../cache/folders.ts";
import { isMuchWork, offerStore } from "../driver/relatives.ts";
import { statOf } from "../host/disk.ts";
import type { Installation } from "../host/installation.ts";
import { seedStore } from "../driver/seed.ts";
import {
  loadCheckingRules,
  loadCodeRules,
  type Session,
  sourcesOf,
  storageOf,
  withFreeStore,
} from "../driver/session.ts";
import { sourceRules } from "../driver/source-rules.ts";
import { machineSources, unrecorded } from "../driver/sources.ts";
import { Echoes } from "./echoes.ts";
import { failed } from "./failures.ts";
import { Setup } from "./setup.ts";
import { supervised, type Supervisor, UNSUPERVISED } from "./supervision.ts";
import { Transcript } from "./transcript.ts";

/** The last step of the checker. */
export const CHECKED = stepId(gate, "checked");
/** The last step that reports to `check`. Questions about the program need not wait for it. */
export const VETTED = stepId(gate, "vetted");
/** A list of completions looks at a line in each of dozens of files, which must not push out the trees of the few in use. */
const KEPT_FILES = { parsed: 12, unparsed: 100 };

interface Sources {
  readonly session: Session;
  readonly byName: ReadonlyMap<string, Source>;
}

export class Project {
  /** As bytes, by path. */
  readonly overlays = new Map<string, string>();
  /** Every path that the results have depended on, in the order of discovery. */
  readonly reads = new Set<string>();
  readonly terminal = new Transcript();
  readonly echoes = new Echoes(() => this.supervisor.noteActing());
  supervisor: Supervisor = UNSUPERVISED;
  onPublish: EngineOptions["onPublish"];
  /** Told what each update ran, also one that was cancelled. */
  onRan: (log: readonly LogEntry[]) => void = () => {};
  private readonly setup: Setup;
  private opened: { readonly engine: Engine; readonly identity: string } | undefined;
  private sources: Sources | undefined;
  private readonly times = new Map<string, unknown>();
  private readonly files = new Map<string, SourceFile>();
  private readonly disk = unrecorded(machineSources({}, this.overlays));
  private dotLikeOperators = false;
  private isBuilt = false;
  private onlyLooks = true;

  /** Symbols have the same keys in two programs only if they have the same `roots`. */
  constructor(args: readonly string[], installation: Installation, roots?: Roots) {
    const { terminal, overlays, echoes } = this;
    const onRead = (path: string): void => void this.reads.add(path);
    this.setup = new Setup({ args, installation, terminal, overlays, echoes, onRead, roots });
  }

  /** Those of the last update. */
  get session(): Session {
    return this.sources!.session;
  }

  get roots(): Roots {
    return this.sources?.session.options.roots ?? [];
  }

  /** Each takes a path of either form. */
  readonly portable = (path: string): string => portablePath(this.roots, path);
  readonly actual = (path: string): string => actualPath(this.roots, path);

  get engine(): Engine {
    return this.opened!.engine;
  }

  /** The next update reads the clock again. */
  refresh(): void {
    this.times.clear();
  }

  /** The engine keeps its sources, so each stands for the one of the current session. */
  private standingSource({ of, isVolatile, stamp, perform }: Source): Source {
    const now = (): Source => this.sources!.byName.get(of.name)!;
    const heldTime = (key: string): unknown => {
      if (!this.times.has(key)) this.times.set(key, now().read(key));
      return this.times.get(key);
    };
    return {
      ...{ of, isVolatile, begin: (): void => now().begin?.() },
      read: of.name === clock.name ? heldTime : (key): unknown => now().read(key),
      isOutOfReach: (key): boolean => now().isOutOfReach?.(key) ?? false,
      stamp: stamp && ((key): string | undefined => now().stamp!(key)),
      perform: perform && ((key): Performance => now().perform!(key)),
    };
  }

  /** Also opens the store anew if someone has removed or replaced it. */
  private open(session: Session): Engine {
    const identity = (): string => `${session.store} ${statOf(session.store!)?.ino}`;
    if (this.opened?.identity === identity()) return this.opened.engine;
    this.close();
    openNimcache(session.run, session.options);
    seedStore(session);
    const engine = openEngine({
      ...storageOf(session),
      rules: sourceRules,
      laterRules: [() => supervised(loadCheckingRules(), () => this.supervisor), loadCodeRules],
      sources: [...this.sources!.byName.values()].map((first) => this.standingSource(first)),
      codec: irCodec,
      shouldPause: () => this.supervisor.isCancelled(),
      onRun: (name, key) => {
        session.run.installation.tuneForLongWork();
        this.terminal.progress(() => `compiling ${/[^/#]+\.nim\w?/.exec(key)?.[0] ?? name}`);
      },
      onPublish: (...news) => this.onPublish?.(...news),
      onNotice: (message) => this.terminal.line("err", `Warning: ${message}`),
    });
    engine.meta.get("");
    return (this.opened = { engine, identity: identity() }).engine;
  }

  /** Loads the options, if their files have changed. Only for a build do config scripts and the program act. */
  configure(purpose: "look" | "build" = "look"): Session {
    this.onlyLooks = purpose === "look";
    if (!this.onlyLooks) {
      this.echoes.startBuild();
      this.isBuilt = false;
    }
    const conduct = {
      onlyLooks: (): boolean => this.onlyLooks,
      onAction: this.onlyLooks ? undefined : this.echoes.onAction,
      observe: this.echoes.observe,
    };
    const session = withFreeStore({ ...this.setup.current(this.onlyLooks), ...conduct });
    const all = [...sourcesOf(session), source(isStopped, (key) => this.supervisor.stopped.has(key))];
    this.sources = { session, byName: new Map(all.map((each) => [each.of.name, each])) };
    return session;
  }

  /** Brings the facts up to date as far as the step `last`, or to the end, without acting. */
  update(last?: StepId): Engine {
    this.configure();
    return this.updateAsConfigured(last);
  }

  updateAsConfigured(last?: StepId): Engine {
    const engine = this.open(this.session);
    try {
      this.isBuilt = false;
      engine.build(program, ALL, undefined, last);
      this.isBuilt = true;
    } finally {
      this.terminal.endProgress();
      // The engine builds again by itself if it finds its store damaged or overtaken, and must not act twice.
      this.onlyLooks = true;
    }
    this.onRan(engine.log);
    if (!engine.paused && isMuchWork(engine.log)) offerStore(this.session, engine.reader);
    if (engine.paused && this.supervisor.isCancelled()) throw failed("cancelled", "the request was cancelled");
    this.dotLikeOperators = typeof engine.reader.latest(defines, "nimpreviewdotlikeops") === "string";
    return engine;
  }

  /** As of the last update. */
  hasStep(step: StepId): boolean {
    return this.isBuilt && this.engine.inspect((inspector) => inspector.has(step));
  }

  /** The few that were last asked for are kept while their text is the same. Their trees are the build's. */
  fileAt(named: string): SourceFile | undefined {
    const { files, dotLikeOperators } = this;
    const path = this.portable(named);
    const bytes = this.disk.read(fileText, this.actual(path));
    const known = files.get(path);
    files.delete(path);
    if (bytes === undefined) return undefined;
    const options = { dotLikeOperators };
    const stored = (): ParsedFile | undefined =>
      this.isBuilt
        ? this.engine.inspect((inspector) => inspector.resultOf(parse, path, parseRequest(bytes, options)))
        : undefined;
    const isSame = known?.bytes === bytes && known.options.dotLikeOperators === dotLikeOperators;
    files.set(path, isSame ? known : new SourceFile(path, bytes, options, stored));
    if (!isSame) this.dropOldFiles();
    return files.get(path);
  }

  private dropOldFiles(): void {
    const room = { ...KEPT_FILES };
    for (const [path, { map }] of [...this.files].reverse())
      if (room[map.isParsed ? "parsed" : "unparsed"]-- <= 0) this.files.delete(path);
  }

  /** Answers a question about the program as it is checked up to the step `last`. */
  ask<V>(question: (program: Program) => V, last = CHECKED): V {
    const engine = this.update(last);
    const { supervisor } = this;
    const seen = new Map<string, SourceFile | undefined>();
    const fileAt = (path: string): SourceFile | undefined => {
      if (!seen.has(path)) seen.set(path, this.fileAt(path));
      return seen.get(path);
    };
    const mayCheck = (key: string): boolean => {
      if (supervisor.isCancelled()) throw failed("cancelled", "the request was cancelled");
      supervisor.announce(key);
      return !supervisor.stopped.has(key);
    };
    try {
      return engine.inspect((inspector) => question({ inspector, reader: engine.reader, fileAt, mayCheck }));
    } finally {
      supervisor.announce(undefined);
    }
  }

  /** Whether nothing has changed but by the actions of the last build. */
  hasOnlyEchoes(): boolean {
    return this.echoes.isEcho(() =>
      this.isBuilt ? this.engine.changedInputs().map((each) => ({ ...each, key: this.actual(each.key) })) : [],
    );
  }

  /** To be called between requests. */
  rest(): void {
    this.opened?.engine.rest();
    releaseTypes();
  }

  close(): void {
    this.opened?.engine.close();
    [this.opened, this.isBuilt] = [undefined, false];
  }
}
