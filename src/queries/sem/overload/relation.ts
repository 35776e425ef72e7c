// How well a value of one type fits a parameter of another, binding generic parameters on the way.
import { resultsOf } from "../../../ir/branching.ts";
import {
  isFloat,
  isInteger,
  isOpenArray,
  isSigned,
  isVoid,
  skipModifiers,
  skipRange,
  Types,
} from "../../../ir/builtin-types.ts";
import { normalize } from "../../../ir/names.ts";
import { NO_POS, type Node, NodeFlag, NodeKind } from "../../../ir/node.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { effectsFit } from "../../effects/index.ts";
import { ordinalBounds, ordinalCount, parentOf } from "../../types/structure.ts";
import { widthOf } from "../../types/widths.ts";
import type { Checker } from "../checker.ts";
import { aliasArguments, beneathAlias, isStructuralInstance } from "../generics/aliases.ts";
import { withoutEffectLists } from "../generics/identity.ts";
import { substitute } from "../generics/substitute.ts";
import { relateGeneric, relateIndex, relateOpenActual } from "./generic-relation.ts";
import { type Bindings, Matcher } from "./matcher.ts";

/** From worst to best. */
export enum Fit {
  None,
  Convertible,
  IntConversion,
  Subtype,
  Subrange,
  Generic,
  FromLiteral,
  Equal,
}

export { type Bindings, Matcher };

/** The literal that gives `n` its value, if its type still adapts to the context. */
export function adaptableLiteral(n: Node | undefined): Node | undefined {
  if (n && n.kids.length > 0) {
    const literals = resultsOf(n)
      ?.filter((value) => !isVoid(value.type))
      .map(adaptableLiteral);
    return literals?.every(Boolean) ? literals.reduce((a, b) => (b!.int > a!.int ? b : a), literals[0]) : undefined;
  }
  if (!n || n.flags & NodeFlag.FixedType) return undefined;
  if (n.kind === NodeKind.IntLit) return n.type?.kind === TypeKind.Int ? n : undefined;
  return n.kind === NodeKind.FloatLit && n.type?.kind === TypeKind.Float ? n : undefined;
}

function holds(m: Matcher, type: Type, low: bigint, high: bigint): boolean {
  const [least, greatest] = ordinalBounds(m.c.cx, type);
  return least <= low && high <= greatest;
}

export const isWord = (type: Type): boolean => type.kind === TypeKind.Int || type.kind === TypeKind.UInt;

function relateInteger(m: Matcher, formal: Type, actual: Type, value?: Node): Fit {
  if (actual.kind === formal.kind) return Fit.Equal;
  const base = skipRange(actual);
  if (!isInteger(base)) return Fit.None;
  if (base.kind === formal.kind) return Fit.Subrange;
  const literal = adaptableLiteral(value);
  if (literal && holds(m, formal, literal.int, literal.int)) return Fit.FromLiteral;
  if (isSigned(base) !== isSigned(formal)) return Fit.None;
  const room = widthOf(m.c.cx, formal) - widthOf(m.c.cx, base);
  if (room >= 0) {
    const isExact = room === 0 ? actual === base && isWord(base) : isWord(formal);
    return isExact ? Fit.IntConversion : Fit.Convertible;
  }
  const isWithin = actual.kind === TypeKind.Range && holds(m, formal, actual.low as bigint, actual.high as bigint);
  return isWithin ? Fit.Convertible : Fit.None;
}

function relateFloat(formal: Type, actual: Type, value?: Node): Fit {
  if (actual.kind === formal.kind) return Fit.Equal;
  const base = skipRange(actual);
  if (base.kind === formal.kind) return Fit.Subrange;
  if (!isFloat(base) && adaptableLiteral(value)) return Fit.Convertible;
  if (!isFloat(base)) return Fit.None;
  return formal.kind === TypeKind.Float32 ? Fit.Convertible : Fit.IntConversion;
}

function relateRange(m: Matcher, formal: Type, actual: Type, value?: Node): Fit {
  const base = skipRange(formal);
  if (actual.kind === TypeKind.Range) {
    const fit = relate(m, base, skipRange(actual));
    if (fit === Fit.None) return fit;
    if (fit >= Fit.Generic && formal.low === actual.low && formal.high === actual.high) return Fit.Equal;
    return actual.low! <= formal.high! && formal.low! <= actual.high! ? Fit.Convertible : Fit.None;
  }
  if (base.canon === actual.canon) return Fit.IntConversion;
  if (isFloat(base)) return isFloat(actual) || adaptableLiteral(value) ? Fit.Convertible : Fit.None;
  if (!isInteger(base) || !isInteger(actual)) return Fit.None;
  // Any integer converts, with a check, to a range of `int` or `uint`. Those count as the widest on every target.
  const widens =
    isSigned(base) === isSigned(actual) && (isWord(actual) ? 64 : widthOf(m.c.cx, actual)) <= widthOf(m.c.cx, base);
  return widens || isWord(base) || adaptableLiteral(value) ? Fit.Convertible : Fit.None;
}

