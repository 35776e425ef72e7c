// Calls: finding out what the callee is, and which of its overloads is meant.
import { skipModifiers } from "../../../ir/builtin-types.ts";
import { type Advice, fail } from "../../../ir/diagnostic.ts";
import { extended } from "../../../ir/extended.ts";
import { CallErrors } from "../../../ir/messages/calls.ts";
import { ConstructorErrors } from "../../../ir/messages/constructors.ts";
import { NameErrors } from "../../../ir/messages/names.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import { identNode, isChoice, Node, NodeFlag, NodeKind, type Pos, someNode, symNode } from "../../../ir/node.ts";
import { isRoutineKind, Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { definitions } from "../../catalog.ts";
import { summaryOf } from "../../modules/scope.ts";
import { renderTree } from "../../syntax/render.ts";
import { memberAdvice, undeclaredCallAdvice } from "../advice/calls.ts";
import { type Checker, derive, Scope } from "../checker.ts";
import { mergeShadow } from "../declare.ts";
import {
  failAmbiguous,
  isExpander,
  isName,
  isOverloadable,
  localsNamed,
  meaningsOf,
  nameOf,
  plainMeaning,
  spelling,
  unqualified,
} from "../lookup.ts";
import { checkSpecialMagic } from "../magics/special.ts";
import { Argument } from "../overload/argument.ts";
import { Overloads } from "../overload/candidates.ts";
import { failNoMatch } from "../overload/explain.ts";
import { isCallable, type Match } from "../overload/match.ts";
import { bestMatch, type CallSite, resolveOverload } from "../overload/resolve.ts";
import { attempt, expectKids } from "../report.ts";
import { checkAssignment } from "../stmt/assignment.ts";
import { typeOperation, typeOrValue } from "../types/type-expr.ts";
import { checkExpr, markChecked, Use } from "./check.ts";
import { checkConversion } from "./conversions.ts";
import { builtinMember, tryDotOperator } from "./fields.ts";
import { finishCall, finishIndirectCall } from "./finish-call.ts";
import { useSymbol } from "./names.ts";
import { constructObject } from "./object-constructor.ts";
import { constructedObject, isPositional } from "./positional.ts";
import { isOverloadedValue } from "./routine-values.ts";
import { asSubscript } from "./subscript-calls.ts";
import { checkSubscript, genericRoutines } from "./subscripts.ts";

const isIterator = (kind: SymKind): boolean => kind === SymKind.Iterator;

const isListSyntax = (n: Node | undefined): boolean => n?.kind === NodeKind.Bracket || n?.kind === NodeKind.TableConstr;

function resolve(c: Checker, overloads: Overloads, site: CallSite, use: Use): Match | undefined {
  const asIterator = (): Match | undefined => resolveOverload(c, overloads, isIterator, site);
  const preferred = use & Use.Iterate && overloads.hasIterators ? asIterator() : undefined;
  const match = preferred ?? resolveOverload(c, overloads, isCallable, site);
  return match ?? (use & Use.Operand && !(use & Use.Iterate) && overloads.hasIterators ? asIterator() : undefined);
}

/** The call, if one of the callee's overloads takes the arguments. */
export function callOverloads(
  c: Checker,
  n: Node,
  callee: Node,
  site: CallSite,
  expected: Type | undefined,
  use: Use,
): Node | undefined {
  const overloads = new Overloads(c, callee, site.also);
  const { special } = overloads;
  const handled = special && !site.explicit ? checkSpecialMagic(c, special, n, site.args) : undefined;
  if (handled) return handled;
  // Names that the arguments declare enter the scope only if the winning candidate takes the arguments as checked.
  const inner = overloads.hasExpanders ? derive(c, { scope: new Scope(c.scope, true) }) : c;
  if (overloads.name === "@" && expected?.kind === TypeKind.Seq && isListSyntax(site.args[0]?.raw)) {
    site.args[0].checked ??= checkExpr(inner, site.args[0].raw, expected);
  }
  const forwards = c.frame.forwards.length;
  const match = resolve(inner, overloads, site, use);
  if (inner !== c && !(match && (match.rechecks || isExpander(match.sym)))) mergeShadow(c, inner.scope);
  else if (inner !== c && inner.scope.names) c.frame.forwards.length = forwards;
  return match && finishCall(c, match, n, expected, use);
}

export function tryCall(
  c: Checker,
  callee: Node,
  args: readonly Argument[],
  pos: Pos,
  use = Use.Value,
): Node | undefined {
  const call = new Node(NodeKind.Call, pos, [callee, ...args.map((argument) => argument.raw)]);
  return callByName(c, call, callee, { args, pos }, undefined, use, undefined, true);
}

export function failNoRoutine(c: Checker, callee: Node, site: CallSite): never {
  const overloads = new Overloads(c, callee, site.also);
  const name = withoutGensym(overloads.name);
  const candidates = overloads.fetch(isCallable, "");
  const iterators = overloads.fetch(isIterator, "");
  if (iterators.length > 0 && bestMatch(c, iterators, site)) {
    fail(site.pos, CallErrors.IteratorOutsideLoop(name));
  }
  if (candidates.length + iterators.length > 0) failNoMatch(c, [...candidates, ...iterators], site);
  if (isName(callee) && !plainMeaning(c, name))
    fail(callee.pos, NameErrors.Undeclared.identifier(name), () => undeclaredCallAdvice(c, name, callee.pos, site));
  fail(site.pos, CallErrors.NoRoutine(name));
}

/** A candidate for calling a value of a proc type. */
function valueCandidate(c: Checker, value: Node): Sym {
  const name = spelling(value) ?? renderTree(value);
  return new Sym({
    key: "",
    name,
    kind: SymKind.Proc,
    module: c.module,
    pos: value.pos,
    type: skipModifiers(value.type!),
  });
}

function constructFrom(c: Checker, type: Node, { args, pos }: CallSite, expected: Type | undefined): Node {
  const call = new Node(NodeKind.ObjConstr, pos, [type, ...args.map(({ labelled, raw }) => labelled ?? raw)]);
  return constructObject(c, call, type.type!.base ?? type.type!, expected);
}

/** `T(x)` stays a conversion wherever it is one. */
function takesPositions(c: Checker, written: Node, target: Type, { args }: CallSite): boolean {
  if (!isPositional(target)) return false;
  return args.length > 1 || !attempt(c, (trial) => checkConversion(trial, written, target, args[0].raw, written));
}

/** The routine in a constant may name compile-time routines, and then it is one itself. */
function isOnlyForCompileTime(c: Checker, routine: Sym): boolean {
  if (routine.has(SymFlag.CompileTime)) return true;
  const body = c.cx.latest(definitions, routine.key)?.body;
  return !!body && someNode(body, ({ sym }) => !!sym?.params && !isExpander(sym) && sym.has(SymFlag.CompileTime));
}

/** The call of a checked value, if it is a type or a proc that takes the arguments. */
function callValue(
  c: Checker,
  n: Node,
  value: Node,
  site: CallSite,
  expected: Type | undefined,
  use: Use,
): Node | undefined {
  const type = value.type && skipModifiers(value.type);
  const known = value.sym?.kind === SymKind.Const ? value.sym.value?.sym : undefined;
  if (known && isOnlyForCompileTime(c, known)) {
    const routine = known.with({ flags: known.flags | SymFlag.CompileTime });
    return callOverloads(c, n, symNode(routine, value.pos), site, expected, use);
  }
  if (type?.kind === TypeKind.Proc) {
    const match = bestMatch(c, [{ sym: valueCandidate(c, value), nearness: 0 }], site);
    return match && finishIndirectCall(c, match, value, n, use);
  }
  if (type?.kind !== TypeKind.TypeDesc) return undefined;
  const target = type.base ?? type;
  if (site.args.length === 0 || takesPositions(c, value, target, site)) return constructFrom(c, value, site, expected);
  if (site.args.length > 1) return undefined;
  const [operand] = site.args;
  if (operand.labelled) fail(n.pos, ConstructorErrors.EqualsInConstruction());
  return typeOperation(c, value, operand.raw, n) ?? checkConversion(c, value, target, operand.raw, n);
}

function failNotCallable(c: Checker, value: Node, site: CallSite): never {
  if (value.type?.kind === TypeKind.Proc) failNoMatch(c, [{ sym: valueCandidate(c, value), nearness: 0 }], site);
  if (value.type?.kind === TypeKind.TypeDesc && constructedObject(value.type.base ?? value.type)) {
    constructFrom(c, value, site, undefined);
  }
  if (value.type?.kind === TypeKind.TypeDesc) fail(site.pos, CallErrors.ConversionArgumentCount());
  fail(site.pos, CallErrors.NotCallable(renderTree(value)));
}

function callOperator(c: Checker, value: Node, site: CallSite, use: Use): Node | undefined {
  return tryCall(c, identNode("()", site.pos), [Argument.ready(value), ...site.args], site.pos, use);
}

/** The variable, constant or type that a callee names, and whether it hides the routines of that name. */
function plainCallee(c: Checker, callee: Node): { sym: Sym; hides: boolean } | undefined {
  if (!isName(callee) && callee.kind !== NodeKind.OpenSymChoice) {
    const sym = (isChoice(callee) ? callee.kids : [callee]).find((kid) => kid.sym && !isRoutineKind(kid.sym.kind))?.sym;
    return sym && { sym, hides: !isChoice(callee) };
  }
  const name = normalize(nameOf(callee));
  const local = localsNamed(c, name).at(0);
  if (local && !isOverloadable(local.sym)) return { sym: local.sym, hides: true };
  const listed = callee.kids.find(
    (kid) => kid.sym && !isOverloadable(kid.sym) && callee.kind === NodeKind.OpenSymChoice,
  )?.sym;
  if (listed) return { sym: listed, hides: false };
  const summary = summaryOf(c.cx, c.top, name);
  if (summary.plain.length === 0 && !c.run.rebound.has(name)) return undefined;
  const sym = plainMeaning(
    c,
    name,
    (kind) => !isRoutineKind(kind) && kind !== SymKind.EnumField && kind !== SymKind.Module,
  );
  return sym && !isRoutineKind(sym.kind)
    ? { sym, hides: !local && (sym.module === c.top.module || !summary.routines) }
    : undefined;
}

/**
 * Calls what a name, symbol or choice means. If nothing takes the arguments, `fallback` is tried before the error.
 * Gives `undefined` if the name means nothing that could be called, or if `quiet`.
 */
export function callByName(
  c: Checker,
  n: Node,
  callee: Node,
  site: CallSite,
  expected: Type | undefined,
  use: Use,
  fallback?: () => Node | undefined,
  quiet = false,
): Node | undefined {
  const plain = site.explicit ? undefined : plainCallee(c, callee);
  const isUnusable = plain?.sym.kind === SymKind.Result && plain.sym.type.open;
  const value =
    plain && !isUnusable && plain.sym.kind !== SymKind.Field ? useSymbol(c, plain.sym, callee.pos) : undefined;
  if (plain?.sym.kind === SymKind.Type && !plain.hides && site.args.length === 0 && isName(callee)) {
    const rivals = meaningsOf(c, callee);
    if (rivals.every((sym) => sym.module !== c.module && !sym.owner)) failAmbiguous(rivals, callee.pos);
  }
  const viaValue = (): Node | undefined => value && callValue(c, n, value, site, expected, use);
  const routines = callee.sym && plain?.hides ? identNode(withoutGensym(callee.sym.name), callee.pos) : callee;
  const call =
    (plain?.hides ? viaValue() : undefined) ??
    callOverloads(c, n, routines, site, expected, use) ??
    (plain?.hides ? undefined : viaValue()) ??
    (value && !quiet ? callOperator(c, value, site, use) : undefined) ??
    fallback?.();
  if (call || quiet) return call;
  const hasRoutines = !new Overloads(c, routines).isEmpty;
  const isCallableValue = value?.type?.kind === TypeKind.Proc || value?.type?.kind === TypeKind.TypeDesc;
  if (value && (isCallableValue ? plain!.hides || !hasRoutines : !hasRoutines && !fallback))
    failNotCallable(c, value, site);
  return hasRoutines ? failNoRoutine(c, routines, site) : undefined;
}

/** `a.f(b)`: a call of the field `f`, or else `f(a, b)`. */
function callMember(c: Checker, n: Node, dot: Node, site: CallSite, expected: Type | undefined, use: Use): Node {
  const left = checkExpr(c, dot.receiver, undefined, Use.Operand);
  const member = site.explicit ? undefined : builtinMember(c, left, dot);
  const direct = member && (callValue(c, n, member, site, expected, use) ?? callOperator(c, member, site, use));
  if (direct) return direct;
  const label = dot.member;
  if (spelling(label) === undefined) return checkCall(c, n.copy([label, markChecked(left), ...n.args]), expected, use);
  const args = [Argument.ready(left, dot.receiver), ...site.args];
  const call = new Node(n.kind === NodeKind.Command ? n.kind : NodeKind.Call, n.pos, [
    label,
    dot.receiver,
    ...n.args,
  ]).withFlags(n.flags | NodeFlag.DotCall);
  const fallback = (): Node | undefined => {
    if (member?.type?.kind === TypeKind.Proc && new Overloads(c, label).isEmpty) failNotCallable(c, member, site);
    return tryDotOperator(c, [".()", "."], args, label);
  };
  const result = callByName(c, call, label, { ...site, args }, expected, use, fallback);
  if (result) return result;
  if (member) failNotCallable(c, member, site);
  const name = withoutGensym(nameOf(label));
  const advise = (): Advice => memberAdvice(c, name, label.pos, { ...site, args });
  fail(dot.pos, NameErrors.Undeclared.routine(name), advise);
}

const namesSomething = (n: Node): boolean => isName(n) || n.kind === NodeKind.Sym || isChoice(n);

/** Whether `head[...]` gives generic arguments to a routine, as opposed to indexing a value. */
function namesGenericRoutine(c: Checker, head: Node): boolean {
  if (!namesSomething(head) || plainCallee(c, head)?.hides) return false;
  return (
    isChoice(head) ||
    (head.sym && !isName(head) ? genericRoutines(c, head).length > 0 : !new Overloads(c, head).isEmpty)
  );
}

function callExplicit(
  c: Checker,
  n: Node,
  callee: Node,
  site: CallSite,
  expected: Type | undefined,
  use: Use,
): Node | undefined {
  const head = unqualified(c, callee.receiver);
  const explicit = (): Type[] => callee.indices.map((arg) => typeOrValue(c, arg, undefined, true));
  if (head.kind === NodeKind.DotExpr) {
    const isMethod =
      namesGenericRoutine(c, head.member) &&
      new Overloads(c, head.member).fetch(isRoutineKind, "").some(({ sym }) => sym.generics);
    if (!isMethod || attempt(c, (trial) => checkExpr(trial, callee))) return undefined;
    return callMember(c, n, head, extended(site, { explicit: explicit() }), expected, use);
  }
  if (callee.kids.length < 2 || !namesGenericRoutine(c, head)) return undefined;
  return callByName(c, n, head, extended(site, { explicit: explicit() }), expected, use);
}

export function checkCall(c: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  expectKids(n, 1);
  let callee = unqualified(c, n.callee);
  while (
    (callee.kind === NodeKind.Par || callee.kind === NodeKind.OpenSym) &&
    callee.kids.length === 1 &&
    namesSomething(callee.operand)
  )
    callee = callee.operand;
  const subscript = asSubscript(n.callee === callee ? n : n.copy([callee, ...n.args]));
  if (subscript) return checkSubscript(c, subscript, expected, use, callee);
  if (n.kids.length > 2 && !callee.sym && spelling(callee) === "[]=") {
    const place = new Node(NodeKind.BracketExpr, n.pos, n.kids.slice(1, -1));
    return checkAssignment(c, new Node(NodeKind.Asgn, n.pos, [place, n.last]), undefined, use, callee);
  }
  const site = { args: n.args.map((arg) => Argument.from(arg)), pos: n.pos };
  callee = asSubscript(callee) ?? callee;
  if (callee.kind === NodeKind.DotExpr && !(callee.flags & NodeFlag.Checked))
    return callMember(c, n, callee, site, expected, use);
  if (namesSomething(callee)) return callByName(c, n, callee, site, expected, use) ?? failNoRoutine(c, callee, site);
  const isExplicit = callee.kind === NodeKind.BracketExpr && !(callee.flags & NodeFlag.Checked);
  const instance = isExplicit ? callExplicit(c, n, callee, site, expected, use) : undefined;
  if (instance) return instance;
  const value = checkExpr(c, callee, undefined, Use.Operand);
  if (isOverloadedValue(value) || (value.sym && isRoutineKind(value.sym.kind))) {
    const routine = value.kind === NodeKind.Lambda ? value.name : value;
    return callByName(c, n, routine, site, expected, use) ?? failNoRoutine(c, routine, site);
  }
  return (
    callValue(c, n, value, site, expected, use) ?? callOperator(c, value, site, use) ?? failNotCallable(c, value, site)
  );
}
