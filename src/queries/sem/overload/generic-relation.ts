// The part of type matching that concerns generic parameters, static values and type classes.
import { isPointerTo, skipModifiers, skipRange, staticValue, Types } from "../../../ir/builtin-types.ts";
import { isCall, isIntLiteral, NO_POS, type Node, NodeKind } from "../../../ir/node.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { foldConversion, intNode, sameConstant } from "../../types/fold.ts";
import { hasHoles, isOrdinal, ordinalBounds, ordinalCount, skipDistinct } from "../../types/structure.ts";
import { typeRecipes } from "../facts.ts";
import { aliasArguments } from "../generics/aliases.ts";
import { indexType, isInferable, isStaticParam } from "../generics/parameters.ts";
import { refines } from "../generics/refinement.ts";
import { substitute, trySubstitute } from "../generics/substitute.ts";
import { spelling } from "../lookup.ts";
import { hasEmptyElement } from "../types/validity.ts";
import { Fit, Matcher, relate, relateAll, relateExactly } from "./relation.ts";

function relateStatic(m: Matcher, formal: Type, actual: Type): Fit {
  if (actual.kind !== TypeKind.Static) return Fit.None;
  if (formal.node) return actual.node && sameConstant(formal.node, actual.node) ? Fit.Equal : Fit.None;
  if (formal.kids.length === 0) return Fit.Generic;
  if (actual.kids.length === 0) return Fit.None;
  return relate(m, formal.elem, actual.elem, actual.node);
}

function bindStatic(m: Matcher, param: Type, actual: Type): Fit {
  const fit = relateStatic(m, param.elem, actual);
  if (fit === Fit.None) return fit;
  const wanted = param.elem.kids.length > 0 ? substitute(m.c, param.elem.elem, m.bindings, NO_POS) : undefined;
  let value = actual;
  if (actual.node && wanted && !wanted.open && wanted.canon !== actual.elem.canon) {
    const isList = wanted.kind === TypeKind.OpenArray || wanted.kind === TypeKind.Varargs;
    const converted = isList ? undefined : foldConversion(m.c.cx, actual.node, wanted, NO_POS);
    if (converted || hasEmptyElement(actual.elem))
      value = staticValue(wanted, converted ?? actual.node.withType(wanted));
  }
  m.bindings.set(param.decl!.key, value);
  return fit;
}

/** A type, given as an argument, fits a generic parameter only if its constraint speaks of types. */
function takesOnlyValues({ kids: [constraint], decl }: Type): boolean {
  if (!constraint) return true;
  if (decl!.flags & TypeFlag.Implicit) return false;
  const kinds = (constraint.kind === TypeKind.Or ? constraint.kids : [constraint]).map(({ kind }) => kind);
  return constraint.kind === TypeKind.Not || (kinds.includes(TypeKind.Concept) && !kinds.includes(TypeKind.TypeDesc));
}

const COMBINATIONS = new Set([TypeKind.Or, TypeKind.And, TypeKind.Not]);

function bindParam(m: Matcher, param: Type, actual: Type, value?: Node): Fit {
  const bound = m.bindings.get(param.decl!.key);
  if (bound) {
    if (bound.open) return bound === actual ? Fit.Generic : Fit.None;
    const { inHierarchy } = m;
    const fit = relate(m, bound, actual, value);
    m.inHierarchy = inHierarchy;
    return Math.min(Fit.Generic, fit);
  }
  if (isStaticParam(param)) return bindStatic(m, param, actual);
  const constraint = param.constraint;
  if ((actual.kind === TypeKind.Seq || actual.kind === TypeKind.Set) && actual.elem.kind === TypeKind.Empty)
    return Fit.None;
  const fit = constraint ? relate(m, constraint, actual, value) : Fit.Generic;
  if (fit === Fit.None) return fit;
  if (actual.kind === TypeKind.Iterable && constraint?.kind !== TypeKind.Iterable) return Fit.None;
  if (actual.kind === TypeKind.TypeDesc && value && takesOnlyValues(param)) return Fit.None;
  const isConverted = fit < Fit.Subtype || fit === Fit.FromLiteral || actual.kind === TypeKind.Nil;
  const converted = constraint && isConverted ? substitute(m.c, constraint, m.bindings, NO_POS) : undefined;
  // A parameter whose type is written as `A | B` takes a subrange as its base, and a subtype as a lesser match.
  const isCombination = param.decl!.flags & TypeFlag.Implicit && constraint && COMBINATIONS.has(constraint.kind);
  m.bindings.set(
    param.decl!.key,
    converted && !converted.open ? converted : isCombination ? skipRange(actual) : actual,
  );
  return fit === Fit.Subtype && !isCombination ? Fit.Generic : Math.min(fit, Fit.Generic);
}

