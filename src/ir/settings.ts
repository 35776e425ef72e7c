// The options that the command line and config files settle, as far as checking and emission depend on them.
import { SYSTEM_FILE } from "./library.ts";
import type { Check } from "./definition.ts";

/** A module that an option names. It is sought first in `dir`: that of the config file, or the working folder. */
export interface ImplicitModule {
  readonly spec: string;
  readonly dir: string;
}

/** The languages that a program can be printed in. Each is also the command that builds with it. */
export const BACKENDS = ["c", "cpp", "js"] as const;
export type Backend = (typeof BACKENDS)[number];

/** Nearly every step reads these. */
export interface Settings {
  readonly libDir: string;
  readonly backend: Backend;
  readonly mm: "orc" | "arc" | "atomicArc" | "refc" | "markAndSweep" | "none";
  readonly threads: boolean;
  readonly panics: boolean;
  /** The checker also keeps what `nimq doc` needs. */
  readonly documents: boolean;
  readonly app: "console" | "gui" | "lib" | "staticlib";
  /** As `hostOS` and `hostCPU` spell them. */
  readonly os: string;
  readonly cpu: string;
  /** Style-folded names from `--experimental:` and `--legacy:`. */
  readonly experimental: readonly string[];
  readonly legacy: readonly string[];
}

/** Each note is `warning:name` or `hint:name`, style-folded. */
export interface NoteOptions {
  /** Those that are off by default but were asked for. */
  readonly requested: readonly string[];
  /** Those that the options make errors. */
  readonly fatal: readonly string[];
}

/** From `--import:` and `--include:`. */
export interface ImplicitModules {
  readonly imports: readonly ImplicitModule[];
  readonly includes: readonly ImplicitModule[];
}

/** The switches that lowering and the back end ask for all the time. */
export const CODE_SWITCHES = [
  ...(["cc", "debuginfo", "linedir", "excessivestacktrace", "stacktracemsgs", "tlsemulation"] as const),
  ...(["expandarc", "nomain", "nimmainprefix", "exceptions"] as const),
] as const;
type CodeSwitch = (typeof CODE_SWITCHES)[number];

/** What only lowering and the back end read. */
export interface CodeOptions {
  readonly checks: Check;
  readonly opt: "none" | "speed" | "size";
  readonly switches: Readonly<Partial<Record<CodeSwitch, string>>>;
}

export const systemModule = ({ libDir }: Settings): string => `${libDir}/${SYSTEM_FILE}`;

export const inLibrary = ({ libDir }: Settings, path: string): boolean =>
  path.startsWith(libDir) && path[libDir.length] === "/";

/** Whether strings, sequences and `ref`s are cells of a garbage collector, and so are not freed by destructors. */
export const isCollected = (mm: Settings["mm"]): boolean => mm === "refc" || mm === "markAndSweep" || mm === "none";

export interface Project {
  readonly mainFile: string;
  /** `c` stands for a build with any back end. `check` stops before that. */
  readonly command: "c" | "check";
  /** The executable can run any one of the main module's imports without the others. */
  readonly selectsModules?: boolean;
  /** Those of them in which `isMainModule` holds. */
  readonly otherMains?: readonly string[];
}
