// One program whose results stay in memory, on the store of `nimq c`. Every question starts by bringing it up to date.
import { type Source, source, type StepId, stepId } from "../../engine/api.ts";
import { type Engine, type EngineOptions, type LogEntry, openEngine } from "../../engine/index.ts";
import { irCodec } from "../../ir/codec.ts";
import { ALL, clock, commandOutput, defines, fileText, isStopped, program } from "../../queries/catalog.ts";
import type { Program } from "../../queries/ide/program.ts";
import { SourceFile } from "../../queries/ide/source-file.ts";
import { gate } from "../../queries/sem/rules.ts";
import { openNimcache } from "../cache-folders.ts";
import { statOf } from "../disk.ts";
import type { Installation } from "../installation.ts";
import { seedStore } from "../seed.ts";
import { loadRules, type Session, sourcesOf } from "../session.ts";
import { machineSources, unrecorded } from "../sources.ts";
import { failed } from "./failures.ts";
import { Setup } from "./setup.ts";
import { supervised, type Supervisor, UNSUPERVISED } from "./supervision.ts";
import { Transcript } from "./transcript.ts";

/** The last step before the back end. */
export const CHECKED = stepId(gate, "checked");
const PARSED_FILES = 12;

export class Project {
  /** As bytes, by path. */
  readonly overlays = new Map<string, string>();
  /** Every path that the results have depended on, in the order of discovery. */
  readonly reads = new Set<string>();
  readonly terminal = new Transcript();
  supervisor: Supervisor = UNSUPERVISED;
  onPublish: EngineOptions["onPublish"];
  /** Told what each update ran, also one that was cancelled. */
  onRan: (log: readonly LogEntry[]) => void = () => {};
  private readonly setup: Setup;
  private opened: { readonly engine: Engine; readonly identity: string } | undefined;
  private sources: { readonly session: Session; readonly byName: ReadonlyMap<string, Source> } | undefined;
  private readonly held = new Map<string, unknown>();
  private readonly files = new Map<string, SourceFile>();
  private readonly disk = unrecorded(machineSources({}, this.overlays));
  private dotLikeOperators = false;
  private isBuilt = false;

  constructor(args: readonly string[], installation: Installation) {
    const { terminal, overlays } = this;
    this.setup = new Setup({ args, installation, terminal, overlays, onRead: (path) => void this.reads.add(path) });
  }

  /** Those of the last update. */
  get session(): Session {
    return this.sources!.session;
  }

  get engine(): Engine {
    return this.opened!.engine;
  }

  /** The next update reads the clock, and runs the program's commands, again. */
  refresh(): void {
    this.sources = undefined;
    this.held.clear();
  }

  /** The engine keeps its sources, so each stands for the one of the current session. */
  private standingSource(first: Source): Source {
    const { name } = first.of;
    const now = (): Source => this.sources!.byName.get(name)!;
    const heldValue = (key: string): unknown => {
      if (!this.held.has(name + key)) this.held.set(name + key, now().read(key));
      return this.held.get(name + key);
    };
    const read =
      name === commandOutput.name || name === clock.name ? heldValue : (key: string): unknown => now().read(key);
    return { ...first, read, stamp: first.stamp && ((key): string | undefined => now().stamp!(key)) };
  }

  /** Also opens the store anew if someone has removed or replaced it. */
  private open(session: Session): Engine {
    const identity = (): string => `${session.store} ${statOf(session.store!)?.ino}`;
    if (this.opened?.identity === identity()) return this.opened.engine;
    this.close();
    openNimcache(session.run, session.options);
    seedStore(session);
    const engine = openEngine({
      path: session.store,
      buildId: session.run.installation.buildId,
      rules: () => supervised(loadRules(), () => this.supervisor),
      sources: [...this.sources!.byName.values()].map((first) => this.standingSource(first)),
      codec: irCodec,
      shouldPause: () => this.supervisor.isCancelled(),
      onRun: (name, key) => this.terminal.progress(() => `compiling ${/[^/#]+\.nim\w?/.exec(key)?.[0] ?? name}`),
      onPublish: (...news) => this.onPublish?.(...news),
      onNotice: (message) => this.terminal.line("err", `Warning: ${message}`),
    });
    engine.meta.get("");
    return (this.opened = { engine, identity: identity() }).engine;
  }

  /** Settles the options, if their files have changed. */
  configure(): Session {
    const session = this.setup.current();
    if (this.sources?.session === session) return session;
    const all = [...sourcesOf(session), source(isStopped, (key) => this.supervisor.stopped.has(key))];
    this.sources = { session, byName: new Map(all.map((each) => [each.of.name, each])) };
    return session;
  }

  /** Brings the facts up to date as far as the step `last`, or to the end. */
  update(last?: StepId): Engine {
    const engine = this.open(this.configure());
    try {
      this.isBuilt = false;
      engine.build(program, ALL, undefined, last);
      this.isBuilt = true;
    } finally {
      this.terminal.endProgress();
    }
    this.onRan(engine.log);
    if (engine.paused && this.supervisor.isCancelled()) throw failed("cancelled", "the request was cancelled");
    this.dotLikeOperators = typeof engine.reader.latest(defines, "nimpreviewdotlikeops") === "string";
    return engine;
  }

  /** As of the last update. */
  hasStep(step: StepId): boolean {
    return this.isBuilt && this.engine.inspect((inspector) => inspector.has(step));
  }

  /** The few that were last asked for stay parsed while their text is the same. */
  fileAt(path: string): SourceFile | undefined {
    const { files, dotLikeOperators } = this;
    const bytes = this.disk.read(fileText, path);
    const known = files.get(path);
    files.delete(path);
    if (bytes === undefined) return undefined;
    const isSame = known?.bytes === bytes && known.options.dotLikeOperators === dotLikeOperators;
    files.set(path, isSame ? known : new SourceFile(path, bytes, { dotLikeOperators }));
    if (files.size > PARSED_FILES) files.delete(files.keys().next().value!);
    return files.get(path);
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

  close(): void {
    this.opened?.engine.close();
    [this.opened, this.isBuilt] = [undefined, false];
  }
}
