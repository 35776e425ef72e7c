// The server's settings, from the command line, `initializationOptions`, or the `nimq` section of the editor's own.
import { splitProjects } from "../resident/main-file.ts";

export interface Settings {
  /** Main modules, relative to a workspace folder. They are tried before those that the files suggest. */
  readonly main: readonly string[];
  /** Options of `nimq c`. */
  readonly flags: readonly string[];
  /** How long one declaration's compile-time code may run. */
  readonly limitSeconds: number;
  /** The name or path of nph or nimpretty; empty for the first of them that is installed. */
  readonly formatter: string;
}

/** Editors add these for themselves. */
const TRANSPORT = /^--(stdio|clientProcessId(=.*)?)$/;

export function settingsOfArguments(args: readonly string[]): Settings {
  const { mains, flags } = splitProjects(args);
  return { main: mains, flags: flags.filter((flag) => !TRANSPORT.test(flag)), limitSeconds: 10, formatter: "" };
}

const stringsOf = (value: unknown): string[] | undefined =>
  value === undefined || value === null
    ? undefined
    : [value].flat().filter((part): part is string => typeof part === "string" && part !== "");

/** What is missing or malformed stays as it is in `base`. */
export function withSettings(base: Settings, given: unknown): Settings {
  const outer = (given ?? {}) as Record<string, unknown>;
  const { main, flags, limitSeconds, formatter } = (outer.nimq ?? outer) as Record<string, unknown>;
  return {
    main: stringsOf(main) ?? base.main,
    flags: [
      ...base.flags,
      ...(stringsOf(flags) ?? []).filter((flag) => flag.startsWith("-") && !base.flags.includes(flag)),
    ],
    limitSeconds: typeof limitSeconds === "number" && limitSeconds > 0 ? limitSeconds : base.limitSeconds,
    formatter: typeof formatter === "string" ? formatter : base.formatter,
  };
}
