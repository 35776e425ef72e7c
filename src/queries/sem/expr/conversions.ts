// Explicit conversions and casts.
import { isFloat, isInteger, isOpenArray, isPointerTo, skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import { isChoice, isFloatLiteral, isIntLiteral, Node, NodeFlag, NodeKind, typeNode } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { ALL, settings } from "../../catalog.ts";
import { constantValue, foldConversion } from "../../types/fold.ts";
import { typeToString } from "../../types/render.ts";
import { inheritanceDistance, isOrdinal, skipDistinct, underlying } from "../../types/structure.ts";
import { castAllowed } from "../../types/validity.ts";
import { type Checker, inMode, Mode } from "../checker.ts";
import { typeBodies, typeRecipes } from "../facts.ts";
import { substitute } from "../generics/substitute.ts";
import { noteExplicitConversion } from "../notes/suspicious.ts";
import { Fit, fitOf, Matcher, relate } from "../overload/relation.ts";
import { expectKids } from "../report.ts";
import { standingFor } from "../templates/written-forms.ts";
import { isScript } from "../top-level/prelude.ts";
import { checkType } from "../types/type-expr.ts";
import { isUnsettled } from "../types/validity.ts";
import { checkExpr, checkValue, requireValue, Use } from "./check.ts";
import { coerce, convertTo } from "./coerce.ts";
import { checkStaticExpr } from "./constants.ts";
import { applyConverter } from "./converters.ts";
import { fixed } from "./literals.ts";
import { readThrough } from "./places.ts";
import { isOverloadedValue, settleOverloadedValue } from "./routine-values.ts";

/** Whether two types are the same once every `distinct` in them is seen through. */
function sameBeneathDistinct(c: Checker, a: Type, b: Type): boolean {
  if (a.canon === b.canon) return true;
  [a, b] = [skipDistinct(c.cx, a), skipDistinct(c.cx, b)];
  if (a.canon === b.canon) return true;
  if (a.kind !== b.kind || a.decl?.key !== b.decl?.key || a.kids.length !== b.kids.length || a.kids.length === 0)
    return false;
  if (a.low !== b.low || a.high !== b.high || a.traits?.callConv !== b.traits?.callConv) return false;
  return a.kids.every((kid, i) => sameBeneathDistinct(c, kid, b.kids[i]));
}

function isConvertible(c: Checker, target: Type, value: Node): boolean {
  const source = value.type!;
  if (sameBeneathDistinct(c, target, source)) return true;
  let [to, from] = [underlying(c.cx, target), underlying(c.cx, source)];
  const isNumeric = (type: Type): boolean => isOrdinal(c.cx, type) || isFloat(type);
  if (isNumeric(to) && isNumeric(from)) return true;
  if (fitOf(c, target, source, value) !== Fit.None || fitOf(c, to, from, value) !== Fit.None) return true;
  if (to.kind === TypeKind.Pointer && from.kind === TypeKind.CString) return true;
  while (to.kind === from.kind && isPointerTo(to)) [to, from] = [to.elem, from.elem];
  return to.kind === TypeKind.Object && from.kind === TypeKind.Object && inheritanceDistance(c.cx, to, from) >= 0;
}

/** A conversion to a class, such as `openArray(x)` or `SomeInteger(x)`, takes its parts from the value. */
function concreteTarget(c: Checker, target: Type, value: Node): Type | undefined {
  const m = new Matcher(c);
  const shape = target.kind === TypeKind.Generic ? c.cx.latest(typeRecipes, target.decl!.key)?.shape : undefined;
  const body = shape?.kind === TypeKind.Distinct ? c.cx.latest(typeBodies, shape.decl!.key) : undefined;
  if (body && relate(m, checkType(inMode(c, Mode.Generic), body.node.operand), value.type!) !== Fit.None) {
    return substitute(c, shape!, m.bindings, value.pos);
  }
  if (relate(m, target, value.type!, value) === Fit.None) {
    if (target.kind === TypeKind.Class && target.low === TypeKind.OpenArray && value.type!.kids.length > 0)
      return value.type!.with({ kind: TypeKind.OpenArray, kids: [value.type!.elem], alias: undefined });
    return undefined;
  }
  const filled = substitute(c, target, m.bindings, value.pos);
  return filled.open ? value.type! : filled;
}

/** `T(value)`, where `written` is the node for `T`. */
export function checkConversion(c: Checker, written: Node, target: Type, operand: Node, at: Node): Node {
  if (target.kind === TypeKind.Static || (target.kind === TypeKind.Class && target.low === TypeKind.Static)) {
    const base = target.base;
    const constant = checkStaticExpr(c, new Node(NodeKind.StaticExpr, at.pos, [operand]), base);
    return base ? coerce(c, constant, base) : constant;
  }
  const hint = target.open ? undefined : skipDistinct(c.cx, target);
  const guides =
    hint && !isInteger(hint) && !isFloat(hint) && hint.kind !== TypeKind.Range && hint.kind !== TypeKind.CString;
  let value = checkExpr(c, operand, guides ? hint : undefined, Use.Operand);
  const picksOverload = isChoice(value) && target.kind === TypeKind.Proc;
  if (isOverloadedValue(value)) value = settleOverloadedValue(c, value, isChoice(value) && !guides ? undefined : hint);
  requireValue(value);
  if (target.kind === TypeKind.TypeDesc || value.type!.kind === TypeKind.TypeDesc) {
    if (target.kind === value.type!.kind) return value;
    fail(at.pos, ExpressionErrors.TypeMismatch.types(typeToString(value.type!), typeToString(target)));
  }
  const concrete = target.open ? concreteTarget(c, target, value) : target;
  target = skipModifiers(concrete ?? target);
  if (!concrete || !isConvertible(c, target, value)) {
    const converted = applyConverter(new Matcher(c), target, value);
    if (converted) return converted;
    fail(at.pos, ExpressionErrors.TypeMismatch.types(typeToString(value.type!), typeToString(target)));
  }
  if (picksOverload) return value;
  if (c.run.usage && !at.type) noteExplicitConversion(c, target, value, at.pos);
  const base = skipDistinct(c.cx, target);
  const isConstructor = value.kind === NodeKind.Curly || value.kind === NodeKind.TupleConstr;
  if (value.kind === NodeKind.NilLit) return value.withType(target);
  if ((isUnsettled(value.type!) || isConstructor) && fitOf(c, base, value.type!, value) !== Fit.None)
    value = convertTo(c, value, base);
  const constant = isOpenArray(base) ? undefined : constantValue(c.cx, value);
  const folded =
    constant && (isIntLiteral(constant) || isFloatLiteral(constant)) && foldConversion(c.cx, constant, target, at.pos);
  const conversion = new Node(NodeKind.Conv, at.pos, [written, value], target);
  return folded ? standingFor(c, fixed(folded), conversion) : conversion;
}

/** A conversion that a macro's output holds from an earlier check. */
export function recheckConversion(c: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  expectKids(n, 2, 2);
  if (n.kind === NodeKind.Conv)
    return checkConversion(c, n.typeExpr, n.type ?? checkType(c, n.typeExpr), n.converted, n);
  if (n.flags & NodeFlag.OnlyShown) return checkExpr(c, n.last, expected, use);
  const { type } = n;
  if (type?.kind === TypeKind.Varargs && n.last.kind === NodeKind.Bracket) {
    const list = n.last.copy(n.last.kids.map((kid) => checkValue(c, kid)));
    return n.copy([n.typeExpr, list]);
  }
  const value = checkExpr(c, n.last, type ?? expected, use);
  return type && !isOpenArray(type) && !type.open ? coerce(c, value, type) : value;
}

export function checkCast(c: Checker, n: Node): Node {
  expectKids(n, 2, 2);
  const named = checkType(c, n.typeExpr);
  const target = (named.kind === TypeKind.Static && named.base) || named;
  const value = checkValue(c, n.converted);
  if (target.open) fail(n.typeExpr.pos, ExpressionErrors.CastToOpenType(typeToString(target)));
  const source = value.type!.kind === TypeKind.Nil || isOpenArray(value.type!) ? Types.pointer : value.type!;
  // Values in NimScript and JavaScript have no layout, so what a cast means is found where it runs or is lowered.
  const hasNoLayout = (): boolean => isScript(c.cx) || c.cx.latest(settings, ALL)!.backend === "js";
  if (source.kind === TypeKind.TypeDesc || !(castAllowed(c.cx, target, source) || hasNoLayout())) {
    fail(n.pos, ExpressionErrors.InvalidCast(typeToString(target)));
  }
  const operand = value.kind === NodeKind.NilLit ? value.withType(source) : value;
  const written = n.typeExpr.kind === NodeKind.Ident ? typeNode(target, n.typeExpr.pos) : n.typeExpr.withType(named);
  return readThrough(new Node(NodeKind.Cast, n.pos, [written, operand], target));
}
