// Implicit conversions: fitting a checked value to the type that its place needs.
import { resultsOf } from "../../../ir/branching.ts";
import {
  compound,
  isMutableView,
  isOpenArray,
  isPointerTo,
  isVoid,
  skipModifiers,
  skipRange,
  Types,
} from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import {
  emptyNode,
  isCall,
  isFloatLiteral,
  isIntLiteral,
  isLiteral,
  isStringLiteral,
  Node,
  NodeKind,
  symNode,
} from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { typeSources } from "../../catalog.ts";
import { constantValue, foldConversion } from "../../types/fold.ts";
import { inheritanceDistance, parentOf } from "../../types/structure.ts";
import { mismatchAdvice } from "../advice/differences.ts";
import type { Checker } from "../checker.ts";
import { keepInferences, typeAsValue } from "../generics/concept-body.ts";
import { Fit, fitOf, Matcher, relate } from "../overload/relation.ts";
import { failMismatch } from "../report.ts";
import { endsInJump, mapResults } from "../stmt/results.ts";
import { standingFor } from "../templates/written-forms.ts";
import { hasEmptyElement, isUnsettled } from "../types/validity.ts";
import { checkExpr, requireValue } from "./check.ts";
import { applyConverter } from "./converters.ts";
import { hasAddress, isAssignable, viewOf } from "./places.ts";
import { isOverloadedValue, settleOverloadedValue } from "./routine-values.ts";

function withElements(c: Checker, n: Node, type: Type): Node {
  const convert = (kid: Node): Node =>
    kid.kind === NodeKind.Range ? kid.copy(kid.kids.map(convert)) : coerce(c, kid, type.elem);
  return n.copy(n.kids.map(convert)).withType(type);
}

/** Rebuilds a constructor at the target type, which spares converting its value afterwards. */
function rebuild(c: Checker, n: Node, target: Type): Node | undefined {
  const source = n.type!;
  if (n.kind === NodeKind.TupleConstr && target.kind === TypeKind.Tuple) {
    const part = (kid: Node, i: number): Node =>
      kid.kind === NodeKind.ExprColonExpr
        ? kid.copy([kid.label, part(kid.labelledValue, i)])
        : initializer(c, kid, target.kids[i]);
    return n.copy(n.kids.map(part)).withType(target);
  }
  if (n.kind === NodeKind.Curly && target.kind === TypeKind.Set) return withElements(c, n, target);
  if (n.kind === NodeKind.Bracket && target.kind === source.kind) return withElements(c, n, target);
  if (n.sym?.kind === SymKind.Const && target.kind === TypeKind.Set) return rebuild(c, n.sym.value!, target);
  if (isCall(n) && n.callee.sym?.magic === "ArrToSeq" && target.kind === TypeKind.Seq) {
    const elements = convertTo(
      c,
      n.firstArg,
      n.firstArg.type!.with({ kids: [n.firstArg.type!.indexType, target.elem] }),
    );
    const callee = n.callee.sym!;
    const type = callee.type.with({ kids: [target, elements.type!] });
    return n.copy([symNode(callee.with({ type }), n.callee.pos), elements]).withType(target);
  }
  return undefined;
}

/** Lowering reports such a conversion, if the program reaches it. */
const missesRange = (n: Node, target: Type): boolean =>
  target.kind === TypeKind.Range && isIntLiteral(n) && (n.int < target.low! || n.int > target.high!);

/** Converts a value that is known to fit. */
export function convertTo(c: Checker, n: Node, target: Type): Node {
  const source = n.type!;
  if (source.canon === target.canon || target.open || target.kind >= TypeKind.TypeDesc) return n;
  if (isOpenArray(target) && isOpenArray(source)) return n;
  if (n.kind === NodeKind.NilLit || (isStringLiteral(n) && target.kind === TypeKind.CString)) return n.withType(target);
  if (isOpenArray(target) && isUnsettled(source)) {
    n = convertTo(c, n, source.with({ kids: [...source.kids.slice(0, -1), target.elem] }));
  } else if (isUnsettled(source)) {
    const pushed = mapResults(n, target, (value) => convertTo(c, value, target));
    if (pushed) return pushed;
  }
  const rebuilt = rebuild(c, n, target);
  if (rebuilt) return rebuilt;
  const constant = isLiteral(n) ? n : n.sym?.kind === SymKind.EnumField ? constantValue(c.cx, n) : undefined;
  const isFoldable = constant && !isOpenArray(target) && !missesRange(n, target);
  const folded = isFoldable ? foldConversion(c.cx, constant, target, n.pos) : undefined;
  const converted = (kind: NodeKind): Node => new Node(kind, n.pos, [emptyNode(n.pos), n], target);
  if (folded) return n.sym || isFloatLiteral(n) ? standingFor(c, folded, converted(NodeKind.HiddenStdConv)) : folded;
  if (source.kind === TypeKind.Proc && source.traits!.callConv === target.traits?.callConv) return n;
  const isSubtype =
    target.kind === TypeKind.Object || target.kind === TypeKind.Tuple || (isPointerTo(target) && isPointerTo(source));
  return converted(isSubtype ? NodeKind.HiddenSubConv : NodeKind.HiddenStdConv);
}