/** For a part of a type, where no conversion can be made. */
export function relateExactly(m: Matcher, formal: Type, actual: Type, isArgument = false): Fit {
  const { distance } = m;
  const fit = relate(m, formal, actual);
  const isInherited = m.distance > distance && formal.kind !== TypeKind.Param;
  m.distance = distance;
  // As a generic type's argument, a subrange meets a constraint on its base.
  const isConstrained = isArgument && fit === Fit.Subrange && m.bindings.get(formal.decl?.key ?? "") === actual;
  return isConstrained ? Fit.Generic : fit >= Fit.Generic && !isInherited ? fit : Fit.None;
}

export function relateAll(m: Matcher, formals: readonly Type[], actuals: readonly Type[]): Fit {
  if (formals.length !== actuals.length) return Fit.None;
  let worst = Fit.Equal;
  for (let i = 0; i < formals.length && worst !== Fit.None; i++) {
    worst = Math.min(worst, relateExactly(m, formals[i], actuals[i], true));
  }
  return worst;
}

/** Proc types that differ only in their `raises` and `tags` give one instance of a generic type. */
function relateArguments(m: Matcher, formals: readonly Type[], actuals: readonly Type[]): Fit {
  if (!formals.some(({ traits }) => traits)) return relateAll(m, formals, actuals);
  return relateAll(
    m,
    formals.map((formal) => (formal.traits ? withoutEffectLists(formal) : formal)),
    actuals,
  );
}

function relateElements(m: Matcher, formal: Type, actual: Type): Fit {
  if (actual.elem.kind === TypeKind.Empty && formal.elem.kind !== TypeKind.Empty) {
    if (formal.elem.kind === TypeKind.Param) (m.emptied ??= []).push(formal.elem.decl!.key);
    return Fit.Subtype;
  }
  return relateExactly(m, formal.elem, actual.elem);
}

const isInheritable = (type: Type): boolean =>
  type.kind === TypeKind.Ref || type.kind === TypeKind.Ptr
    ? isInheritable(type.elem)
    : type.kind === TypeKind.Object && (type.decl!.flags & TypeFlag.Inheritable) !== 0;

function relateObject(m: Matcher, formal: Type, actual: Type): Fit {
  let steps = 0;
  for (let type: Type | undefined = actual; type?.kind === TypeKind.Object; steps++) {
    if (type.decl!.key === formal.decl!.key) {
      const fit = relateArguments(m, formal.kids, type.kids);
      if (fit === Fit.None) return fit;
      m.inHierarchy ||= isInheritable(formal);
      if (steps === 0) return formal.open ? Fit.Generic : fit;
      m.distance += steps;
      return Fit.Subtype;
    }
    type = type.open ? undefined : parentOf(m.c.cx, type);
  }
  return Fit.None;
}

function relatePointer(m: Matcher, formal: Type, actual: Type): Fit {
  if (actual.kind === TypeKind.Nil) return Fit.Subtype;
  if (actual.kind !== formal.kind) return Fit.None;
  const fit = relate(m, formal.elem, actual.elem);
  if (fit >= Fit.Subrange) return fit;
  return fit === Fit.Subtype && actual.elem.kind === TypeKind.Object ? fit : Fit.None;
}

function relateTuple(m: Matcher, formal: Type, actual: Type): Fit {
  if (actual.kind !== TypeKind.Tuple || actual.kids.length !== formal.kids.length) return Fit.None;
  if (formal.names && actual.names && !sameNames(formal.names, actual.names)) return Fit.None;
  let worst = Fit.Equal;
  for (let i = 0; i < formal.kids.length; i++) {
    const { distance } = m;
    const fit = relate(m, formal.kids[i], actual.kids[i]);
    if (fit < Fit.Subtype || m.distance > distance) return Fit.None;
    worst = Math.min(worst, fit);
  }
  return worst;
}

const sameNames = (a: readonly string[], b: readonly string[]): boolean =>
  a.every((name, i) => name === b[i] || normalize(name) === normalize(b[i]));

function relateOpenArray(m: Matcher, formal: Type, actual: Type): Fit {
  if (isOpenArray(actual)) return relateElements(m, formal, actual);
  if (actual.kind === TypeKind.String) {
    return relateExactly(m, formal.elem, Types.char) === Fit.None ? Fit.None : Fit.Convertible;
  }
  if (actual.kind !== TypeKind.Array && actual.kind !== TypeKind.Seq) return Fit.None;
  const fit = relateElements(m, formal, actual);
  if (fit === Fit.None) return fit;
  return fit === Fit.Subtype && !formal.elem.open && actual.kind === TypeKind.Array ? Fit.Subtype : Fit.Convertible;
}

