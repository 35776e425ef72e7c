// Values whose meaning depends on the type that is wanted: overloaded names, generic routines and generic lambdas.
import { skipModifiers } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import { GenericErrors } from "../../../ir/messages/generics.ts";
import { isChoice, type Node, NodeKind, symNode } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { routineValueType } from "../../effects/index.ts";
import { renderTree } from "../../syntax/render.ts";
import { typeToString } from "../../types/render.ts";
import type { Checker } from "../checker.ts";
import { instantiate } from "../generics/instance.ts";
import { trySubstitute } from "../generics/substitute.ts";
import { failUninferred } from "../generics/uninferred.ts";
import { failAmbiguous, isExpander, meaningsOf } from "../lookup.ts";
import { type Bindings, Fit, Matcher, relate } from "../overload/relation.ts";
import { definitionTree } from "../routines/trees.ts";
import { useSymbol } from "./names.ts";

export function genericRoutineOf(n: Node): Sym | undefined {
  const sym = n.kind === NodeKind.Lambda ? n.name.sym : n.sym;
  return sym?.generics && isRoutineKind(sym.kind) && !isExpander(sym) ? sym : undefined;
}

export const isOverloadedValue = (n: Node): boolean => isChoice(n) || genericRoutineOf(n) !== undefined;

/** The proc type that a parameter asks for, if it asks for one. */
function wantedProc(m: Matcher, formal: Type): Type | undefined {
  const type = skipModifiers(formal);
  if (type.kind === TypeKind.Proc) return type;
  const known = type.kind === TypeKind.Dependent ? trySubstitute(m.c, type, m.bindings) : undefined;
  if (known?.kind === TypeKind.Proc) return known;
  const inner = type.kind === TypeKind.Param ? (m.bindings.get(type.decl!.key) ?? type.constraint) : undefined;
  if (inner && inner !== type) return wantedProc(m, inner);
  if (type.kind === TypeKind.Static && type.kids.length > 0) return wantedProc(m, type.elem);
  return type.kind === TypeKind.Or ? type.kids.find((kid) => kid.kind === TypeKind.Proc) : undefined;
}

/** The bindings that make a generic routine take the parameters of a proc type. */
function inferFromProcType(m: Matcher, generic: Sym, wanted: Type): Bindings | undefined {
  if (wanted.kids.length !== generic.type.kids.length) return undefined;
  const own = new Matcher(m.c);
  for (let i = wanted.kids.length - 1; i >= 0; i--) {
    const given = trySubstitute(m.c, wanted.kids[i], m.bindings);
    const formal = generic.type.kids[i];
    if (!given || given.open || !formal.open) continue;
    if (i === 0 && formal.kind === TypeKind.Dependent) continue;
    const isView = given.kind === TypeKind.Var && formal.kind === TypeKind.Param && formal.kids.length === 0;
    if (isView && !own.bindings.has(formal.decl!.key)) own.bindings.set(formal.decl!.key, given);
    else if (relate(own, formal, given) < Fit.Generic && i > 0) return undefined;
  }
  return generic.generics!.every((param) => own.bindings.has(param.type.decl!.key)) ? own.bindings : undefined;
}

/** Reports a generic routine that has the form of the proc type `formal`, but whose parameters that leaves open. */
export function requireInferable(m: Matcher, formal: Type, n: Node): void {
  const [generic, wanted] = [genericRoutineOf(n), wantedProc(m, formal)];
  if (!generic || wanted?.kids.length !== generic.type.kids.length) return;
  const open = generic.type.params.filter((_, i) => trySubstitute(m.c, wanted.param(i), m.bindings)?.open);
  const mentions = (type: Type, param: Sym): boolean =>
    type.decl?.key === param.key || [...type.kids, ...(type.alias?.args ?? [])].some((kid) => mentions(kid, param));
  const param = generic.generics!.find((own) => open.some((type) => mentions(type, own)));
  if (param) failUninferred(generic, param, n.pos);
}

interface Option {
  readonly sym: Sym;
  readonly matcher: Matcher;
  readonly rank: number;
  readonly fit: Fit;
  readonly bindings?: Bindings;
}

/** A result that is a generic type without its arguments takes them from the proc type, and not from the body. */
function withWantedResult(m: Matcher, generic: Sym, wanted: Type): Sym {
  const { type } = generic;
  const result = type.result.kind === TypeKind.Generic ? trySubstitute(m.c, wanted.result, m.bindings) : undefined;
  if (!result || result.open || relate(new Matcher(m.c), type.result, result) < Fit.Generic) return generic;
  return generic.with({ type: type.with({ kids: type.kids.with(0, result) }) });
}

