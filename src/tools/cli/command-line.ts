// Splits a command line as Nim does: switches, a command, more switches, a file, and then the program's arguments.
import { foldStyle } from "../../ir/names.ts";
import { BACKENDS } from "../../ir/settings.ts";
import type { Switch } from "../../queries/modules/config/options.ts";

export interface CommandLine {
  readonly switches: readonly Switch[];
  /** Empty if there is none. */
  readonly command: string;
  /** `-` stands for standard input. */
  readonly file: string | undefined;
  readonly programArguments: readonly string[];
}

const COMMAND_NAMES: Readonly<Record<string, string>> = {
  cc: "c",
  compile: "c",
  compiletoc: "c",
  compiletocpp: "cpp",
  compiletojs: "js",
  doc2: "doc",
  jsondoc2: "jsondoc",
};
const COMMANDS = [
  ...BACKENDS,
  "r",
  "e",
  "check",
  "dump",
  "doc",
  "jsondoc",
  "md2html",
  "rst2html",
  "buildindex",
  "ctags",
  "gendepend",
];

export function commandNamed(word: string): string {
  const folded = foldStyle(word);
  if (Object.hasOwn(COMMAND_NAMES, folded)) return COMMAND_NAMES[folded];
  return COMMANDS.includes(folded) ? folded : word;
}

/** `-rf` is two switches, and `--hint[X]:off` is `--hint:X:off`. */
export function parseSwitches(word: string): Switch[] {
  const [, dashes, name, bracketed, value = ""] = /^(--?)([^:=[]*)(?:\[([^\]]*)\])?(?:[:=]?([^]*))$/.exec(word)!;
  const whole = bracketed === undefined ? value : `${bracketed}${value && ":"}${value}`;
  if (dashes === "--" || name === "") return [{ name, value: whole }];
  return [...name].map((letter, index) => ({ name: letter, value: index === name.length - 1 ? whole : "" }));
}

export function parseCommandLine(args: readonly string[]): CommandLine {
  const switches: Switch[] = [];
  let command = "";
  for (const [index, word] of args.entries()) {
    const rest = args.slice(index + 1);
    if (word === "--") return { switches, command, file: undefined, programArguments: rest };
    if (word.startsWith("-") && word !== "-") switches.push(...parseSwitches(word));
    else if (command === "" && !word.endsWith(".nims") && word !== "-") command = commandNamed(word);
    else if (switches.some(({ name }) => foldStyle(name) === "eval")) {
      return { switches, command, file: undefined, programArguments: [word, ...rest] };
    } else return { switches, command: command || "e", file: word, programArguments: rest };
  }
  return { switches, command, file: undefined, programArguments: [] };
}

/** Splits text into words as a shell would, though only quotes have a meaning. */
export const splitWords = (text: string): string[] =>
  (text.match(/(?:[^\s"']|"[^"]*"|'[^']*')+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));

/** The value of the last switch with one of these style-folded names. */
export const valueOf = (line: CommandLine, ...names: string[]): string | undefined =>
  line.switches.findLast(({ name }) => names.includes(foldStyle(name)))?.value;
