// Opens the engine on a store with the compiler's rules, and brings a program's facts up to date.
import { type Either, left, right } from "fp-ts/lib/Either.js";
import { type Reader, type Rule, type Source, source, type Step } from "../../engine/api.ts";
import { type Engine, type EngineOptions, openEngine } from "../../engine/index.ts";
import { irCodec } from "../../ir/codec.ts";
import { ALL, program } from "../../queries/catalog.ts";
import { isOn, type Options } from "../../queries/modules/config/options.ts";
import { type Configuration, configuration } from "../../queries/modules/config/rules.ts";
import { foundationOf } from "../host/installation.ts";
import { type ActionListener, type CommandObserver, withActions } from "./actions.ts";
import { invocationSource } from "./invocation.ts";
import { textsOf } from "../messages/locate.ts";
import type { LineOf } from "../cli/report.ts";
import { InternalError } from "./outcome.ts";
import { takingPortablePaths } from "./portable.ts";
import type * as Checking from "./checking-rules.ts";
import type * as Code from "./code-rules.ts";
import { environmentOf, type Run } from "./run.ts";
import { sourceRules } from "./source-rules.ts";
import { machineSources } from "./sources.ts";
import { freeStore } from "./store-turns.ts";

/** How compile-time code, that of config scripts too, may treat the machine. */
export interface Conduct {
  /** While this holds, it runs no command and changes no file. Under `check` it never does. */
  readonly onlyLooks?: () => boolean;
  readonly onAction?: ActionListener;
  readonly observe?: CommandObserver;
}

export const isLooking = ({ onlyLooks }: Conduct, { command }: Options): boolean =>
  command === "check" || onlyLooks?.() === true;

export interface Session extends Conduct {
  readonly run: Run;
  readonly options: Options;
  readonly configuration: Configuration;
  /** The database file; `undefined` keeps nothing. */
  readonly store: string | undefined;
  /** A new store does not rest on the checked library. */
  readonly startsEmpty?: boolean;
  /** In place of the checked library's store. */
  readonly foundation?: string;
  /** The options that commands run under, if they change during the build. */
  readonly currentOptions?: () => Options;
  readonly moreSources?: readonly Source[];
  readonly wrapRule?: (rule: Rule) => Rule;
  /** The store was damaged, or cannot be used. */
  readonly onStoreFault?: () => void;
  /** Says nothing about faults of the store. */
  readonly isQuiet?: boolean;
  /** In place of `program`. */
  readonly root?: { readonly step: Step<undefined>; readonly key: string };
  readonly moreRules?: readonly Rule[];
  readonly savesOnClose?: () => boolean;
  readonly onPublish?: EngineOptions["onPublish"];
}

const fileIn = (key: string): string => /[^/#]+\.nim\w?/.exec(key)?.[0] ?? "";

export const loadCheckingRules = (): readonly Rule[] =>
  (require("./checking-rules.ts") as typeof Checking).checkingRules;
export const loadCodeRules = (): readonly Rule[] => (require("./code-rules.ts") as typeof Code).codeRules;

export function sourcesOf(session: Session): Source[] {
  const { run, options, store, onAction, observe, moreSources = [], currentOptions = (): Options => options } = session;
  const onlyLooks = (): boolean => isLooking(session, currentOptions());
  const machine = machineSources(environmentOf(run, options), run.overlays, run.onRead);
  // Most inputs are the standard library's, which programs leave as it is, unless they are part of it.
  const library = `${options.libDir}/`;
  const isOutOfReach = (path: string): boolean => path.startsWith(library) && !options.mainFile.startsWith(library);
  return [
    ...withActions(
      machine.map((each) => ({ ...each, isOutOfReach })),
      { run, options: currentOptions, onlyLooks, store, onAction, observe },
    ).map((each) => takingPortablePaths(each, session.configuration.roots)),
    source(configuration, () => session.configuration),
    invocationSource(run, options),
    ...moreSources,
  ];
}

/** Where the results are kept, and what a new store starts from. */
export function storageOf({
  run,
  options,
  configuration,
  store,
  startsEmpty,
  foundation = foundationOf(run.installation),
}: Session): Pick<EngineOptions, "path" | "buildId" | "foundation" | "startsEmpty"> {
  return {
    path: store,
    buildId: run.installation.buildId,
    foundation,
    startsEmpty:
      startsEmpty === true ||
      configuration.roots.length === 0 ||
      isOn(options, "forcebuild") ||
      run.env.NIMQ_SEED === "off",
  };
}

export const withFreeStore = (session: Session): Session =>
  session.store === undefined
    ? session
    : { ...session, store: freeStore(session.store, isLooking(session, session.options)) };

/** The caller closes the engine. */
export function buildProgram(wanted: Session): Either<InternalError, Engine> {
  const session = withFreeStore(wanted);
  const { run, options } = session;
  let isBuilt = false;
  const last = { name: "", key: "", count: 0 };
  const describe = (): string => `compiling ${fileIn(last.key)} (${last.count} steps)`;
  const wrapped = (rules: readonly Rule[]): Rule[] => rules.map((rule) => session.wrapRule?.(rule) ?? rule);
  const engine = openEngine({
    ...storageOf(session),
    rules: wrapped([...sourceRules, ...(session.moreRules ?? [])]),
    laterRules: [loadCheckingRules, loadCodeRules].map((load) => () => wrapped(load())),
    // The engine builds again by itself if it is read after closing, or finds its store damaged, and must not act twice.
    sources: sourcesOf({ ...session, onlyLooks: () => isBuilt || isLooking(session, options) }),
    codec: irCodec,
    verify: isOn(options, "verify"),
    onRun: (name, key) => {
      last.name = name;
      last.key = key;
      if (++last.count % 16 === 0) run.terminal.progress(describe);
      if (last.count % 256 === 0) run.installation.tuneForLongWork();
    },
    onPublish: session.onPublish,
    savesOnClose: session.savesOnClose,
    onNotice: (message) => {
      session.onStoreFault?.();
      if (!session.isQuiet) run.terminal.line("err", `Warning: ${message}`);
    },
  });
  try {
    engine.build(session.root?.step ?? program, session.root?.key ?? ALL, undefined);
    isBuilt = true;
    return right(engine);
  } catch (error) {
    engine.close();
    return left(new InternalError(`${last.name} ${last.key}`.trim(), error));
  } finally {
    run.terminal.endProgress();
  }
}

export const linesOf = (reader: Reader): LineOf => textsOf(reader).lineOf;
