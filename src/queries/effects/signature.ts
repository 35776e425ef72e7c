// The effects that a routine or proc type promises to its callers.
import type { Context } from "../../engine/api.ts";
import { isPointerTo, skipModifiers, skipTypeDesc } from "../../ir/builtin-types.ts";
import { extended } from "../../ir/extended.ts";
import { NO_POS, type Node, relocated, someNode } from "../../ir/node.ts";
import { type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { type ProcTraits, type Type, TypeKind } from "../../ir/type.ts";
import { inferredEffects } from "../catalog.ts";
import { switchValue } from "../modules/config/facts.ts";
import { librarySymbol } from "../types/library.ts";
import { inheritanceDistance } from "../types/structure.ts";

/** What is known of a call. A missing list means "anything". */
export type Promises = Pick<ProcTraits, "raises" | "tags" | "noSideEffect" | "gcSafe">;

const NONE: readonly Type[] = [];

/** A root of the effect hierarchies, once system has declared it. */
export const systemType = (cx: Context, name: "Exception" | "RootEffect" | "Defect"): Type | undefined =>
  librarySymbol(cx, name)?.type;

/** The object type that stands for an exception or tag, however it was written. */
export function effectType(type: Type): Type {
  const plain = skipModifiers(skipTypeDesc(type));
  return (isPointerTo(plain) ? plain.elem : plain).canon;
}

/** Whether `effect` is `listed` or inherits from it. */
export function isCoveredBy(cx: Context, effect: Type, listed: Type): boolean {
  if (listed.kind === TypeKind.Or) return listed.kids.some((choice) => isCoveredBy(cx, effect, choice));
  const [child, ancestor] = [effectType(effect), effectType(listed)];
  return child === ancestor || inheritanceDistance(cx, child, ancestor) >= 0;
}

export function isDefect(cx: Context, type: Type): boolean {
  const defect = systemType(cx, "Defect");
  return defect !== undefined && isCoveredBy(cx, type, defect);
}

export const isForeign = (sym: Sym): boolean => sym.external?.imported === true;

/** What a routine declares, completed by what its body was found to do if that has been checked. */
export function promisesOf(cx: Context, sym: Sym): Promises {
  const declared: Promises = sym.type.traits ?? {};
  const { raises, tags, noSideEffect, gcSafe } = declared;
  if (sym.magic !== undefined || isForeign(sym)) {
    const isPure = noSideEffect || (sym.magic !== undefined && !sym.has(SymFlag.SideEffect));
    return { raises: raises ?? NONE, tags: tags ?? NONE, noSideEffect: isPure, gcSafe };
  }
  const inferred = raises && tags && noSideEffect ? undefined : cx.latest(inferredEffects, sym.key);
  if (!inferred) return declared;
  return {
    raises: raises ?? inferred.raises,
    tags: tags ?? inferred.tags,
    noSideEffect: noSideEffect || !inferred.sideEffects,
    gcSafe: gcSafe || !inferred.gcUnsafe,
  };
}

/** What a direct call promises. Any override may run in a method's place, and C code is taken on trust. */
export function promisesOfCall(cx: Context, sym: Sym): Promises {
  const known = promisesOf(cx, sym);
  if (isForeign(sym)) return { ...known, gcSafe: true, noSideEffect: !sym.has(SymFlag.SideEffect) };
  if (sym.kind !== SymKind.Method) return known;
  const { raises, tags, gcSafe, noSideEffect } = sym.type.traits!;
  if (sym.has(SymFlag.Base) && !gcSafe && !noSideEffect)
    return { raises, tags, noSideEffect: known.noSideEffect, gcSafe: false };
  return { ...known, raises, tags };
}

const usesParams = (value: Node): boolean => !value.type || someNode(value, ({ sym }) => sym?.kind === SymKind.Param);

/** The type of a routine used as a value. */
export function routineValueType(cx: Context, sym: Sym): Type {
  const { traits } = sym.type;
  if (!traits || sym.generics?.length) return sym.type;
  const known = promisesOf(cx, sym);
  // A variable that takes its type from the routine takes the defaults too.
  const hasDefaults =
    sym.params?.some(({ value }) => value?.type) && !sym.params.some(({ value }) => value && usesParams(value));
  const defaults = hasDefaults ? sym.params!.map(({ value }) => value && relocated(value, NO_POS)) : undefined;
  if (known === traits && !defaults) return sym.type;
  const inferredRaises = !traits.raises && known.raises !== undefined;
  const inferredTags = !traits.tags && known.tags !== undefined;
  return sym.type.with({ traits: extended(traits, { ...known, inferredRaises, inferredTags, defaults }) });
}

export const threadAnalysisIsOn = (cx: Context): boolean => switchValue(cx, "threadanalysis") !== "off";

/** Whether a value whose type has the traits `actual` may be used where `formal` is expected. */
export function effectsFit(cx: Context, formal: ProcTraits, actual: ProcTraits): boolean {
  if (formal.noSideEffect && !actual.noSideEffect) return false;
  if (formal.gcSafe && !actual.gcSafe && !actual.noSideEffect && threadAnalysisIsOn(cx)) return false;
  const isIn = (effect: Type, list: readonly Type[]): boolean => list.some((listed) => isCoveredBy(cx, effect, listed));
  const { raises, tags, forbids } = formal;
  if (raises && !formal.inferredRaises && !actual.raises?.every((e) => isIn(e, raises) || isDefect(cx, e)))
    return false;
  if (tags && !formal.inferredTags && !actual.tags?.every((tag) => isIn(tag, tags))) return false;
  return !forbids || !actual.tags?.some((tag) => isIn(tag, forbids));
}
