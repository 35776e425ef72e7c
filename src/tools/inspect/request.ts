// Reads the command line of `nimq inspect`.
import { existsSync, realpathSync } from "node:fs";
import { extname } from "node:path";
import { foldStyle } from "../../ir/names.ts";
import { type CommandLine, parseSwitches, valueOf } from "../cli/command-line.ts";
import { UsageError } from "../driver/run.ts";

export const VIEWS = ["syntax", "typed", "symbol", "type", "ir", "c", "js"] as const;
const FORMATS = ["text", "json", "yaml"] as const;
const OWN_SWITCHES = ["format", "main"];
const USAGE = `usage: nimq inspect ${VIEWS.join("|")} [--format:${FORMATS.join("|")}] [--main:FILE] FILE[:LINE[:COLUMN]]`;

/** Lines and columns count from 1. */
export interface Target {
  readonly file: string;
  readonly line: number | undefined;
  readonly column: number | undefined;
}

export interface Request extends Target {
  readonly view: (typeof VIEWS)[number];
  readonly format: (typeof FORMATS)[number];
  /** The build whose results are shown. */
  readonly build: CommandLine;
}

export function parseRequest(args: readonly string[]): Request {
  const [, word, place, ...rest] = args.filter((arg) => !arg.startsWith("-")) as (string | undefined)[];
  const view = VIEWS.find((name) => name === word);
  if (!view || place === undefined || rest.length > 0) throw new UsageError(USAGE);
  const switches = args.filter((arg) => arg.startsWith("-")).flatMap(parseSwitches);
  const given: CommandLine = { switches, command: "c", file: undefined, programArguments: [] };
  const written = valueOf(given, "format") ?? "text";
  const format = FORMATS.find((name) => name === written);
  if (!format) throw new UsageError(`--format takes one of ${FORMATS.join(", ")}, but '${written}' was given`);
  const [, name, line, column] = /^([^]*?)(?::(\d+))?(?::(\d+))?$/.exec(place) as (string | undefined)[];
  const path = extname(name!) ? name! : `${name}.nim`;
  if (!existsSync(path)) throw new UsageError(`cannot open '${path}'`);
  const file = realpathSync(path);
  const build = {
    ...given,
    switches: [
      ...switches.filter(({ name }) => !OWN_SWITCHES.includes(foldStyle(name))),
      ...(view === "js" ? parseSwitches("-b:js") : []),
    ],
    file: valueOf(given, "main") ?? file,
  };
  return {
    view,
    format,
    file,
    line: line ? Number(line) : undefined,
    column: column ? Number(column) : undefined,
    build,
  };
}
