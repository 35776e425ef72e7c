// The one table of what the evaluator supplies natively: magics by their name, and library procs by `module.proc`.
import type { Context } from "../../../engine/api.ts";
import type { MagicOf } from "../../../ir/magics.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { ALL, settings } from "../../catalog.ts";
import { FLOAT_NATIVES } from "./float-formats.ts";
import { CACHE_NATIVES } from "./macro-cache.ts";
import { MARSHAL_NATIVES } from "./marshal.ts";
import { MATH_NATIVES } from "./math.ts";
import type { Native, Natives } from "./native.ts";
import { NODE_NATIVES } from "./nodes.ts";
import { isScript, SCRIPT_NATIVES, scriptNameOf } from "./script.ts";
import { SYMBOL_NATIVES } from "./symbols.ts";
import { SYSTEM_NATIVES } from "./system.ts";
import { TYPE_NATIVES } from "./types.ts";
import { WORLD_NATIVES } from "./world.ts";

/** `nodeID` serves only those who debug Nim's own compiler. */
type NativeMagic = Exclude<MagicOf<"compileTime">, "NodeId">;

export const NATIVES: Readonly<Record<string, Native>> = {
  ...SYSTEM_NATIVES,
  ...NODE_NATIVES,
  ...SYMBOL_NATIVES,
  ...TYPE_NATIVES,
  ...CACHE_NATIVES,
  ...MATH_NATIVES,
  ...FLOAT_NATIVES,
  ...WORLD_NATIVES,
  ...MARSHAL_NATIVES,
  ...SCRIPT_NATIVES,
} satisfies Natives & Record<NativeMagic, Native>;

/** The entry that stands in for a routine, if any. A module of the user's is never taken for the library's. */
export function nativeNameOf(cx: Context, { magic, module, name }: Sym): string | undefined {
  const isMagic = magic !== undefined && Object.hasOwn(NATIVES, magic);
  const entry = isMagic ? magic : `${module.slice(module.lastIndexOf("/") + 1, module.lastIndexOf("."))}.${name}`;
  const scripted = scriptNameOf(entry);
  if (scripted === undefined && !Object.hasOwn(NATIVES, entry)) return undefined;
  if (!isMagic && !module.startsWith(cx.latest(settings, ALL)!.libDir)) return undefined;
  if (scripted !== undefined && isScript(cx)) return scripted;
  return Object.hasOwn(NATIVES, entry) ? entry : undefined;
}
