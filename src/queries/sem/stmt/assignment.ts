// `place = value`, and the setters that it may stand for.
import { isMutableView, skipModifiers } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import { VariableErrors } from "../../../ir/messages/variables.ts";
import { withoutGensym } from "../../../ir/names.ts";
import { identNode, Node, NodeFlag, NodeKind } from "../../../ir/node.ts";
import { SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { renderTree } from "../../syntax/render.ts";
import { typeToString } from "../../types/render.ts";
import { immutabilityAdvice } from "../advice/mutability.ts";
import { type Checker, isEnabled } from "../checker.ts";
import { isDiscardName } from "../declare.ts";
import { callOverloads, failNoRoutine } from "../expr/calls.ts";
import { checkExpr, checkValue, markChecked, Use } from "../expr/check.ts";
import { coerce } from "../expr/coerce.ts";
import { builtinMember, memberOf, tryDotOperator } from "../expr/fields.ts";
import { isAssignable } from "../expr/places.ts";
import { asSubscript } from "../expr/subscript-calls.ts";
import { builtinSubscript, subscriptOf } from "../expr/subscripts.ts";
import { isName, nameOf, plainMeaning, spelling, unqualified } from "../lookup.ts";
import { Argument } from "../overload/argument.ts";
import { Overloads } from "../overload/candidates.ts";
import { attempt, expectKids } from "../report.ts";
import { hasEmptyElement, isUnsettled, requireValidType } from "../types/validity.ts";
import { assignResult, checkReturned } from "./jumps.ts";
import { unpackInto } from "./variables.ts";

function mayAssign(c: Checker, place: Node): boolean {
  if (isAssignable(c, place)) return true;
  // A discriminator can be assigned, though never passed by `var`.
  if (place.kind === NodeKind.DotExpr && place.member.sym?.has(SymFlag.Discriminator))
    return isAssignable(c, place.receiver);
  return place.sym?.kind === SymKind.Let && !place.sym.has(SymFlag.Global) && isEnabled(c, "strictdefs");
}

export function assignTo(c: Checker, place: Node, value: Node, at: Node): Node {
  if (!mayAssign(c, place))
    fail(place.pos, VariableErrors.Immutable(renderTree(place)), () => immutabilityAdvice(place));
  const type = skipModifiers(place.type!);
  const checked = checkExpr(c, value, type);
  return new Node(NodeKind.Asgn, at.pos, [place, coerce(c, checked, type)]);
}

function assignMember(c: Checker, n: Node, dot: Node): Node {
  const left = checkExpr(c, dot.receiver, undefined, Use.Operand | Use.Place);
  const field = builtinMember(c, left, dot);
  if (field) return assignTo(c, field, n.source, n);
  const setter = identNode(`${withoutGensym(nameOf(dot.member))}=`, dot.member.pos);
  const site = { args: [Argument.ready(left, dot.receiver), new Argument(n.source)], pos: n.pos, also: n.scope };
  const call = new Node(NodeKind.Call, n.pos, [setter, dot.receiver, n.source]);
  const set =
    callOverloads(c, call, setter, site, undefined, Use.Value) ?? tryDotOperator(c, [".="], site.args, dot.member);
  if (set) return set;
  const viaGetter = (inner: Checker): Node =>
    assignTo(inner, memberOf(inner, left, dot, undefined, Use.Place), n.source, n);
  if (!new Overloads(c, setter, n.scope).isEmpty && !attempt(c, viaGetter)) failNoRoutine(c, setter, site);
  return viaGetter(c);
}

function assignElement(c: Checker, n: Node, subscript: Node, operator?: Node): Node {
  const isCurly = subscript.kind === NodeKind.CurlyExpr;
  const base = checkExpr(c, subscript.receiver, undefined, Use.Operand | Use.Place);
  const indices = subscript.indices.map((arg) => Argument.from(arg));
  const element = isCurly ? undefined : builtinSubscript(c, base, indices, subscript);
  if (element) return assignTo(c, element, n.source, n);
  const setter = operator ?? identNode(isCurly ? "{}=" : "[]=", subscript.pos);
  const args = [Argument.ready(base, subscript.receiver), ...indices, new Argument(n.source)];
  const site = { args, pos: subscript.pos, also: n.scope ?? subscript.scope };
  const call = new Node(NodeKind.Call, subscript.pos, [setter, ...subscript.kids, n.source]);
  const set = callOverloads(c, call, setter, site, undefined, Use.Value);
  if (set) return set;
  const viaGetter = (inner: Checker): Node =>
    assignTo(inner, subscriptOf(inner, base, subscript, undefined, Use.Place), n.source, n);
  return !isCurly && attempt(c, viaGetter) ? viaGetter(c) : failNoRoutine(c, setter, site);
}

function assignTuple(c: Checker, n: Node, places: Node): Node {
  const statements: Node[] = [];
  const value = checkValue(c, n.source);
  const parts = unpackInto(c, value, places.kids.length, statements, "tmpTupleAsgn");
  if (hasEmptyElement(value.type!)) fail(value.pos, ExpressionErrors.UninferredElementType(typeToString(value.type!)));
  if (isUnsettled(value.type!)) requireValidType(c, value.type!, "let", value);
  places.kids.forEach((place, i) => {
    const name = spelling(place);
    if (name === undefined || !isDiscardName(name))
      statements.push(checkAssignment(c, n.copy([place, markChecked(parts[i])])));
  });
  return new Node(NodeKind.StmtList, n.pos, statements);
}

/** Assigning to `result` settles an `auto` type, and sets a `var` result's view instead of its target. */
function isSpecialResult(c: Checker, place: Node): boolean {
  const { result } = c.frame;
  if (!result || !(result.type.open || isMutableView(result.type) || result.type.kind === TypeKind.Lent)) return false;
  const sym = isName(place)
    ? plainMeaning(c, nameOf(place))
    : (place.kind === NodeKind.HiddenDeref ? place.operand : place).sym;
  return sym?.kind === SymKind.Result;
}

export function checkAssignment(c: Checker, n: Node, _expected?: Type, _use?: Use, operator?: Node): Node {
  expectKids(n, 2, 2);
  let place = unqualified(c, n.target);
  while (place.kind === NodeKind.Par && place.kids.length === 1) place = place.operand;
  if (isSpecialResult(c, place)) return assignResult(c, checkReturned(c, n.source));
  if (place.flags & NodeFlag.Checked) return assignTo(c, place, n.source, n);
  place = asSubscript(place) ?? place;
  if (place.kind === NodeKind.DotExpr) return assignMember(c, n, place);
  if (place.kind === NodeKind.BracketExpr || place.kind === NodeKind.CurlyExpr)
    return assignElement(c, n, place, operator);
  if (place.kind === NodeKind.TupleConstr || place.kind === NodeKind.Par) return assignTuple(c, n, place);
  return assignTo(c, checkValue(c, place, undefined, Use.Place), n.source, n);
}
