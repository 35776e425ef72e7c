// The server's settings, from the command line, `initializationOptions`, or the `nimq` section of the editor's own.
import { splitProjects } from "../resident/main-file.ts";

export interface Settings {
  /** Main modules, relative to a workspace folder. They are tried before those that the files suggest. */
  readonly main: readonly string[];
  /** Options of `nimq c`. */
  readonly flags: readonly string[];
  /** How long one declaration's compile-time code may run. */
  readonly limitSeconds: number;
}

/** Editors add these for themselves. */
const TRANSPORT = /^--(stdio|clientProcessId(=.*)?)$/;

export function settingsOfArguments(args: readonly string[]): Settings {
  const { mains, flags } = splitProjects(args);
  return { main: mains, flags: flags.filter((flag) => !TRANSPORT.test(flag)), limitSeconds: 10 };
}

const stringsOf = (value: unknown): string[] | undefined =>
  value === undefined || value === null
    ? undefined
    : [value].flat().filter((part): part is string => typeof part === "string" && part !== "");

/** What is missing or malformed stays as it is in `base`. */
export function withSettings(base: Settings, given: unknown): Settings {
  const outer = (given ?? {}) as Record<string, unknown>;
  const { main, flags, limitSeconds } = (outer.nimq ?? outer) as Record<string, unknown>;
  return {
    main: stringsOf(main) ?? base.main,
    flags: [...base.flags, ...(stringsOf(flags) ?? []).filter((flag) => flag.startsWith("-"))],
    limitSeconds: typeof limitSeconds === "number" && limitSeconds > 0 ? limitSeconds : base.limitSeconds,
  };
}
