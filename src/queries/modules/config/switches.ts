// What each switch does to the options, whether it stands on the command line, in a `nim.cfg` or in a script.
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { PROCESSORS } from "../../../ir/target.ts";
import { castDraft, type Draft } from "immer";
import { Check, TRACING } from "../../../ir/definition.ts";
import { diagnosticAt, fail, notImplemented } from "../../../ir/diagnostic.ts";
import type { Message } from "../../../ir/messages/catalogue.ts";
import { ConfigErrors } from "../../../ir/messages/config.ts";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { foldStyle, toBytes } from "../../../ir/names.ts";
import type { Pos } from "../../../ir/node.ts";
import { BACKENDS } from "../../../ir/settings.ts";
import type { Options, Switch } from "./options.ts";
import { projectFolder, substitutePath } from "./paths.ts";
import { OPERATING_SYSTEMS } from "./platforms.ts";
import { EXPERIMENTAL_FEATURES, HINTS, LEGACY_FEATURES, WARNINGS, words } from "./vocabulary.ts";

/**
 * The command line is applied twice: `early`, so that config files can test it, and `late`, so that it wins over
 * them. A switch that adds to a list skips the early pass.
 */
export interface Origin {
  readonly pass: "early" | "file" | "late";
  readonly pos: Pos;
  /** The config file's folder, or the working directory. */
  readonly dir: string;
  readonly cwd: string;
  readonly home: string;
}

interface Use extends Switch, Origin {
  /** The switch's full, style-folded name. */
  readonly key: string;
}

type Handler = (options: Draft<Options>, use: Use) => void;
type ListName = { [K in keyof Options]: Options[K] extends readonly string[] ? K : never }[keyof Options];

const ALIASES: Readonly<Record<string, string>> = {
  a: "assertions",
  b: "backend",
  c: "compileonly",
  d: "define",
  f: "forcebuild",
  l: "passl",
  o: "out",
  p: "path",
  patterns: "trmacros",
  r: "run",
  t: "passc",
  u: "undef",
  w: "warnings",
  x: "checks",
};

const FLOAT_CHECKS = Check.Nan | Check.Inf;
const SAFETY_CHECKS = Check.Object | Check.Field | Check.Range | Check.Bounds | Check.Overflow | Check.Assertions;

const spelled = ({ name }: Switch): string => `${name.length === 1 ? "-" : "--"}${name}`;
const reject = (use: Use, message: Message<"error">): never =>
  fail(use.pos, { ...message, text: toBytes(message.text) });

function argument(use: Use): string {
  return use.value === "" ? reject(use, ConfigErrors.SwitchNeedsValue(spelled(use))) : use.value;
}

function oneOf<T extends string>(use: Use, choices: readonly T[], value = argument(use)): T {
  const choice = choices.find((name) => foldStyle(name) === foldStyle(value));
  const expected = choices.map((name) => `'${name}'`).join(", ");
  return choice ?? reject(use, ConfigErrors.InvalidSwitchValue.choice(spelled(use), expected, value));
}

const onOff = (use: Use, value = use.value): "on" | "off" => oneOf(use, ["on", "off"], value || "on");

function natural(use: Use): string {
  const digits = argument(use).replaceAll("_", "");
  return /^\d+$/.test(digits) ? digits : reject(use, ConfigErrors.InvalidSwitchValue.number(spelled(use), use.value));
}

function pathOf(options: Draft<Options>, use: Use, base: string, path = argument(use)): string {
  const expanded = substitutePath(path, {
    lib: () => options.libDir,
    mainFile: () => options.mainFile || resolve(use.cwd, "project"),
    home: () => use.home,
    config: () => use.dir,
    nimcache: () => options.tool.nimcache ?? join(options.cacheDir, projectFolder(options)),
  });
  return resolve(base, expanded ?? reject(use, ConfigErrors.InvalidSwitchValue.path(path)));
}

const projectDir = (options: Draft<Options>, use: Use): string =>
  options.mainFile && use.pass !== "early" ? dirname(options.mainFile) : use.cwd;

/** Splits `key:value` or `key=value`. */
function pairOf(text: string): [string, string | undefined] {
  const at = text.search(/[:=]/);
  return at < 0 ? [text, undefined] : [text.slice(0, at), text.slice(at + 1)];
}