function relateAlternatives(m: Matcher, formal: Type, actual: Type, value?: Node): Fit {
  let best = Fit.None;
  let winner: Matcher | undefined;
  for (const branch of formal.kids) {
    const trial = branch.open || actual.kind === TypeKind.Object || isPointerTo(actual) ? m.fork() : m;
    const fit = relate(trial, branch, actual, value);
    if (fit > best || (fit === best && winner && trial.distance < winner.distance)) [best, winner] = [fit, trial];
    if (fit === Fit.Equal) break;
  }
  if (best < Fit.IntConversion) return Fit.None;
  if (winner !== m) m.adopt(winner!);
  return Math.min(best, Fit.Generic);
}

function relateEach(m: Matcher, formal: Type, actual: Type, value?: Node): Fit {
  let worst = Fit.Generic;
  for (const kid of formal.kids) {
    worst = Math.min(worst, relate(m, kid, actual, value));
    if (worst < Fit.Subtype) return Fit.None;
  }
  return worst;
}

function isInClass(formal: Type, actual: Type): boolean {
  if (actual.kind === TypeKind.Range && formal.low === TypeKind.Enum) return actual.elem.kind === TypeKind.Enum;
  if (formal.low !== actual.kind) return false;
  if (actual.kids.at(-1)?.kind === TypeKind.Empty) return actual.kind === TypeKind.Array;
  if (actual.kind !== TypeKind.Proc) return true;
  const [wanted, given] = [formal.traits!, actual.traits!];
  return !wanted.iterator === !given.iterator && (!wanted.explicitConv || wanted.callConv === given.callConv);
}

function relateGenericHead(m: Matcher, formal: Type, actual: Type): Fit {
  const { key } = formal.decl!;
  if (actual.decl?.key === key || aliasArguments(m.c, actual, key)) return Fit.Generic;
  const recipe = m.c.cx.latest(typeRecipes, key);
  if (!recipe || recipe.shape.kind === TypeKind.Dependent || actual.kind === TypeKind.Nil) return Fit.None;
  const trial = new Matcher(m.c);
  if (relate(trial, recipe.shape, actual) < Fit.Subtype) return Fit.None;
  m.distance += trial.distance;
  m.inHierarchy ||= trial.distance > 0;
  return Fit.Generic;
}

function relateOrdinal(m: Matcher, formal: Type, actual: Type): Fit {
  if (actual.open || !isOrdinal(m.c.cx, actual) || hasHoles(m.c.cx, skipDistinct(m.c.cx, actual))) return Fit.None;
  return formal.kids.length === 0 || relate(m, formal.elem, actual) >= Fit.Generic ? Fit.Generic : Fit.None;
}

function relateDependent(m: Matcher, formal: Type, actual: Type, value?: Node): Fit {
  const known = trySubstitute(m.c, formal, m.bindings);
  if (known && !known.open) return Math.min(Fit.Generic, relate(m, known, actual, value));
  if (known && known.kind !== TypeKind.Dependent) return relate(m, known, actual, value);
  const isCount = actual.kind === TypeKind.Static && actual.node && isIntLiteral(actual.node);
  return isCount && solve(m, formal.node!, actual.node.int) ? Fit.Generic : Fit.None;
}