function consider(m: Matcher, formal: Type, sym: Sym): Option | undefined {
  const matcher = m.fork();
  if (isExpander(sym) || sym.kind === SymKind.Module) return undefined;
  if (!sym.generics || !isRoutineKind(sym.kind)) {
    const type = isRoutineKind(sym.kind) ? routineValueType(m.c.cx, sym) : useSymbol(m.c, sym, sym.pos).type!;
    const wanted =
      formal.kind === TypeKind.Param && formal.constraint?.kind === TypeKind.Static
        ? (formal.elem.base ?? formal)
        : formal;
    const fit = relate(matcher, wanted, type);
    return fit === Fit.None ? undefined : { sym, matcher, fit, rank: 1 };
  }
  const wanted = wantedProc(m, formal);
  const bindings = wanted && inferFromProcType(m, sym, wanted);
  if (!bindings) return undefined;
  const params = sym.type.params.map((param) => trySubstitute(m.c, param, bindings));
  const takesThem = params.every((param, i) => param && relate(matcher.fork(), wanted.param(i), param) >= Fit.Generic);
  return takesThem
    ? {
        sym: withWantedResult(m, sym, wanted),
        matcher,
        bindings,
        fit: Fit.Generic,
        rank: sym.type.kids.some((kid) => kid.kind === TypeKind.Param && kid.kids.length === 0) ? -1 : 0,
      }
    : undefined;
}

function valueOf(m: Matcher, option: Option, n: Node): Node {
  if (!option.bindings) return useSymbol(m.c, option.sym, n.pos);
  const instance = instantiate(m.c, option.sym, option.bindings, n.pos);
  const type = routineValueType(m.c.cx, instance);
  const definition = n.kind === NodeKind.Lambda ? m.c.run.nested.definitions.get(instance.key) : undefined;
  if (!definition) return symNode(instance, n.pos, type);
  return definitionTree(definition).withType(type).withKind(NodeKind.Lambda);
}

/** The one meaning of `n` that fits `formal`. The first enum field wins if they differ only in how near they are. */
export function fitOverloadedValue(m: Matcher, formal: Type, n: Node): { fit: Fit; node: Node } | undefined {
  const syms = isChoice(n) ? meaningsOf(m.c, n) : [genericRoutineOf(n)!];
  let options = syms.flatMap((sym) => consider(m, formal, sym) ?? []);
  const bestRank = Math.max(...options.map((option) => option.rank));
  options = options.filter((option) => option.rank === bestRank);
  const bestFit = Math.max(...options.map((option) => option.fit));
  options = options.filter((option) => option.fit === bestFit);
  if (options.length > 1)
    options = nearestOnly(
      m.c,
      options.map((option) => option.sym),
    ).map((sym) => options.find((option) => option.sym === sym)!);
  if (options.length !== 1) return undefined;
  const [option] = options;
  const node = valueOf(m, option, n);
  const fit = option.bindings
    ? Math.min(Fit.Generic, relate(option.matcher, wantedProc(m, formal)!, node.type!))
    : option.fit;
  if (fit === Fit.None) return undefined;
  if (option.bindings && skipModifiers(formal).kind === TypeKind.Param) relate(option.matcher, formal, node.type!);
  m.adopt(option.matcher);
  return { fit, node };
}

/** Of several meanings, a local one hides the module's, and the module's hide imported ones. */
function nearestOnly(c: Checker, syms: readonly Sym[]): Sym[] {
  const depthOf = (sym: Sym): number => {
    for (let scope: Checker["scope"] | undefined = c.scope; scope; scope = scope.parent) {
      for (const named of scope.names?.values() ?? [])
        if (named.some((other) => other.key === sym.key)) return scope.depth + 2;
    }
    return sym.module === c.module ? 1 : 0;
  };
  const depths = syms.map(depthOf);
  const nearest = Math.max(...depths);
  return syms.filter((_, i) => depths[i] === nearest);
}

/** An overloaded value where one meaning is needed now. */
export function settleOverloadedValue(c: Checker, n: Node, expected: Type | undefined): Node {
  const chosen = expected && fitOverloadedValue(new Matcher(c), expected, n);
  if (chosen) return chosen.node;
  if (!isChoice(n)) {
    if (expected) fail(n.pos, ExpressionErrors.TypeMismatch.types(typeToString(n.type!), typeToString(expected)));
    fail(n.pos, GenericErrors.GenericRoutineAsValue(renderTree(n)));
  }
  const all = meaningsOf(c, n);
  const values = all.filter((sym) => sym.kind !== SymKind.Iterator && !isExpander(sym));
  const nearest = nearestOnly(c, values.length > 0 ? values : all);
  const plain = nearest.filter((sym) => !isRoutineKind(sym.kind));
  if (nearest.length === 1 || plain.length === 1) return useSymbol(c, plain.at(0) ?? nearest[0], n.pos, expected);
  return failAmbiguous(all, n.pos);
}
