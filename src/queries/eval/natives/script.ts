// In NimScript, the procs that reach the world go to the script's host instead.
import type { Context } from "../../../engine/api.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { defines } from "../../catalog.ts";
import { callScriptHost, SCRIPT_PROCS, type ScriptProc, type ScriptValue } from "../../modules/config/script.ts";
import { librarySymbol } from "../../types/library.ts";
import { underlying } from "../../types/structure.ts";
import { zeroOf } from "../constants.ts";
import type { Machine } from "../machine.ts";
import { described } from "../runtime/exceptions.ts";
import { fault } from "../runtime/faults.ts";
import type { Struct } from "../runtime/structs.ts";
import { Str } from "../runtime/text.ts";
import { asText, Seq, type Value, type View } from "../runtime/values.ts";
import { type Native, type Natives, resultType, structOf } from "./native.ts";

export const isScript = (cx: Context): boolean => typeof cx.latest(defines, "nimscript") === "string";

/** The natives whose name does not end in that of the host's proc. */
const RENAMED: Readonly<Record<string, ScriptProc>> = { Exit: "quit", "staticos.staticWalkDir": "walkDir" };
const TAKEN_OVER = /^(?:system|nimscript|syncio|envvars|oscommon|osdirs|ospaths2)\.(\w+)$/;
const HOST_PROCS = new Set<string>(SCRIPT_PROCS);

/** The entry that replaces a magic or `module.proc` in a script. */
export function scriptNameOf(entry: string): string | undefined {
  const proc = RENAMED[entry] ?? TAKEN_OVER.exec(entry)?.[1];
  return HOST_PROCS.has(proc) ? `script ${proc}` : undefined;
}

export function askHost({ cx }: Machine, proc: ScriptProc, args: readonly ScriptValue[]): ScriptValue {
  const { value, raises, error } = callScriptHost(cx, proc, args);
  if (error !== undefined) fault(EvaluationErrors.ScriptFailed(error));
  if (!raises) return value;
  const type = librarySymbol(cx, raises.type)?.type ?? fault(EvaluationErrors.ScriptFailed(raises.message));
  throw described(zeroOf(cx, type) as Struct, raises.type, raises.message);
}

const toHost = (value: Value): ScriptValue =>
  typeof value === "object"
    ? asText(value as Str | View).toString()
    : typeof value === "bigint"
      ? Number(value)
      : value;

function fromHost(machine: Machine, value: ScriptValue, declared: Type): Value {
  const type = underlying(machine.cx, declared);
  if (value === undefined) return zeroOf(machine.cx, type);
  if (typeof value !== "object") return typeof value === "string" ? new Str(value) : value;
  const isTuple = type.kind === TypeKind.Tuple;
  const parts = value.map((part, index) => fromHost(machine, part, isTuple ? type.kids[index] : type.elem));
  return isTuple ? structOf(machine, type, ...parts) : new Seq(parts, true);
}

export const SCRIPT_NATIVES: Natives = Object.fromEntries(
  SCRIPT_PROCS.map((proc): [string, Native] => [
    `script ${proc}`,
    (machine, site, ...args: Value[]): Value =>
      fromHost(machine, askHost(machine, proc, args.map(toHost)), resultType(site)),
  ]),
);
