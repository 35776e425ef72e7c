// Everything that switches can set, as one immutable record that each layer of configuration refines.
import { Check } from "../../../ir/definition.ts";
import type { Diagnostic } from "../../../ir/diagnostic.ts";
import type { Roots } from "../../../ir/roots.ts";
import { type Backend, BACKENDS, type CodeOptions, type ImplicitModule, type Settings } from "../../../ir/settings.ts";

/** `--name:value`, wherever it was written. */
export interface Switch {
  readonly name: string;
  readonly value: string;
}

export interface ModulePatch {
  /** The package's name, or `stdlib`. */
  readonly owner: string;
  readonly module: string;
  readonly replacement: string;
}

export interface Options {
  /** As typed; a script may change it. */
  readonly command: string;
  /** The command's, unless `--backend` names another. */
  readonly backend: Backend;
  /** Absolute, or empty if none was given. */
  readonly mainFile: string;
  readonly libDir: string;
  /** The per-user cache. */
  readonly cacheDir: string;
  /** This machine, as `amd64.linux`. */
  readonly host: string;
  /** Searched first to last, before the library's own folder and the packages. */
  /** Known once all else is. */
  readonly roots: Roots;
  readonly searchPaths: readonly string[];
  readonly excludedPaths: readonly string[];
  /** Folders of installed packages; the last is searched first. */
  readonly nimblePaths: readonly string[];
  readonly patches: readonly ModulePatch[];
  /** By style-folded name; `null` undefines a predefined symbol. */
  readonly defines: Readonly<Record<string, string | null>>;
  readonly checks: Check;
  readonly mm: Settings["mm"];
  readonly opt: CodeOptions["opt"];
  readonly app: Settings["app"];
  readonly os: string;
  readonly cpu: string;
  readonly cc: string;
  readonly experimental: readonly string[];
  readonly legacy: readonly string[];
  readonly implicitImports: readonly ImplicitModule[];
  readonly implicitIncludes: readonly ImplicitModule[];
  /** The other switches that can change the meaning of a program, by style-folded name. */
  readonly language: Readonly<Record<string, string>>;
  /** The switches that only the tools read, by style-folded name. */
  readonly tool: Readonly<Record<string, string>>;
  /** Dotted variables such as `gcc.options.always`, by style-folded name. */
  readonly variables: Readonly<Record<string, string>>;
  /** Changes to the environment; `null` removes a variable. */
  readonly environment: Readonly<Record<string, string | null>>;
  /** Shell text, as Nim takes it. */
  readonly passC: readonly string[];
  readonly passL: readonly string[];
  readonly cIncludes: readonly string[];
  readonly cLibDirs: readonly string[];
  readonly cLibs: readonly string[];
  /** Absolute once all layers are applied: each is sought on the search path, and then in the working folder. */
  readonly extraSources: readonly string[];
  readonly extraObjects: readonly string[];
  /** By `warning:name` or `hint:name`, style-folded: those switched on or off, and those made errors. */
  readonly notes: Readonly<Record<string, boolean>>;
  readonly notesAsErrors: Readonly<Record<string, boolean>>;
  readonly configFiles: readonly string[];
  /** Warnings and output of the configuration itself. */
  readonly messages: readonly Diagnostic[];
}

export const DEFAULT_CHECKS =
  Check.Bounds |
  Check.Overflow |
  Check.Range |
  Check.Field |
  Check.Object |
  Check.Assertions |
  Check.StackTrace |
  Check.LineTrace;

/** The back end that a command names: `c`, `cpp` and `js` each build with their own. */
export const backendOfCommand = (command: string): Backend | undefined => BACKENDS.find((name) => name === command);

export function initialOptions(
  start: Pick<Options, "command" | "mainFile" | "libDir" | "os" | "cpu"> & Partial<Pick<Options, "cacheDir">>,
): Options {
  return {
    cacheDir: "",
    ...start,
    backend: backendOfCommand(start.command) ?? "c",
    host: `${start.cpu}.${start.os}`,
    roots: [],
    searchPaths: [],
    excludedPaths: [],
    nimblePaths: [],
    patches: [],
    defines: {},
    checks: DEFAULT_CHECKS,
    mm: "orc",
    opt: "none",
    app: "console",
    cc: "gcc",
    experimental: [],
    legacy: [],
    implicitImports: [],
    implicitIncludes: [],
    language: {
      exceptions: "goto",
      excessivestacktrace: "on",
      hints: "on",
      jsbigint64: "on",
      stylechecks: "on",
      threadanalysis: "on",
      trmacros: "on",
      warnings: "on",
    },
    tool: { hints: "on", warnings: "on" },
    variables: {},
    environment: {},
    passC: [],
    passL: [],
    cIncludes: [],
    cLibDirs: [],
    cLibs: [],
    extraSources: [],
    extraObjects: [],
    notes: {},
    notesAsErrors: {},
    configFiles: [],
    messages: [],
  };
}

/** The commands that check a program in order to describe it. */
export const isDocumenting = ({ command }: Options): boolean => ["doc", "jsondoc", "ctags"].includes(command);

export const isOn = (options: Options, name: string): boolean =>
  (options.tool[name] ?? options.language[name]) === "on";

export const runsProgram = (options: Options): boolean =>
  options.command === "r" || (backendOfCommand(options.command) !== undefined && isOn(options, "run"));
