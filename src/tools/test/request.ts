// The command line of `nimq test`. Options may stand anywhere, and those that are not its own go to every build.
import { availableParallelism } from "node:os";
import { foldStyle } from "../../ir/names.ts";
import { isCompilerSwitch } from "../../queries/modules/config/switches.ts";
import { parseSwitches } from "../cli/command-line.ts";
import { UsageError } from "../driver/run.ts";
import { TEST_OPTIONS } from "./options.ts";

type OwnOption = keyof typeof TEST_OPTIONS;

export interface Request {
  /** Files, globs, folders and categories. */
  readonly targets: readonly string[];
  readonly compilerFlags: readonly string[];
  readonly options: Readonly<Partial<Record<OwnOption | "nimcache" | "colors" | "help", string>>>;
  /** Those of each `--case`. */
  readonly patterns: readonly string[];
  readonly lanes: number;
  readonly seconds: number;
}

const DEFAULT_SECONDS = 300;
const NEED_VALUES = ["case", "junit", "html", "results", "nimcache", "jobs", "timeout"];

function positive(name: string, value: string | undefined, pattern: RegExp): number | undefined {
  if (value === undefined || (pattern.test(value) && Number(value) > 0))
    return value === undefined ? value : Number(value);
  throw new UsageError(`--${name} takes a number above 0, but '${value}' was given`);
}

export function readRequest(args: readonly string[]): Request {
  const options: Record<string, string> = {};
  const compilerFlags: string[] = [];
  for (const word of args.filter((each) => each.startsWith("-"))) {
    // A case's name is no list of switches, whatever it holds.
    const [{ name, value }] = parseSwitches(word.replace(/^(--case[:=]).+$/is, "$1_"));
    const key = name === "h" ? "help" : foldStyle(name);
    if (Object.hasOwn(TEST_OPTIONS, key) || ["nimcache", "colors", "help"].includes(key)) options[key] = value;
    else if (isCompilerSwitch(name)) compilerFlags.push(word);
    else throw new UsageError(`invalid command line option: '${word}'; see nimq test --help`);
    if (value === "" && NEED_VALUES.includes(key))
      throw new UsageError(`argument for command line option expected: '${word}'`);
  }
  return {
    targets: args.filter((word) => !word.startsWith("-")).slice(1),
    compilerFlags,
    patterns: args.flatMap((word) => /^--case[:=](.+)$/is.exec(word)?.[1] ?? []),
    options,
    lanes: positive("jobs", options.jobs, /^\d+$/) ?? availableParallelism(),
    seconds: positive("timeout", options.timeout, /^\d{1,6}(\.\d+)?$/) ?? DEFAULT_SECONDS,
  };
}