const finalValue = (n: Node): Node => (n.kind === NodeKind.StmtListExpr ? finalValue(n.last) : n);

export function coerce(c: Checker, value: Node, target: Type): Node {
  let n = isOverloadedValue(value) ? settleOverloadedValue(c, value, target) : value;
  if (n.type === target) return n;
  if (c.inferring && target.kind !== TypeKind.TypeDesc) n = typeAsValue(c, n);
  if (isVoid(n.type)) {
    if (endsInJump(n) || target.kind === TypeKind.Void) return n;
    requireValue(n);
  }
  const m = new Matcher(c);
  if (relate(m, target, n.type!, n) !== Fit.None) {
    if (c.inferring) keepInferences(m);
    return convertTo(c, n, skipModifiers(target));
  }
  const converted =
    applyConverter(new Matcher(c), target, n) ??
    failMismatch(finalValue(n), target, () => mismatchAdvice(c, n, target));
  return convertTo(c, converted, skipModifiers(target));
}

const hasVoidResult = (n: Node): boolean =>
  resultsOf(n)?.some((value) => isVoid(value.type) || hasVoidResult(value)) ?? false;

/** A value for something of type `target`. If that is a view, the value must be a place for it to show. */
export function initializer(c: Checker, n: Node, target: Type): Node {
  if (!isMutableView(target) && target.kind !== TypeKind.Lent) return coerce(c, n, skipModifiers(target));
  if (n.kind === NodeKind.HiddenAddr) return n;
  if (isVoid(n.type) && endsInJump(n)) return n;
  const place = coerce(c, n, target.elem);
  if (hasVoidResult(place)) fail(n.pos, ExpressionErrors.NoAddress());
  const branches = mapResults(place, target, (value) => initializer(c, value, target));
  if (branches) return branches;
  if (!(target.kind === TypeKind.Lent ? hasAddress(c, place) : isAssignable(c, place) || hasAddress(c, place)))
    fail(n.pos, ExpressionErrors.NoAddress());
  return viewOf(place, target);
}

export const checkAs = (c: Checker, n: Node, target: Type): Node => coerce(c, checkExpr(c, n, target), target);

export const checkCondition = (c: Checker, n: Node): Node => checkAs(c, n, Types.bool);

export function commonAncestor(c: Checker, a: Type, b: Type): Type | undefined {
  for (let type: Type | undefined = a; type?.kind === TypeKind.Object; type = parentOf(c.cx, type)) {
    if (inheritanceDistance(c.cx, b, type) >= 0) return type;
  }
  return undefined;
}

/** Under its own name, if the object was declared as `Name = ref object`. */
function pointerTo(c: Checker, kind: TypeKind, object: Type): Type {
  const source = object.decl!.flags & TypeFlag.Anonymous ? c.cx.latest(typeSources, object.decl!.key) : undefined;
  const named = source && (source.shape ?? source.sym.type);
  if (named?.kind !== kind || !named.alias) return compound(kind, object);
  return named.with({ kids: [object], alias: { ...named.alias, args: object.kids } });
}

function commonProcType(c: Checker, a: Type, b: Type): Type {
  if (fitOf(c, a, b) !== Fit.None) return a;
  if (fitOf(c, b, a) !== Fit.None) return b;
  const callConv = b.traits!.callConv === "closure" ? "closure" : a.traits!.callConv;
  return a.with({ traits: { callConv, iterator: a.traits!.iterator, gcSafe: a.traits!.gcSafe && b.traits!.gcSafe } });
}

/** The type for values that stand side by side, as branches or elements do. The first wins unless it is unsettled. */
export function commonType(c: Checker, a: Type, b: Type): Type {
  if (a.canon === b.canon || b.kind === TypeKind.Nil || b.kind === TypeKind.Empty) return a;
  if (a.kind === TypeKind.Nil || a.kind === TypeKind.Empty) return b;
  if (a.kind === TypeKind.Range) return b.kind === TypeKind.Range || skipRange(a).canon === b.canon ? skipRange(a) : a;
  if (a.kind !== b.kind) return a;
  if (a.kind === TypeKind.Proc) return commonProcType(c, a, b);
  if (a.kind === TypeKind.Object) return commonAncestor(c, a, b) ?? a;
  if (isPointerTo(a)) {
    const ancestor = commonAncestor(c, a.elem, b.elem);
    return !ancestor || ancestor === a.elem ? a : ancestor.canon === b.elem.canon ? b : pointerTo(c, a.kind, ancestor);
  }
  if (a.decl || a.kids.length !== b.kids.length || !(isUnsettled(a) || hasEmptyElement(b))) return a;
  return a.with({ kids: a.kids.map((kid, i) => (isUnsettled(kid) ? commonType(c, kid, b.kids[i]) : kid)) });
}