function define(options: Draft<Options>, use: Use): void {
  const [name, value] = pairOf(argument(use));
  const symbol = foldStyle(name);
  options.defines[symbol] = value ?? "true";
  // Only the early pass counts, so that a config file can switch a check back on.
  if (use.pass === "late") return;
  if (symbol === "release" || symbol === "danger") {
    options.checks &= ~TRACING;
    options.opt = "speed";
    Object.assign(options.language, { excessivestacktrace: "off", linedir: "off", debuginfo: "off" });
  }
  if (symbol === "danger" || symbol === "quick") options.checks &= ~(SAFETY_CHECKS | TRACING);
}

/** The latest path is searched first. A relative one on the command line counts from both folders that it may mean. */
function addSearchPath(options: Draft<Options>, use: Use): void {
  const packageRoot = /\$(nimblepath|nimbledir)/i;
  const spellings = packageRoot.test(argument(use))
    ? options.nimblePaths.map((root) => use.value.replace(packageRoot, () => root))
    : [use.value];
  for (const spelling of spellings) {
    if (use.pass === "early" && spelling.includes("$")) continue;
    const path = pathOf(options, use, use.pass === "file" ? use.dir : projectDir(options, use), spelling);
    options.excludedPaths = options.excludedPaths.filter((excluded) => excluded !== path);
    if (options.searchPaths.includes(path) && (use.pass === "file" || isAbsolute(spelling))) continue;
    options.searchPaths = [path, ...options.searchPaths.filter((other) => other !== path)];
  }
}

function setNote(kind: "warning" | "hint", table: "notes" | "notesAsErrors"): Handler {
  const names = kind === "warning" ? WARNINGS : HINTS;
  return (options, use) => {
    const [bracketed, state] = pairOf(argument(use));
    const name = bracketed.replace(/^\[(.*)\]$/, "$1");
    const on = onOff(use, state ?? "") === "on";
    const all = foldStyle(name) === "all";
    if (all && on) reject(use, ConfigErrors.InvalidSwitchValue.allOn());
    const chosen = all ? names : names.filter((known) => foldStyle(known) === foldStyle(name));
    for (const note of chosen) options[table][`${kind}:${foldStyle(note)}`] = on;
    if (chosen.length > 0 || use.pass === "early") return;
    options.messages.push(castDraft(diagnosticAt(use.pos, Warnings.UnknownNotes(kind, toBytes(name)))));
  };
}

function memoryManager(options: Draft<Options>, use: Use): void {
  const others = ["boehm", "go", "regions"];
  const choice = oneOf(use, ["orc", "arc", "atomicArc", "destructors", "refc", "markAndSweep", "none", ...others]);
  if (others.includes(choice)) notImplemented(use.pos, `--mm:${choice}; use orc, arc or refc`);
  options.mm = choice === "destructors" ? "arc" : (choice as Options["mm"]);
  if (use.pass === "file") options.tool.configuredmm = options.mm;
}

function application(options: Draft<Options>, use: Use): void {
  options.app = oneOf(use, ["console", "gui", "lib", "staticlib"]);
  if (options.app === "staticlib") options.language.nomain = "on";
  if (options.app === "console" || options.app === "gui") {
    options.defines.executable = options.defines[`${options.app}app`] = "true";
  }
}

function debuggerSupport(options: Draft<Options>, on: boolean): void {
  options.language.debuginfo = on ? "on" : "off";
  if (on) options.language.linedir = "on";
}

function enable(list: "experimental" | "legacy", known: readonly string[], bare: readonly string[]): Handler {
  return (options, use) => {
    const features = use.value === "" && bare.length > 0 ? bare : [oneOf(use, known)];
    options[list] = [...new Set([...options[list], ...features.map(foldStyle)])].sort();
  };
}

const check =
  (mask: Check): Handler =>
  (options, use) => {
    options.checks = onOff(use) === "on" ? options.checks | mask : options.checks & ~mask;
  };

const append =
  (list: ListName, valueOf: (options: Draft<Options>, use: Use) => string = (_, use) => argument(use)): Handler =>
  (options, use) => {
    if (use.pass !== "early") options[list].push(valueOf(options, use));
  };

const store =
  (table: "language" | "tool", valueOf: (use: Use, options: Draft<Options>) => string): Handler =>
  (options, use) => {
    options[table][use.key] = valueOf(use, options);
  };

const inProject = (options: Draft<Options>, use: Use): string => pathOf(options, use, projectDir(options, use));

const implicitModule =
  (list: "implicitImports" | "implicitIncludes"): Handler =>
  (options, use) => {
    if (use.pass !== "early") options[list].push({ spec: argument(use), dir: use.dir });
  };

