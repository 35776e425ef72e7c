// The conditional symbols that a set of options defines.
import { foldStyle } from "../../../ir/names.ts";
import { isCollected } from "../../../ir/settings.ts";
import { isDocumenting, isOn, type Options } from "./options.ts";
import { targetSymbols } from "./platforms.ts";
import { predefinedSymbols } from "./vocabulary.ts";

const APP_SYMBOLS = { console: [], gui: [], lib: ["library", "dll"], staticlib: ["library", "staticlib"] };

/** `script` stands for NimScript, which has no memory manager; `config` for the conditions of a `nim.cfg`. */
export type Audience = "program" | "script" | "config";

/** By style-folded name: how the symbols differ from the predefined ones. `null` undefines. */
export function symbolChanges(options: Options, audience: Audience): Map<string, string | null> {
  const implied: string[] = [...APP_SYMBOLS[options.app]];
  const isJavaScript = options.backend === "js";
  if (!isJavaScript) implied.push(foldStyle(options.cc));
  if (isJavaScript && (options.command === "r" || isOn(options, "run"))) implied.push("nodejs");
  // A `nim.cfg` sees the memory manager only if a config file has chosen it.
  if (!isJavaScript && (audience === "program" || (audience === "config" && options.tool.configuredmm))) {
    implied.push(options.mm === "none" ? "nogc" : `gc${foldStyle(options.mm)}`);
    if (!isCollected(options.mm)) implied.push("gcdestructors", "nimseqsv2", "nimv2");
  }
  if (audience === "program") {
    implied.push(options.backend);
    if (isJavaScript) implied.push("ecmascript");
    if (options.command === "check") implied.push("nimcheck");
    if (isDocumenting(options)) implied.push("nimdoc");
  }
  if (audience === "script") implied.push("nimscript", "nimconfig");
  const symbols = new Map([...implied.map((name) => [name, "true"] as const), ...Object.entries(options.defines)]);
  // `--undef` cannot take away what the target is.
  for (const name of targetSymbols(options.os, options.cpu)) symbols.set(name, symbols.get(name) ?? "true");
  return symbols;
}

export function withPredefined(changes: Iterable<readonly [string, string | null]>): Map<string, string> {
  const symbols = new Map(predefinedSymbols().map((name) => [name, "true"]));
  for (const [name, value] of changes) {
    if (value === null) symbols.delete(name);
    else symbols.set(name, value);
  }
  return symbols;
}

export function isDefined(options: Options, audience: Audience, name: string): boolean {
  const changed = symbolChanges(options, audience).get(foldStyle(name));
  return changed === undefined ? predefinedSymbols().includes(foldStyle(name)) : changed !== null;
}
