// How NimScript reaches the world. A script is a program whose statements are evaluated; one that calls the host
// reads `scriptRun`, which is new in every run, so it is never served from the store while declarations are.
import { type Context, input } from "../../../engine/api.ts";
import { foldStyle } from "../../../ir/names.ts";
import { ALL, defines, diagnostics } from "../../catalog.ts";

/** Strings are bytes, an enum is its ordinal, and a `seq` or tuple is an array. */
export type ScriptValue = undefined | boolean | number | string | readonly ScriptValue[];

export interface ScriptAnswer {
  readonly value?: ScriptValue;
  /** An exception to raise in the script. */
  readonly raises?: { readonly type: "IOError" | "OSError"; readonly message: string };
  /** An error that ends the script. */
  readonly error?: string;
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
  "gorgeEx",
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

/** A token for this run. */
export const scriptRun = input<string>("scriptRun");
/** Keyed by JSON `[run, call, proc, arguments]`. The host acts only on a key of the current run. */
export const scriptCall = input<ScriptAnswer>("scriptCall");

/** `call` is a token that no other call of this run has. */
export function callScriptHost(
  cx: Context,
  call: string,
  proc: ScriptProc,
  args: readonly ScriptValue[],
): ScriptAnswer {
  const run = cx.read(scriptRun, ALL);
  // Checking goes on after an error, but a script must do nothing more.
  if (cx.facts(diagnostics, ALL).some(({ severity }) => severity === "error"))
    return { error: "the script has failed" };
  const answer = cx.read(scriptCall, JSON.stringify([run, call, proc, args]));
  if (proc === "switch" && answer.error === undefined) publishDefine(cx, String(args[0]), String(args[1]));
  return answer;
}

/** The rest of a script sees the symbols that it has defined so far. */
function publishDefine(cx: Context, name: string, value: string): void {
  const [, symbol, given] = /^([^:=]*)(?:[:=]([^]*))?$/.exec(value)!;
  if (["d", "define"].includes(foldStyle(name))) cx.publish(defines, foldStyle(symbol), given ?? "true");
  if (["u", "undef"].includes(foldStyle(name))) cx.publish(defines, foldStyle(symbol), null);
}
