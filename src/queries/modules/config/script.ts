// How NimScript reaches the world. A script is a program whose statements are evaluated, and its calls of the host are
// actions: each run performs them again, while the rest is served from the store.
import { type Context, input } from "../../../engine/api.ts";
import { ALL, defines, hasErrors, searchPaths, settings } from "../../catalog.ts";
import { publishCodeOptions, publishNoteOptions, publishSwitches } from "./facts.ts";
import type { Configuration } from "./rules.ts";

/** Strings are bytes, an enum is its ordinal, and a `seq` or tuple is an array. */
export type ScriptValue = undefined | boolean | number | string | readonly ScriptValue[];

export interface ScriptAnswer {
  readonly value?: ScriptValue;
  /** An exception to raise in the script. */
  readonly raises?: { readonly type: "IOError" | "OSError"; readonly message: string };
  /** An error that ends the script. */
  readonly error?: string;
  /** What a switch has changed, which the rest of the script sees. */
  readonly changes?: Partial<
    Pick<Configuration, "settings" | "codeOptions" | "switches" | "notes" | "searchPaths" | "defines">
  >;
}

/** The procs of `system/nimscript` that the host supplies, and those of other modules that it takes over. */
export const SCRIPT_PROCS = [
  "cmpIgnoreCase",
  "cmpIgnoreStyle",
  "copyDir",
  "copyFile",
  "cppDefine",
  "createDir",
  "delEnv",
  "dirExists",
  "echo",
  "exists",
  "existsEnv",
  "fileExists",
  "findExe",
  "get",
  "getCommand",
  "getCurrentDir",
  "getEnv",
  "getError",
  "hintImpl",
  "listDirsImpl",
  "listFilesImpl",
  "moveDir",
  "moveFile",
  "nimcacheDir",
  "paramCount",
  "paramStr",
  "patchFile",
  "projectDir",
  "projectName",
  "projectPath",
  "put",
  "putEnv",
  "quit",
  "rawExec",
  "readFile",
  "removeDir",
  "removeFile",
  "selfExe",
  "setCommand",
  "setCurrentDir",
  "stdinReadAll",
  "stdinReadLine",
  "switch",
  "thisDir",
  "walkDir",
  "warningImpl",
  "writeFile",
] as const;

export type ScriptProc = (typeof SCRIPT_PROCS)[number];

/** An action, keyed by JSON `[proc, arguments]`. */
export const scriptCall = input<ScriptAnswer>("scriptCall");

export function callScriptHost(cx: Context, proc: ScriptProc, args: readonly ScriptValue[]): ScriptAnswer {
  // Checking goes on after an error, but a script must do nothing more.
  if (cx.probe(hasErrors, ALL)) return { error: "the script has failed" };
  const answer = cx.read(scriptCall, JSON.stringify([proc, args]));
  const { changes = {} } = answer;
  if (changes.settings) cx.publish(settings, ALL, changes.settings);
  if (changes.codeOptions) publishCodeOptions(cx, changes.codeOptions);
  if (changes.switches) publishSwitches(cx, changes.switches);
  if (changes.notes) publishNoteOptions(cx, changes.notes);
  if (changes.searchPaths) cx.publish(searchPaths, ALL, changes.searchPaths);
  for (const [name, value] of changes.defines ?? []) cx.publish(defines, name, value);
  return answer;
}
