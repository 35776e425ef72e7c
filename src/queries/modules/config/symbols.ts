// The conditional symbols that a set of options defines.
import { foldStyle } from "../../../ir/names.ts";
import type { Options } from "./options.ts";
import { targetSymbols } from "./platforms.ts";
import { predefinedSymbols } from "./vocabulary.ts";

const APP_SYMBOLS = { console: [], gui: [], lib: ["library", "dll"], staticlib: ["library", "staticlib"] };

/** `script` stands for NimScript, which has no memory manager; `config` for the conditions of a `nim.cfg`. */
export type Audience = "program" | "script" | "config";

/** By style-folded name. */
export function definedSymbols(options: Options, audience: Audience): Map<string, string> {
  const implied = [...predefinedSymbols(), ...APP_SYMBOLS[options.app]];
  if (audience === "program") {
    implied.push("c", options.cc.replace("_", ""), `gc${foldStyle(options.mm)}`, "gcdestructors", "nimseqsv2", "nimv2");
  }
  if (audience === "script") implied.push("nimscript", "nimconfig");
  if (audience === "program" && options.command === "check") implied.push("nimcheck");
  const symbols = new Map(implied.map((name) => [name, "true"]));
  for (const [name, value] of Object.entries(options.defines)) {
    if (value === null) symbols.delete(name);
    else symbols.set(name, value);
  }
  if (audience === "script") for (const name of ["gcorc", "gcarc", "gcatomicarc"]) symbols.delete(name);
  // `--undef` cannot take away what the target is.
  for (const name of targetSymbols(options.os, options.cpu)) if (!symbols.has(name)) symbols.set(name, "true");
  return symbols;
}