function relateArray(m: Matcher, formal: Type, actual: Type): Fit {
  if (actual.kind !== TypeKind.Array) return Fit.None;
  const fit = relateElements(m, formal, actual);
  if (fit === Fit.None) return fit;
  const [index, actualIndex] = [formal.indexType, actual.indexType];
  if (index.open || actualIndex.open) return Math.min(fit, relateIndex(m, index, actualIndex));
  return ordinalCount(m.c.cx, index) === ordinalCount(m.c.cx, actualIndex) ? fit : Fit.None;
}

function relateProcPart(m: Matcher, formal: Type, actual: Type): Fit {
  const modifier = (type: Type): TypeKind | undefined =>
    type.kind === TypeKind.Var || type.kind === TypeKind.Out || type.kind === TypeKind.Lent ? type.kind : undefined;
  // A generic parameter is never inferred to be a `var` type, but may be given as one.
  const given = formal.kind === TypeKind.Param ? m.bindings.get(formal.decl!.key) : undefined;
  if (modifier(given ?? formal) !== modifier(actual)) return Fit.None;
  if (!formal.open && (formal.kind === TypeKind.Sink) !== (actual.kind === TypeKind.Sink)) return Fit.None;
  return relateExactly(m, skipModifiers(formal), skipModifiers(actual));
}

function relateProc(m: Matcher, formal: Type, actual: Type): Fit {
  if (actual.kind === TypeKind.Nil) return Fit.Subtype;
  const isVoided = (kid: Type): boolean => kid.kind === TypeKind.Param && m.bindings.get(kid.decl!.key) === Types.void;
  if (formal.open && formal.kids.some(isVoided)) formal = substitute(m.c, formal, m.bindings, NO_POS);
  if (actual.kind !== TypeKind.Proc || actual.kids.length !== formal.kids.length) return Fit.None;
  const [wanted, given] = [formal.traits!, actual.traits!];
  if (!wanted.iterator !== !given.iterator) return Fit.None;
  let worst = Fit.Equal;
  for (let i = 1; i <= formal.kids.length; i++) {
    const part = i % formal.kids.length;
    worst = Math.min(worst, relateProcPart(m, formal.kids[part], actual.kids[part]));
    if (worst === Fit.None) return worst;
  }
  if (!effectsFit(m.c.cx, wanted, given)) return Fit.None;
  if (wanted.callConv === given.callConv) return worst;
  return wanted.callConv === "closure" && given.callConv === "nimcall" ? Fit.Convertible : Fit.None;
}

function relateCString(m: Matcher, actual: Type): Fit {
  if (actual.kind === TypeKind.Nil) return Fit.Subtype;
  if (actual.kind === TypeKind.String) return Fit.Convertible;
  if (actual.kind !== TypeKind.Ptr) return Fit.None;
  const target = actual.elem;
  if (target.kind === TypeKind.Char) return Fit.Convertible;
  const isZeroBased = target.kind === TypeKind.Array && !target.open && ordinalBounds(m.c.cx, target)[0] === 0n;
  const isText = (isZeroBased || target.kind === TypeKind.UncheckedArray) && target.elem.kind === TypeKind.Char;
  return isText ? Fit.Convertible : Fit.None;
}

function relateRawPointer(actual: Type): Fit {
  if (actual.kind === TypeKind.Nil) return Fit.Subtype;
  const isPlainProc = actual.kind === TypeKind.Proc && actual.traits!.callConv !== "closure";
  return isPlainProc || actual.kind === TypeKind.Ptr || actual.kind === TypeKind.CString ? Fit.Convertible : Fit.None;
}

function relateSet(m: Matcher, formal: Type, actual: Type, value?: Node): Fit {
  if (actual.kind !== TypeKind.Set) return Fit.None;
  if (actual.elem.kind === TypeKind.Empty) return relateElements(m, formal, actual);
  const fit = relate(m, formal.elem, actual.elem);
  if (fit >= Fit.Generic) return fit;
  // Only a constructor can be rebuilt with another element type.
  const isConstructor = value?.kind === NodeKind.Curly || value?.sym?.value?.kind === NodeKind.Curly;
  const isNumeric = isInteger(skipRange(formal.elem)) && actual.elem.kind === TypeKind.Range;
  return isConstructor && (fit !== Fit.None || isNumeric) ? Fit.Convertible : Fit.None;
}