/** `formal` is static, or a kind that only signatures have. */
export function relateGeneric(m: Matcher, formal: Type, actual: Type, value?: Node): Fit {
  if (formal.kind === TypeKind.Param) return bindParam(m, formal, actual, value);
  if (formal.kind === TypeKind.Static) return relateStatic(m, formal, actual);
  if (formal.kind === TypeKind.Dependent) return relateDependent(m, formal, actual, value);
  if (formal.kind === TypeKind.Or) return relateAlternatives(m, formal, actual, value);
  if (actual.kind === TypeKind.Static && actual.kids.length > 0) actual = actual.elem;
  switch (formal.kind) {
    case TypeKind.And:
      return relateEach(m, formal, actual, value);
    case TypeKind.Not:
      return relate(m.fork(), formal.elem, actual, value) === Fit.None ? Fit.Generic : Fit.None;
    case TypeKind.Class:
      return isInClass(formal, actual) ? Fit.Generic : Fit.None;
    case TypeKind.Generic:
      return relateGenericHead(m, formal, actual);
    case TypeKind.Ordinal:
      return relateOrdinal(m, formal, actual);
    case TypeKind.Iterable:
      if (actual.kind !== TypeKind.Iterable) return Fit.None;
      return formal.kids.length === 0 ? Fit.Generic : relateExactly(m, formal.elem, actual.elem);
    case TypeKind.Concept:
      return m.c.run.recursion.matchConcept(m, formal, actual) ? Fit.Generic : Fit.None;
    default:
      return Fit.Generic;
  }
}

/** In a concept's body, an argument's type may be a parameter to infer, or another concept. */
function relateStandIn(m: Matcher, formal: Type, actual: Type): Fit | undefined {
  if (actual.kind === TypeKind.Concept) {
    if (formal.kind === TypeKind.Param) return formal.constraint ? Fit.None : undefined;
    return formal.open
      ? undefined
      : m.c.run.recursion.matchConcept(m, actual, skipModifiers(formal))
        ? Fit.Generic
        : Fit.None;
  }
  if (!isInferable(actual) || formal === actual) return undefined;
  const known = m.bindings.get(actual.decl!.key) ?? m.c.inferring!.get(actual.decl!.key);
  if (known) return relate(m, formal, known);
  const wanted = trySubstitute(m.c, skipModifiers(formal), m.bindings);
  if (!wanted || wanted.open) return wanted?.kind === TypeKind.Param ? undefined : wanted ? Fit.Generic : Fit.None;
  if (wanted.kind === TypeKind.Untyped || wanted.kind === TypeKind.Typed) return Fit.Generic;
  return bindParam(m, actual, wanted) === Fit.None ? Fit.None : formal.open ? Fit.Generic : Fit.Equal;
}

/** Whether the parameter stands for a type class that is written as a value parameter's type. */
const isImplied = (param: Type): boolean => (param.decl!.flags & TypeFlag.Implicit) !== 0 && param.kids.length > 0;

export const classOrItself = (type: Type): Type => (type.kind === TypeKind.Param && isImplied(type) ? type.elem : type);

/** Only these formals see the constraint of a generic parameter that is written in brackets. */
const SEE_CONSTRAINTS = new Set([
  ...[TypeKind.Class, TypeKind.Generic, TypeKind.Concept, TypeKind.Static],
  ...[TypeKind.Object, TypeKind.Distinct, TypeKind.Array, TypeKind.Ref, TypeKind.Ptr],
]);

