// The part in which a value's type differs from the one that is wanted, and what causes an unwanted effect.
import { isVoid, skipModifiers } from "../../../ir/builtin-types.ts";
import { type Advice, remark } from "../../../ir/diagnostic.ts";
import { withoutGensym } from "../../../ir/names.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { type ProcTraits, sameType, type Type, TypeKind } from "../../../ir/type.ts";
import { effectNotes, type Unwanted } from "../../effects/causes.ts";
import { effectsFit } from "../../effects/index.ts";
import { routineValueType } from "../../effects/signature.ts";
import { typeToString } from "../../types/render.ts";
import type { Checker } from "../checker.ts";
import { meaningsOf } from "../lookup.ts";
import { Fit, fitOf } from "../overload/relation.ts";
import { conditionAdvice, conversionOf, quoted } from "./conversions.ts";
import { neededForOptions, optionalType, unwrapping } from "./wrappers.ts";

export interface Difference extends Advice {
  /** A clause about the value: "returns 'int', not 'bool'". */
  readonly text: string;
}

const shown = (type: Type): string => (isVoid(type) ? "nothing" : `'${typeToString(type)}'`);
const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
const differs = (c: Checker, actual: Type, wanted: Type): boolean =>
  wanted.open ? fitOf(c, wanted, actual) === Fit.None : actual.canon !== wanted.canon;

function effectDifference(c: Checker, actual: ProcTraits, wanted: ProcTraits, routine?: Sym): Difference | undefined {
  const { callConv } = wanted;
  const breaks = (part: Partial<ProcTraits>): boolean => !effectsFit(c.cx, { callConv, ...part }, actual);
  const explained = (text: string, effect: Unwanted | undefined, pragma: string): Difference => ({
    text,
    notes: routine && effect ? effectNotes(c.cx, routine, effect) : [],
    fixes: [{ title: `remove that effect, or drop '${pragma}' from the required type` }],
  });
  if (breaks({ noSideEffect: wanted.noSideEffect }))
    return explained("can have side effects", "side effect", "noSideEffect");
  if (breaks({ gcSafe: wanted.gcSafe })) return explained("is not GC-safe", "unsafety", "gcsafe");
  for (const list of ["raises", "tags"] as const) {
    if (!breaks({ [list]: wanted[list], inferredRaises: wanted.inferredRaises, inferredTags: wanted.inferredTags }))
      continue;
    const stray = actual[list]?.find(
      (type) => !effectsFit(c.cx, { callConv, [list]: wanted[list] }, { callConv, [list]: [type] }),
    );
    const what = stray ? shown(stray) : "anything";
    return explained(list === "raises" ? `can raise ${what}` : `can have the effect ${what}`, stray, list);
  }
  return breaks({ forbids: wanted.forbids }) ? explained("has a forbidden effect", undefined, "forbids") : undefined;
}

function procDifference(c: Checker, actual: Type, wanted: Type, routine?: Sym): Difference | undefined {
  if (actual.kids.length !== wanted.kids.length) {
    return { text: `has ${counted(actual.kids.length - 1, "parameter")}, not ${wanted.kids.length - 1}` };
  }
  const parts = actual.kids.flatMap((kid, i) => {
    if (!differs(c, kid, wanted.kids[i])) return [];
    const name = withoutGensym(actual.names?.[i - 1] ?? String(i));
    return [`${i === 0 ? "returns" : `takes '${name}' as`} ${shown(kid)}, not ${shown(wanted.kids[i])}`];
  });
  if (parts.length > 0) return { text: parts.join(", and ") };
  const [own, required] = [actual.traits!.callConv, wanted.traits!.callConv];
  const converts = own === required || (required === "closure" && own === "nimcall");
  if (!converts) return { text: `has the calling convention '${own}', not '${required}'` };
  return effectDifference(c, actual.traits!, wanted.traits!, routine);
}

/** For two instances of one generic, or two tuples: the innermost part that differs. */
function partDifference(c: Checker, actual: Type, wanted: Type): string | undefined {
  if (actual.kind !== wanted.kind || actual.decl?.key !== wanted.decl?.key || actual.kind === TypeKind.Range)
    return undefined;
  if (actual.kids.length !== wanted.kids.length) {
    return actual.kind === TypeKind.Tuple
      ? `has ${counted(actual.kids.length, "field")}, not ${wanted.kids.length}`
      : undefined;
  }
  const index = actual.kids.findIndex((kid, i) => differs(c, kid, wanted.kids[i]));
  if (index < 0) return undefined;
  const [own, required] = [actual.kids[index], wanted.kids[index]];
  return partDifference(c, own, required) ?? `has ${shown(own)} in place of ${shown(required)}`;
}

/** Of the routines that an overloaded name means, the one that takes and gives the right types. */
export function choiceDifference(c: Checker, choice: Node, formal: Type): Difference | undefined {
  const wanted = skipModifiers(formal);
  const isAlike = ({ type, params }: Sym): boolean =>
    params !== undefined &&
    type.kids.length === wanted.kids.length &&
    type.kids.every((kid, i) => !differs(c, kid, wanted.kids[i]));
  const routines = wanted.kind === TypeKind.Proc ? meaningsOf(c, choice).filter(({ params }) => params) : [];
  const own = routines.filter(({ module }) => module === c.module);
  const meant = routines.find(isAlike) ?? (own.length === 1 ? own[0] : undefined);
  return meant && procDifference(c, routineValueType(c.cx, meant), wanted, meant);
}

/** `undefined` if the types have nothing in common. */
export function differenceOf(c: Checker, value: Node, formal: Type): Difference | undefined {
  if (!value.type) return undefined;
  const [actual, wanted] = [skipModifiers(value.type), skipModifiers(formal)];
  if (actual.kind === TypeKind.Proc && wanted.kind === TypeKind.Proc) {
    const routine = (value.kind === NodeKind.Lambda ? value.name : value).sym;
    return procDifference(c, actual, wanted, routine?.params && routine);
  }
  const text = partDifference(c, actual, wanted);
  return text === undefined ? undefined : { text };
}

export const subjectOf = (value: Node): string =>
  value.kind === NodeKind.Lambda || value.kind === NodeKind.Do ? "the proc" : quoted(value);

function wrapperAdvice(c: Checker, value: Node, wanted: Type): Advice | undefined {
  const { inner, ...advice } = unwrapping(c, value, value.type!) ?? {};
  if (inner && fitOf(c, wanted, inner) !== Fit.None) return advice;
  const optional = optionalType(wanted);
  if (!optional || !sameType(optional, skipModifiers(value.type!))) return undefined;
  const edit = { kind: "apply", pos: value.pos, callee: "some" } as const;
  return { fixes: [{ title: "wrap it with 'some'", edit, needs: neededForOptions(c) }] };
}

/** For a value that does not fit the type of its place. */
export function mismatchAdvice(c: Checker, value: Node, wanted: Type): Advice {
  if (!value.type) return {};
  const { notes: causes, fixes: changes } =
    conversionOf(c, value, wanted) ??
    wrapperAdvice(c, value, wanted) ??
    (wanted.kind === TypeKind.Bool ? conditionAdvice(value) : undefined) ??
    {};
  if (changes) return { notes: causes, fixes: changes };
  const difference = differenceOf(c, value, wanted);
  if (!difference) return {};
  const { text, notes = [], fixes } = difference;
  return { notes: [remark(`${subjectOf(value)} ${text}`), ...notes], fixes };
}
