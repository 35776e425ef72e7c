// Evaluating checked code while compiling.
import { isVoid, Types } from "../../../ir/builtin-types.ts";
import { CompileError, fail } from "../../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import {
  isCall,
  isIntLiteral,
  isLiteral,
  isStringLiteral,
  type Node,
  NodeKind,
  RoutinePart,
  someNode,
  symNode,
} from "../../../ir/node.ts";
import { isVariable, type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { inOrderOfCode } from "../../effects/order.ts";
import type { EvalHost } from "../../eval/host.ts";
import { evaluate } from "../../eval/index.ts";
import { constantValue } from "../../types/fold.ts";
import { stringNode } from "../../types/literals.ts";
import { followedBy, isRelativeConstant, observedBy, relativeInfo } from "../../types/source-line.ts";
import { type Checker, derive, Frame, Mode, nextKey, Scope } from "../checker.ts";
import { boundChoices, isDeclared } from "../lookup.ts";
import { bindSymbol } from "../magics/bind-symbol.ts";
import { failQuietly, report } from "../report.ts";
import { settleCaptures } from "../routines/captures.ts";
import { checkExpr, requireValue } from "./check.ts";
import { fixed } from "./literals.ts";
import { withWrittenForms } from "../templates/written-forms.ts";

/**
 * The checker around the enclosing constant expressions. The operand of `compiles` in a `when` is not itself constant.
 */
export function outsideConstant(c: Checker): Checker {
  const { host } = c.frame;
  return host && !c.frame.global
    ? outsideConstant(derive(host, { scope: c.scope, trail: c.trail, friends: c.friends }))
    : c;
}

/** `macro` is the macro being run, whose module a computed `bindSym` also searches. */
export function hostFor(c: Checker, macro?: Sym): EvalHost {
  const scopeFor = (name: string): Checker =>
    macro && !isDeclared(c, name) ? derive(c, { top: { module: macro.module } }) : c;
  return {
    cx: c.cx,
    module: c.top.module,
    freshKey: () => nextKey(c, ":fresh"),
    report: (diagnostic) => report(c, diagnostic),
    expand: (callee, args, at) => c.run.recursion.expandQuoted(c, callee, args, at),
    localSource: (sym) => {
      let frame: Frame | undefined = c.frame;
      while (frame && !(frame.source && frame.routine!.key === sym.key)) frame = frame.parent;
      const tree = frame?.source;
      if (tree) return tree.copy(tree.kids.with(RoutinePart.Name, symNode(sym, sym.pos)));
      const variable = c.run.variables.get(sym.key);
      return variable && withWrittenForms(c, variable);
    },
    localOwner: ({ key, owner }) => {
      const owns = ({ routine }: Frame): boolean =>
        !!routine && (routine.key === owner || routine.params!.some((param) => param.key === key));
      let frame: Frame | undefined = c.frame;
      while (frame && !owns(frame)) frame = frame.parent;
      return frame?.routine;
    },
    choices: (choice) => boundChoices(c, choice).map((sym) => symNode(sym, choice.pos)),
    inOrderOfCode: (routine, list, types) => inOrderOfCode(c.cx, routine, list, types),
    bindSym: (name, rule) => bindSymbol(scopeFor(name.text), name.text, name.pos, rule),
  };
}

/** A checker for code that runs on its own at compile time. Its variables are not those of the code around it. */
export function inStaticCode(c: Checker, global = false): Checker {
  const frame = new Frame(nextKey(c, ":static"), c.frame, c.frame.options, c.frame.routine, global);
  frame.host = c;
  const mode = (c.mode | Mode.Static) & ~(Mode.InLoop | Mode.InBlock | Mode.TypeOnly);
  return derive(c, { frame, scope: new Scope(c.scope), mode });
}

export function evaluateChecked(c: Checker, n: Node): Node {
  if (n.type?.kind === TypeKind.TypeDesc) return n;
  const known = isVoid(n.type) ? undefined : constantValue(c.cx, n);
  if (known) return known;
  settleCaptures(c);
  return evaluate(hostFor(c), n);
}

function checkStatic(c: Checker, n: Node, target?: Type, expected = target): [Checker, Node] {
  const inner = isLiteral(n) || n.kind === NodeKind.Ident ? c : inStaticCode(c);
  const checked = checkExpr(inner, n, expected);
  if (inner !== c && inner.frame.failed) failQuietly(n.pos);
  return [inner, requireValue(target ? inner.run.recursion.coerce(inner, checked, target) : checked)];
}

/** Checks and evaluates a constant expression, as `target` if that is given. */
export const checkConstant = (c: Checker, n: Node, target?: Type, expected = target): Node =>
  evaluateChecked(...checkStatic(c, n, target, expected));

/** The text of a place whose line never moves is known now, but for the path that it starts with. */
function textOfFixedPlace(c: Checker, call: Node): Node | undefined {
  const info = relativeInfo(call.last);
  if (!info || observedBy(info.kids[1])) return undefined;
  const [file] = info.kids;
  const withoutFile = info.copy(info.kids.with(0, stringNode("", Types.string, file.pos)));
  return followedBy(file, evaluateChecked(c, call.copy([call.callee, withoutFile])).text);
}

/** Like `checkConstant`, but a line number stays relative to its item where it can (see types/source-line.ts). */
export function checkRelativeConstant(c: Checker, n: Node): Node {
  const [inner, checked] = checkStatic(c, n);
  if (!isRelativeConstant(checked)) return evaluateChecked(inner, checked);
  return relativeInfo(checked) ?? textOfFixedPlace(inner, checked) ?? checked;
}

/** Whether the tree reads a variable that it does not declare and that has no value yet. */
function needsRunTime(n: Node): boolean {
  const declared = new Set<string>();
  const declare = (name: Node): void => {
    if (name.sym) declared.add(name.sym.key);
    else name.kids.forEach(declare);
  };
  const visit = (part: Node): boolean => {
    if (part.kind === NodeKind.IdentDefs || part.kind === NodeKind.VarTuple || part.kind === NodeKind.ForStmt)
      part.names.forEach(declare);
    if (part.kind === NodeKind.Lambda || part.type?.kind === TypeKind.TypeDesc) return false;
    const { sym } = part;
    if (sym) return isVariable(sym) && !sym.has(SymFlag.CompileTime) && !declared.has(sym.key);
    return part.kids.some(visit);
  };
  return visit(n);
}

/** The value of a checked expression, if it can be computed now. */
export function tryConstant(c: Checker, n: Node): Node | undefined {
  const known = constantValue(c.cx, n);
  if (known || isVoid(n.type) || needsRunTime(n)) return known;
  if (
    someNode(
      n,
      (part) => isCall(part) && part.callee.sym?.key === c.frame.routine?.key && c.frame.routine !== undefined,
    )
  )
    return undefined;
  try {
    return evaluateChecked(c, n);
  } catch (thrown) {
    if (thrown instanceof CompileError && thrown.diagnostic.code === "CannotEvaluate") return undefined;
    throw thrown;
  }
}

export function checkStaticExpr(c: Checker, n: Node, expected?: Type): Node {
  const inner = inStaticCode(c);
  const checked = checkExpr(inner, n.last, expected);
  if (inner.frame.failed) failQuietly(n.pos);
  const value = evaluateChecked(inner, checked);
  return isLiteral(checked) ? value : fixed(value);
}

export const constantBool = (c: Checker, n: Node): boolean => checkConstant(c, n, Types.bool).int !== 0n;

export function constantString(c: Checker, n: Node): string {
  const value = isStringLiteral(n) ? n : checkConstant(c, n);
  return isStringLiteral(value) ? value.text : fail(n.pos, ExpressionErrors.StringLiteralExpected());
}

export function constantInt(c: Checker, n: Node): bigint {
  const value = checkConstant(c, n);
  return isIntLiteral(value) ? value.int : fail(n.pos, ExpressionErrors.IntegerLiteralExpected());
}