/** `Ordinal` and `not A` count as taking all that a generic parameter does, so they are not more specific than it. */
function relateParameter(m: Matcher, formal: Type, param: Type): Fit | undefined {
  if (!isImplied(param) && !m.c.inferring) {
    if (formal.kind === TypeKind.Ordinal) return Fit.Generic;
    if (COMBINATIONS.has(formal.kind)) return undefined;
    if (!SEE_CONSTRAINTS.has(formal.kind) && !formal.alias?.args.length) return Fit.None;
  }
  return param.kids.length > 0 ? Math.min(Fit.Generic, relate(m, formal, param.elem)) : Fit.None;
}

/**
 * Matches a formal against a whole class of types, to tell which of two signatures is the more specific: the formal
 * must take every member. Gives `undefined` where the usual rules apply.
 */
export function relateOpenActual(m: Matcher, formal: Type, actual: Type): Fit | undefined {
  const verdict = (fits: boolean): Fit => (fits ? Fit.Generic : Fit.None);
  if (m.c.inferring) {
    const fit = relateStandIn(m, formal, actual);
    if (fit !== undefined) return fit;
  }
  if (formal === actual) return Fit.Generic;
  if (formal.kind === TypeKind.Param && classOrItself(actual).kind === TypeKind.Not && !isImplied(formal))
    return Fit.None;
  if (formal.kind === TypeKind.Param || formal.kind === TypeKind.Anything) return undefined;
  if (formal.kind === TypeKind.Untyped || formal.kind === TypeKind.Typed) return Fit.Generic;
  if (formal.kind >= TypeKind.Var && formal.kind <= TypeKind.Lent) return undefined;
  switch (actual.kind) {
    case TypeKind.Param:
      return relateParameter(m, formal, actual);
    case TypeKind.Or:
      return Math.min(Fit.Generic, ...actual.kids.map((kid) => relate(m.fork(), formal, kid)));
    case TypeKind.And:
      return verdict(actual.kids.some((kid) => relate(m.fork(), formal, kid) >= Fit.Subtype));
    case TypeKind.Not:
      return verdict(formal.kind === TypeKind.Not && relate(m.fork(), actual.elem, formal.elem) >= Fit.Subtype);
    case TypeKind.Generic: {
      if (formal.kind === TypeKind.Or) return undefined;
      if (formal.decl?.key === actual.decl!.key || formal.alias?.decl.key === actual.decl!.key) {
        return verdict(formal.kind === TypeKind.Generic || formal.kids.every((kid) => kid.open));
      }
      const shape = m.c.cx.latest(typeRecipes, actual.decl!.key)?.shape;
      return shape && shape.kind !== TypeKind.Generic ? relate(m, formal, shape) : Fit.None;
    }
    case TypeKind.Concept:
      if (formal.kind === TypeKind.Concept && refines(m.c.cx, actual.decl!.key, formal.decl!.key)) return Fit.Generic;
      if (formal.decl?.key !== actual.decl!.key) return undefined;
      return verdict(relateAll(m, formal.kids, actual.kids) !== Fit.None);
    default:
      if (formal.kind === TypeKind.Or || formal.kind === TypeKind.And) return undefined;
      if (formal.kind === TypeKind.Ordinal && actual.kind === TypeKind.Ordinal) return Fit.Generic;
      if (actual.kind !== TypeKind.Class) return Fit.None;
      if (formal.kind === TypeKind.Generic) return undefined;
      if (formal.kind === TypeKind.Not) return verdict(relate(m.fork(), formal.elem, actual) === Fit.None);
      if (formal.kind === TypeKind.Ordinal) return verdict(actual.low === TypeKind.Enum);
      if (formal.kind === TypeKind.Class) return verdict(formal.low === actual.low);
      // `seq[T]` takes every seq, but `Box[T]` and `(A, B)` take only some objects and tuples.
      if (formal.decl || formal.kind === TypeKind.Tuple || formal.kind === TypeKind.Proc) return Fit.None;
      return verdict(formal.kind === actual.low && formal.kids.every((kid) => kid.kind === TypeKind.Param));
  }
}

