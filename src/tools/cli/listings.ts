// What a command prints about its own options when asked: `--hints:list`, `--warnings:list` and `--hint:Conf`.
import { isNoteOn } from "../../queries/modules/config/notes.ts";
import { isOn, type Options } from "../../queries/modules/config/options.ts";
import { HINTS, WARNINGS } from "../../queries/modules/config/vocabulary.ts";
import type { Terminal } from "./terminal.ts";

export const noteStates = (options: Options, severity: "warning" | "hint"): [string, boolean][] =>
  (severity === "hint" ? HINTS : WARNINGS).map((name) => [name, isNoteOn(options, severity, name)]);

export const listsNotes = (options: Options): boolean => isOn(options, "listhints") || isOn(options, "listwarnings");

function listNotes(terminal: Terminal, title: string, states: readonly [string, boolean][]): void {
  terminal.line("err", [title, ...states.map(([name, on]) => `  [${on ? "x" : " "}] ${name}`)].join("\n"));
}

export function describeOptions(terminal: Terminal, options: Options): void {
  if (isOn(options, "listhints")) listNotes(terminal, "Hints:", noteStates(options, "hint"));
  if (isOn(options, "listwarnings")) listNotes(terminal, "Warnings:", noteStates(options, "warning"));
  if (!options.notes["hint:conf"] || !isOn(options, "hints")) return;
  for (const file of options.configFiles) terminal.line("err", `Hint: used config file '${file}' [Conf]`);
}
