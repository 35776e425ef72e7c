// `isolate(x)`: nothing outside the value of `x` may refer into it.
import type { Context } from "../../engine/api.ts";
import { skipModifiers } from "../../ir/builtin-types.ts";
import { EffectErrors } from "../../ir/messages/effects.ts";
import { isCall, isLiteral, type Node, NodeKind } from "../../ir/node.ts";
import { isVariable } from "../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../ir/type.ts";
import { findPart, inlineParts } from "../types/parts.ts";
import { expressionText } from "../types/render.ts";
import { coreOf, forEachRunning, routineOf } from "./places.ts";
import { promisesOf } from "./signature.ts";
import type { Subject } from "./subject.ts";

/** The parts of a value, short of those that are already isolated. */
function sharedParts(cx: Context, type: Type): readonly Type[] {
  if ((type.decl?.flags ?? 0) & TypeFlag.Sendable) return [];
  return type.kind === TypeKind.Seq ? type.kids : inlineParts(cx, type);
}

function mayShare(cx: Context, type: Type | undefined): boolean {
  const isShared = ({ kind, traits }: Type): boolean => kind === TypeKind.Ref || traits?.callConv === "closure";
  return type !== undefined && findPart(cx, skipModifiers(type), isShared, sharedParts) !== undefined;
}

function mentionsVariable(expression: Node): boolean {
  let found = false;
  forEachRunning(expression, ({ sym }) => (found ||= sym !== undefined && isVariable(sym)));
  return found;
}

/** A fresh value is one that is constructed, or that a pure routine computes from fresh values. */
function isFresh(cx: Context, expression: Node): boolean {
  const n = coreOf(expression);
  if (isLiteral(n) || !mayShare(cx, n.type)) return true;
  const areFresh = (parts: readonly Node[]): boolean => parts.every((part) => isFresh(cx, part));
  const lastOfEach = (parts: readonly Node[]): Node[] => parts.map((part) => part.last);
  if (isCall(n)) {
    const routine = routineOf(n.callee);
    if (!(routine ? promisesOf(cx, routine) : n.callee.type?.traits)?.noSideEffect) return false;
    return n.args.every((arg) => isFresh(cx, arg) || !mentionsVariable(arg));
  }
  switch (n.kind) {
    case NodeKind.Sym:
      return !isVariable(n.sym!);
    case NodeKind.Bracket:
    case NodeKind.TupleConstr:
      return areFresh(n.kids.map((part) => (part.kind === NodeKind.ExprColonExpr ? part.last : part)));
    case NodeKind.ObjConstr:
    case NodeKind.CaseStmt:
      return areFresh(lastOfEach(n.branches));
    case NodeKind.IfExpr:
    case NodeKind.IfStmt:
      return areFresh(lastOfEach(n.kids));
    case NodeKind.DotExpr:
      return isFresh(cx, n.receiver);
    case NodeKind.Cast:
      return isFresh(cx, n.last);
    default:
      return false;
  }
}

export function checkIsolation(subject: Subject, { pos, kids: [, value] }: Node): void {
  if (!isFresh(subject.cx, value)) subject.error(pos, EffectErrors.NotIsolated(expressionText(value)));
}