function relateTypeDesc(m: Matcher, formal: Type, actual: Type): Fit {
  if (actual.kind !== TypeKind.TypeDesc) return Fit.None;
  if (formal.kids.length === 0) return Fit.Generic;
  if (formal.elem.kind === TypeKind.Param && formal.elem.kids.length === 0 && !m.bindings.has(formal.elem.decl!.key)) {
    m.bindings.set(formal.elem.decl!.key, actual.base ?? actual);
    return Fit.Generic;
  }
  if (actual.kids.length === 0) return Fit.None;
  const isImplied =
    formal.elem.kind === TypeKind.Param &&
    formal.elem.kids.length > 0 &&
    formal.elem.decl!.flags & TypeFlag.Implicit &&
    !m.bindings.has(formal.elem.decl!.key);
  const fit = relate(m, isImplied ? formal.elem.elem : formal.elem, actual.elem);
  if (isImplied && fit !== Fit.None) m.bindings.set(formal.elem.decl!.key, actual.elem);
  return fit;
}

/** Two instances of one generic alias are matched by their arguments, some of which the structure may not show. */
function relateByName(m: Matcher, formal: Type, actual: Type): Fit | undefined {
  if (formal.alias!.args.length === 0 || actual.alias!.args.length === 0) return undefined;
  if (formal.alias!.decl.key !== actual.alias!.decl.key && !isStructuralInstance(formal)) return undefined;
  for (let named: Type | undefined = formal; named; named = beneathAlias(m.c, named)) {
    const args = aliasArguments(m.c, actual, named.alias!.decl.key);
    if (args) return Math.min(Fit.Generic, relateAll(m, named.alias!.args, args));
  }
  return undefined;
}

/** `value` is the argument itself, where there is one: literals fit more types than their own. */
export function relate(m: Matcher, formal: Type, actual: Type, value?: Node): Fit {
  if (formal === actual && !formal.open) {
    if (formal.kind >= TypeKind.Object) m.inHierarchy ||= isInheritable(formal);
    return Fit.Equal;
  }
  if (actual.kind >= TypeKind.Var && actual.kind <= TypeKind.Lent) {
    if (formal.kind === TypeKind.Class && formal.low === actual.kind) return Fit.Generic;
    actual = actual.elem;
  }
  if (actual.kind >= TypeKind.Anything && actual.kind !== TypeKind.Iterable) {
    const fit = relateOpenActual(m, formal, actual);
    if (fit !== undefined) return fit;
  }
  if (formal.alias && actual.alias && formal.open) {
    const fit = relateByName(m, formal, actual);
    if (fit !== undefined) return fit;
  }
  if (formal.kind >= TypeKind.Static) return relateGeneric(m, formal, actual, value);
  if (actual.kind === TypeKind.Static && actual.kids.length > 0) return relate(m, formal, actual.elem, actual.node);
  if (isInteger(formal)) return relateInteger(m, formal, actual, value);
  switch (formal.kind) {
    case TypeKind.Float:
    case TypeKind.Float32:
      return relateFloat(formal, actual, value);
    case TypeKind.Bool:
    case TypeKind.Char:
    case TypeKind.Enum:
      if (formal.canon === actual.canon) return Fit.Equal;
      return formal.canon === skipRange(actual).canon ? Fit.Subtype : Fit.None;
    case TypeKind.Range:
      return relateRange(m, formal, actual, value);
    case TypeKind.Object:
      return relateObject(m, formal, actual);
    case TypeKind.Distinct:
      if (actual.kind === TypeKind.Range) return actual.elem.canon === formal.canon ? Fit.Subrange : Fit.None;
      return actual.decl?.key === formal.decl!.key ? relateArguments(m, formal.kids, actual.kids) : Fit.None;
    case TypeKind.Var:
    case TypeKind.Out:
    case TypeKind.Sink:
    case TypeKind.Lent:
      return relate(m, formal.elem, actual, value);
    case TypeKind.Ref:
    case TypeKind.Ptr:
      return relatePointer(m, formal, actual);
    case TypeKind.Seq:
    case TypeKind.UncheckedArray:
      return actual.kind === formal.kind ? relateElements(m, formal, actual) : Fit.None;
    case TypeKind.Set:
      return relateSet(m, formal, actual, value);
    case TypeKind.Array:
      return relateArray(m, formal, actual);
    case TypeKind.OpenArray:
    case TypeKind.Varargs:
      return relateOpenArray(m, formal, actual);
    case TypeKind.Tuple:
      return relateTuple(m, formal, actual);
    case TypeKind.Proc:
      return relateProc(m, formal, actual);
    case TypeKind.TypeDesc:
      return relateTypeDesc(m, formal, actual);
    case TypeKind.CString:
      return actual.kind === formal.kind ? Fit.Equal : relateCString(m, actual);
    case TypeKind.Pointer:
      return actual.kind === formal.kind ? Fit.Equal : relateRawPointer(actual);
    default:
      return actual.kind === formal.kind ? Fit.Equal : Fit.None;
  }
}

export const fitOf = (c: Checker, formal: Type, actual: Type, value?: Node): Fit =>
  relate(new Matcher(c), formal, actual, value);
