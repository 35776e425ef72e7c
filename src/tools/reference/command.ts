// `nimq completions SHELL` and `nimq --fullhelp`.
import { UsageError } from "../driver/run.ts";
import type { Tool } from "../cli/tool-table.ts";
import { VERSION } from "../cli/usage.ts";
import { COMPLETION_SCRIPTS } from "./completions.ts";
import { COMMANDS, type Flag, FLAG_GROUPS, IGNORED_FLAGS, REFUSED_FLAGS, SHELLS } from "./flags.ts";

const row = (left: string, right: string): string => `  ${left.padEnd(33)} ${right}`;

function flagRow({ name, value, meaning }: Flag): string {
  const shown = typeof value === "string" ? value : value.length > 6 ? "NAME" : value.join("|");
  return row(`--${name}${shown && `:${shown}`}`, meaning);
}

const fullHelp = (): string =>
  [
    VERSION,
    "usage: nimq COMMAND [options] FILE [arguments]",
    ["Commands:", ...COMMANDS.map(({ name, meaning }) => row(name, meaning))].join("\n"),
    ...Object.entries(FLAG_GROUPS).map(([title, flags]) => [`${title}:`, ...flags.map(flagRow)].join("\n")),
    ["Accepted, and without effect:", ...IGNORED_FLAGS.map((name) => `  --${name}`)].join("\n"),
    ["Refused:", ...REFUSED_FLAGS.map((flag) => `  ${flag}`)].join("\n"),
  ].join("\n\n");

export const command: Tool = async ({ line, terminal }) => {
  const shell = SHELLS.find((name) => name === line.file);
  if (line.command === "completions" && !shell)
    throw new UsageError(`nimq completions takes one of ${SHELLS.join(", ")}`);
  terminal.line("out", shell ? COMPLETION_SCRIPTS[shell]() : fullHelp());
  return 0;
};