const each = (names: string, handler: Handler): Record<string, Handler> =>
  Object.fromEntries(words(names).map((name) => [name, handler]));

const HANDLERS: Readonly<Record<string, Handler>> = {
  define,
  undef: (options, use) => void (options.defines[foldStyle(argument(use))] = null),
  path: addSearchPath,
  excludepath: append("excludedPaths", inProject),
  nimblepath: append("nimblePaths", (options, use) => pathOf(options, use, use.cwd)),
  clearnimblepath: (options) => void (options.nimblePaths = []),
  lib: (options, use) => void (options.libDir = pathOf(options, use, use.cwd)),
  import: implicitModule("implicitImports"),
  include: implicitModule("implicitIncludes"),
  putenv: (options, use) => {
    const [name, value] = pairOf(argument(use));
    options.environment[name] = value ?? "";
  },

  mm: memoryManager,
  expandarc: (options, use) => {
    const names = new Set([...(options.language.expandarc?.split(" ") ?? []), foldStyle(argument(use))]);
    options.language.expandarc = [...names].join(" ");
  },
  gc: (options, use) => {
    if (use.pass !== "early") options.messages.push(castDraft(diagnosticAt(use.pos, Warnings.Deprecated.gcSwitch())));
    memoryManager(options, use);
  },
  app: application,
  opt: (options, use) => void (options.opt = oneOf(use, ["none", "speed", "size"])),
  os: (options, use) => void (options.os = oneOf(use, Object.keys(OPERATING_SYSTEMS))),
  cpu: (options, use) => void (options.cpu = oneOf(use, Object.keys(PROCESSORS))),
  experimental: enable("experimental", EXPERIMENTAL_FEATURES, ["dotOperators", "callOperator", "parallel"]),
  legacy: enable("legacy", LEGACY_FEATURES, []),
  backend: (options, use) => {
    const choice = oneOf(use, [...BACKENDS, "objc"]);
    options.backend = choice === "objc" ? notImplemented(use.pos, `--backend:${use.value}`) : choice;
  },
  exceptions: (options, use) => void (options.tool.exceptions = oneOf(use, ["goto", "setjmp", "cpp", "quirky"])),
  header: (options, use) => {
    options.language.header = "on";
    options.tool.headerfile = use.value;
  },
  nocppexceptions: (options) => void (options.defines.nocppexceptions = "true"),
  panics: (options, use) => {
    options.language.panics = onOff(use);
    options.defines.nimpanics = onOff(use) === "on" ? "true" : null;
  },
  debugger: (options, use) => debuggerSupport(options, oneOf(use, ["native", "gdb", "on", "off"]) !== "off"),
  g: (options) => debuggerSupport(options, true),
  stylecheck: (options, use) => {
    const choice = oneOf(use, ["off", "hint", "error", "usages"]);
    if (choice === "usages") options.language.styleusages = "on";
    else options.language.stylecheck = choice;
  },
  dynliboverride: (options, use) => {
    const names = new Set([...words(options.language.dynliboverride ?? ""), argument(use)]);
    options.language.dynliboverride = [...names].join(" ");
  },

  checks: check(SAFETY_CHECKS | FLOAT_CHECKS),
  assertions: check(Check.Assertions),
  boundchecks: check(Check.Bounds),
  fieldchecks: check(Check.Field),
  floatchecks: check(FLOAT_CHECKS),
  infchecks: check(Check.Inf),
  nanchecks: check(Check.Nan),
  objchecks: check(Check.Object),
  overflowchecks: check(Check.Overflow),
  rangechecks: check(Check.Range),
  stacktrace: check(Check.StackTrace),
  linetrace: check(Check.LineTrace),
  sinkinference: check(Check.SinkInference),
  profiler: (options, use) => {
    check(Check.Profiler)(options, use);
    options.defines.profiler = onOff(use) === "on" ? "true" : null;
  },

  warning: setNote("warning", "notes"),
  hint: setNote("hint", "notes"),
  warningaserror: setNote("warning", "notesAsErrors"),
  hintaserror: setNote("hint", "notesAsErrors"),

  cc: (options, use) => void (options.cc = oneOf(use, ["gcc", "clang", "llvm_gcc", "tcc", "env"])),
  passc: append("passC"),
  passl: append("passL"),
  clib: append("cLibs"),
  cincludes: append("cIncludes", inProject),
  clibdir: append("cLibDirs", inProject),
  compile: append("extraSources", (options, use) =>
    /^~|\$/.test(argument(use)) ? pathOf(options, use, use.cwd) : use.value,
  ),
  link: append("extraObjects", (options, use) => pathOf(options, use, use.cwd)),

  ...each(
    `threads threadanalysis trmacros excessivestacktrace stacktracemsgs linedir debuginfo nomain deepcopy
     multimethods implicitstatic tlsemulation staticboundchecks stylechecks cursorinference
     dynliboverrideall declaredlocs jsbigint64 sourcemap`,
    store("language", (use) => onOff(use)),
  ),
  ...each("maxloopiterationsvm maxcalldepthvm", store("language", natural)),
  nimmainprefix: store("language", (use) => use.value),
  expandmacro: store("language", (use, { language }) => `${language.expandmacro ?? ""} ${argument(use)}`),

  ...each(
    `run forcebuild compileonly nolinking usenimcache listcmd stdout showallmismatches unitsep listfullpaths
     asm skipcfg skipusercfg skipparentcfg skipprojcfg nonimblepath stats verify
     project docinternal noimportdoc shownonexports`,
    store("tool", (use) => onOff(use)),
  ),
  ...each("hints warnings", (options, use) => {
    const choice = oneOf(use, ["on", "off", "list"], use.value || "on");
    if (choice === "list") options.tool[`list${use.key}`] = "on";
    else options.tool[use.key] = choice;
  }),
  ...each("genscript gendeps", (options, use) => {
    options.tool.genscript = options.tool.compileonly = onOff(use);
  }),
  spellsuggest: store("tool", (use) => (use.value === "" || use.value === "auto" ? "" : natural(use))),
  ...each("errormax parallelbuild", store("tool", natural)),
  cclauncher: store("tool", argument),
  ...each(
    "out executionlog profile",
    store("tool", (use, options) => pathOf(options, use, use.cwd)),
  ),
  outdir: (options, use) => {
    options.tool.outdir = pathOf(options, use, use.cwd);
    if (options.tool.out) options.tool.out = resolve(options.tool.outdir, basename(options.tool.out));
  },
  nimcache: store("tool", (use, options) => pathOf(options, use, use.dir)),
  verbosity: store("tool", (use) => oneOf(use, ["0", "1", "2", "3"])),
  trace: store("tool", (use, options) => use.value && pathOf(options, use, use.cwd)),
  msgformat: store("tool", (use) => oneOf(use, ["text", "json", "sexp"])),
  colors: store("tool", (use) => oneOf(use, ["on", "off", "auto"], use.value || "on")),
  filenames: store("tool", (use) => oneOf(use, ["abs", "canonical", "legacyRelProj"])),
  processing: store("tool", (use) => oneOf(use, ["dots", "filenames", "off"])),
  index: store("tool", (use) => oneOf(use, ["on", "off", "only"], use.value || "on")),
  ...each(
    "eval stdinfile docroot doccmd docseesrcurl",
    store("tool", (use) => use.value),
  ),

  // These speak to other back ends and tools, or have no effect in Nim 2.2 either.
  ...each(
    `cppdefine cppcompiletonamespace
     incremental ic symbolfiles embedsrc nilseqs nilchecks refchecks symbol cs taintmode deadcodeelim
     nimbasepattern`,
    () => {},
  ),
  ...each("memtracker hotcodereloading profilevm benchmarkvm genmapping gencdeps", (_, use) => {
    if (onOff(use) === "on") notImplemented(use.pos, spelled(use));
  }),
  ...each("defusages def usages track trackdirty suggest context newruntime seqsv2", (_, use) =>
    notImplemented(use.pos, spelled(use)),
  ),
};

function keyOf(name: string): string {
  const folded = foldStyle(name);
  return Object.hasOwn(ALIASES, folded) ? ALIASES[folded] : folded;
}

export const isCompilerSwitch = (name: string): boolean => Object.hasOwn(HANDLERS, keyOf(name)) || name.includes(".");

/** Throws `CompileError` if the switch or its value is unknown. */
export function applySwitch(options: Draft<Options>, given: Switch, origin: Origin): void {
  const key = keyOf(given.name);
  const use = { ...given, ...origin, key };
  if (Object.hasOwn(HANDLERS, key)) HANDLERS[key](options, use);
  else if (key.includes(".")) options.variables[key] = given.value;
  else reject(use, ConfigErrors.UnknownSwitch(spelled(given)));
}