function knownInteger(m: Matcher, n: Node): bigint | undefined {
  if (isIntLiteral(n)) return n.int;
  const type = n.sym?.type ?? n.type;
  const value = n.sym?.value ?? (type?.kind === TypeKind.Param ? m.bindings.get(type.decl!.key) : type)?.node;
  return value && isIntLiteral(value) ? value.int : undefined;
}

/** Binds the one unknown static parameter of a linear expression so that the expression equals `wanted`. */
function solve(m: Matcher, n: Node, wanted: bigint): boolean {
  const known = knownInteger(m, n);
  if (known !== undefined) return known === wanted;
  if (n.kind === NodeKind.Par && n.kids.length === 1) return solve(m, n.operand, wanted);
  const type = n.sym?.type ?? n.type;
  if (type?.kind === TypeKind.Param) {
    return relate(m, type, staticValue(Types.int, intNode(wanted, Types.int, NO_POS))) !== Fit.None;
  }
  if (!isCall(n)) return false;
  const operator = spelling(n.callee);
  if (n.kids.length === 2) {
    const step = { succ: -1n, pred: 1n }[operator ?? ""];
    return operator === "-" ? solve(m, n.firstArg, -wanted) : step !== undefined && solve(m, n.firstArg, wanted + step);
  }
  if (n.kids.length !== 3) return false;
  const [left, right] = [knownInteger(m, n.firstArg), knownInteger(m, n.secondArg)];
  const [given, unknown] = right === undefined ? [left, n.secondArg] : [right, n.firstArg];
  if (given === undefined) return false;
  switch (operator) {
    case "+":
      return solve(m, unknown, wanted - given);
    case "-":
      return solve(m, unknown, right === undefined ? given - wanted : wanted + given);
    case "*":
      return given !== 0n && wanted % given === 0n && solve(m, unknown, wanted / given);
    case "div":
      if (right !== undefined) return solve(m, unknown, wanted * given);
      return wanted !== 0n && given % wanted === 0n && solve(m, unknown, given / wanted);
    case "shl":
      return right !== undefined && given >= 0n && solve(m, unknown, wanted >> given);
    case "shr":
      return right !== undefined && given >= 0n && given < 64n && solve(m, unknown, wanted << given);
    default:
      return false;
  }
}

/** Matches an array's index type where one side is generic: `N` may stand for the length. */
export function relateIndex(m: Matcher, formal: Type, actual: Type): Fit {
  if (actual.open) return formal.open ? relateExactly(m, formal, actual) : Fit.None;
  const count = ordinalCount(m.c.cx, actual);
  const verdict = (fits: boolean): Fit => (fits ? Fit.Generic : Fit.None);
  if (formal.kind === TypeKind.Param) {
    const bound = m.bindings.get(formal.decl!.key);
    if (bound?.node) return verdict(bound.node.value === count);
    if (bound && !bound.open) return verdict(ordinalCount(m.c.cx, bound) === count);
    if (isStaticParam(formal)) return relate(m, formal, staticValue(Types.int, intNode(count, Types.int, NO_POS)));
  }
  if (formal.kind !== TypeKind.Dependent) return verdict(relate(m, formal, actual) >= Fit.Subtype);
  const known = trySubstitute(m.c, formal, m.bindings);
  if (known && !known.open) return verdict(ordinalCount(m.c.cx, indexType(known)) === count);
  const node = formal.node!;
  if (node.kind !== NodeKind.BracketExpr || node.last.kind !== NodeKind.Infix) return verdict(solve(m, node, count));
  const [, low, high] = node.last.kids;
  const first = knownInteger(m, low);
  if (first !== undefined) return verdict(solve(m, high, first + count - 1n));
  const [least, greatest] = ordinalBounds(m.c.cx, actual);
  return verdict(solve(m, low, least) && solve(m, high, greatest));
}
