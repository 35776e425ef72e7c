// Magics that take their arguments as written.
import { skipModifiers, skipTypeDesc, Types } from "../../../ir/builtin-types.ts";
import { type MagicOf, takesWrittenArguments } from "../../../ir/magics.ts";
import { foldStyle, normalize } from "../../../ir/names.ts";
import { emptyNode, isStringLiteral, Node, NodeFlag, NodeKind, typeNode } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { defines } from "../../catalog.ts";
import { Trial } from "../../modules/lasting-facts.ts";
import { summaryOf } from "../../modules/scope.ts";
import { renderTree } from "../../syntax/render.ts";
import { type Checker, inMode, Mode } from "../checker.ts";
import { checkExpr, checkValue, markChecked, Use } from "../expr/check.ts";
import { constantInt, outsideConstant, tryConstant } from "../expr/constants.ts";
import { boolNode, stringNode } from "../expr/literals.ts";
import { addressOf } from "../expr/places.ts";
import { isOverloadedValue, settleOverloadedValue } from "../expr/routine-values.ts";
import { mentionsOpen } from "../generics/parameters.ts";
import { isDeclared, isName, moduleMembers, moduleNamed, nameOf } from "../lookup.ts";
import type { Argument } from "../overload/argument.ts";
import { Fit, Matcher, relate } from "../overload/relation.ts";
import { attempt } from "../report.ts";
import { isSound } from "../routines/body.ts";
import { standingFor } from "../templates/written-forms.ts";
import { checkType, checkUnevaluated, typeOfExpr, typeOfNode } from "../types/type-expr.ts";
import { checkGetAst, checkQuote } from "./macro-support.ts";
import { checkParallel, checkSpawn } from "./spawn.ts";

const dottedName = (n: Node): string => (n.kind === NodeKind.DotExpr ? n.kids.map(dottedName).join(".") : nameOf(n));

function declared(c: Checker, n: Node): boolean {
  if (n.kind === NodeKind.DotExpr) {
    const module = moduleNamed(c, n.receiver);
    return module !== undefined && moduleMembers(c, module, nameOf(n.member)).length > 0;
  }
  return n.sym !== undefined && !isName(n)
    ? true
    : n.kids.some((kid) => kid.sym && n.kind !== NodeKind.AccQuoted) ||
        n.scope !== undefined ||
        isDeclared(c, nameOf(n));
}

function declaredInScope(c: Checker, n: Node): boolean {
  const name = normalize(nameOf(n));
  let { scope } = c.frame.host && !c.frame.global ? c.frame.host : c;
  for (; scope.shadow; scope = scope.parent!) if (scope.names?.has(name)) return true;
  if (!scope.topLevel) return scope.names?.has(name) ?? false;
  const { plain, ownRoutines } = summaryOf(c.cx, c.top, name);
  return ownRoutines || plain.some((d) => d.module === c.top.module);
}

function isOfType(c: Checker, [subject, wanted]: readonly Argument[]): boolean {
  let value = subject.checked ?? checkExpr(inMode(c, Mode.TypeOnly), subject.raw, undefined, Use.Operand | Use.Iterate);
  if (isOverloadedValue(value) && !value.type) value = settleOverloadedValue(c, value, undefined);
  if (isStringLiteral(wanted.raw)) {
    const { traits } = skipTypeDesc(value.type ?? Types.void);
    return (
      traits?.callConv === "closure" &&
      (wanted.raw.text === "closure" || (wanted.raw.text === "iterator" && !!traits.iterator))
    );
  }
  const formal = checkType(c, wanted.raw);
  const own = value.type ?? Types.void;
  const isType = own.kind === TypeKind.TypeDesc;
  if (formal.kind === TypeKind.Static || (formal.kind === TypeKind.Class && formal.low === TypeKind.Static)) {
    const base = formal.base;
    return (
      !isType && tryConstant(c, value) !== undefined && (!base || relate(new Matcher(c), base, own) >= Fit.Subtype)
    );
  }
  if (formal.kind === TypeKind.Var && !isType)
    return value.kind === NodeKind.HiddenDeref && relate(new Matcher(c), formal.elem, own) >= Fit.Subtype;
  const actual =
    formal.kind === TypeKind.TypeDesc ? own : skipTypeDesc(own.kind === TypeKind.Iterable ? own.elem : own);
  if (formal.kind === TypeKind.Var && actual.kind !== TypeKind.Var) return false;
  if (actual.kind === TypeKind.Nil)
    return formal.kind === TypeKind.Nil || relate(new Matcher(c), formal, actual) >= Fit.Subtype;
  const m = new Matcher(c, new Map(c.inferring));
  if (relate(m, formal, formal.kind === TypeKind.Class ? actual : skipModifiers(actual)) < Fit.Subtype) return false;
  if (c.inferring) for (const [key, type] of m.bindings) c.inferring.set(key, type);
  return true;
}

function checkTypeOf(c: Checker, n: Node, args: readonly Argument[]): Node {
  const prefersProcs = args.length > 1 && constantInt(c, args[1].raw) === 0n;
  const [{ raw }, use] = [args[0], prefersProcs ? Use.Value : Use.Iterate];
  const operand = c.scope.shadow && !mentionsOpen(c, raw) ? checkUnevaluated(c, raw, use) : undefined;
  const type = typeOfExpr(c, operand ? markChecked(operand) : raw, use);
  const checked = type.kind === TypeKind.TypeDesc ? typeNode(type, n.pos) : typeOfNode(type, n.pos);
  return operand && checked.kind === NodeKind.TypeOfExpr ? standingFor(c, checked, checked.copy([operand])) : checked;
}

function compiles(c: Checker, code: Node): boolean {
  const { fatalNotes } = c.run.reports;
  const trial = new Trial(c.cx);
  const isValid = attempt(outsideConstant(c), (inner) => trial.record(() => isSound(inner, checkExpr(inner, code))));
  trial.keep();
  const isQuiet = c.run.reports.fatalNotes === fatalNotes;
  c.run.reports.fatalNotes = fatalNotes;
  return isValid === true && isQuiet;
}

function checkProcCall(c: Checker, call: Node): Node {
  const checked = checkExpr(c, call);
  return checked.kind === NodeKind.HiddenDeref
    ? checked.copy([checked.operand.withFlag(NodeFlag.StaticCall)])
    : checked.withFlag(NodeFlag.StaticCall);
}

interface SpecialCall {
  readonly c: Checker;
  readonly sym: Sym;
  readonly n: Node;
  readonly args: readonly Argument[];
}

/** Gives the checked call, or `undefined` if these arguments are for some other overload. */
type Handler = (call: SpecialCall) => Node | undefined;

const unary =
  (check: (call: SpecialCall, operand: Argument) => Node | undefined): Handler =>
  (call) =>
    call.args.length === 1 ? check(call, call.args[0]) : undefined;

const HANDLERS: Readonly<Record<MagicOf<"special">, Handler>> = {
  RunnableExamples: ({ n }) => emptyNode(n.pos),
  QuoteAst: ({ c, n, args }) => checkQuote(c, n, args),
  Spawn: ({ c, sym, n, args }) => (args.length === sym.params!.length ? checkSpawn(c, sym, n, args) : undefined),
  TypeOf: ({ c, n, args }) => (args.length === 1 || args.length === 2 ? checkTypeOf(c, n, args) : undefined),
  Is: ({ c, n, args }) => (args.length === 2 ? boolNode(isOfType(c, args), n.pos) : undefined),
  Defined: unary(({ c, n }, { raw }) =>
    boolNode(typeof c.cx.latest(defines, foldStyle(dottedName(raw))) === "string", n.pos),
  ),
  Declared: unary(({ c, n }, { raw }) => boolNode(declared(c, raw), n.pos)),
  DeclaredInScope: unary(({ c, n }, { raw }) => boolNode(declaredInScope(c, raw), n.pos)),
  Compiles: unary(({ c, n }, { raw, labelled }) => boolNode(compiles(c, labelled ?? raw), n.pos)),
  AstToStr: unary(({ n }, { raw }) => stringNode(renderTree(raw, { docComments: false }), n.pos)),
  Addr: unary(({ c, n }, { raw, checked }) => addressOf(c, checked ?? checkValue(c, raw, undefined, Use.Place), n.pos)),
  Parallel: unary(({ c, sym, n }, { raw }) => checkParallel(c, sym, n, raw)),
  ProcCall: unary(({ c }, { raw }) => checkProcCall(c, raw)),
  ExpandToAst: unary(({ c, sym }, { raw }) => checkGetAst(c, sym, raw)),
};

export function checkSpecialMagic(c: Checker, sym: Sym, n: Node, args: readonly Argument[]): Node | undefined {
  return takesWrittenArguments(sym.magic) ? HANDLERS[sym.magic]({ c, sym, n, args }) : undefined;
}
