// `T[A, B]`: applying a generic or built-in type to its arguments.
import {
  compound,
  isInteger,
  skipRange,
  skipTypeDesc,
  staticValue,
  typeDescOf,
  Types,
} from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { GenericErrors } from "../../../ir/messages/generics.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import { normalize } from "../../../ir/names.ts";
import { NO_POS, type Node, NodeKind, relocated, someNode } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { foldConversion } from "../../types/fold.ts";
import { typeToString } from "../../types/render.ts";
import { hasHoles, isOrdinal, knownLayout, ordinalCount } from "../../types/structure.ts";
import { Binding, bindName } from "../binder.ts";
import type { Checker } from "../checker.ts";
import { checkExpr, Use } from "../expr/check.ts";
import { MAX_SET_ELEMENTS } from "../expr/constructors.ts";
import { typeRecipes } from "../facts.ts";
import { genericArgument } from "../generics/aliases.ts";
import { indexType, isStaticParam, staticOf } from "../generics/parameters.ts";
import { substitute } from "../generics/substitute.ts";
import { isName, isNamed, spelling } from "../lookup.ts";
import { Fit, Matcher, relate } from "../overload/relation.ts";
import { attempt } from "../report.ts";
import { checkInstanceFields } from "./instance-fields.ts";
import { checkType, isRangeExpr, rangeType, typeOrValue } from "./type-expr.ts";

function arrayIndex(c: Checker, n: Node): Type {
  if (isRangeExpr(n)) return rangeType(c, n);
  const given = typeOrValue(c, n);
  if (given.open) return given;
  const isComputed = someNode(n, (part) => part.sym?.kind === SymKind.GenericParam);
  // Padding that a generic type computes from its arguments may come out negative, and then it is empty.
  const mayBeNegative = isComputed && !c.frame.routine;
  if (given.kind === TypeKind.Static && isOrdinal(c.cx, given.elem) && given.node!.int < 0n && !mayBeNegative) {
    fail(n.pos, TypeErrors.NegativeArrayLength(given.node!.int));
  }
  const index = indexType(given, isComputed ? Types.int : undefined);
  if (!isOrdinal(c.cx, index) || index.kind === TypeKind.Static)
    fail(n.pos, TypeErrors.OrdinalExpected(typeToString(index)));
  if (hasHoles(c.cx, index)) fail(n.pos, TypeErrors.IndexTypeHasHoles(typeToString(index)));
  if (isInteger(index) && ordinalCount(c.cx, index) >= 1n << 32n)
    fail(n.pos, TypeErrors.IndexTypeTooLarge(typeToString(index)));
  return index;
}

function setElement(c: Checker, n: Node): Type {
  const elem = checkType(c, n);
  if (elem.open || (skipRange(elem).decl && !knownLayout(c.cx, skipRange(elem)))) return elem;
  if (!isOrdinal(c.cx, elem)) fail(n.pos, TypeErrors.OrdinalExpected(typeToString(elem)));
  if (ordinalCount(c.cx, elem) > MAX_SET_ELEMENTS) fail(n.pos, TypeErrors.SetTooLarge());
  return elem;
}

function applyBuiltin(c: Checker, kind: TypeKind, n: Node): Type {
  const args = n.indices;
  const most =
    kind === TypeKind.Array || kind === TypeKind.Varargs || kind === TypeKind.Ptr || kind === TypeKind.Ref ? 2 : 1;
  if (args.length > most || (kind === TypeKind.Array && args.length < 2)) {
    fail(n.pos, TypeErrors.BuiltinArgumentCount(TypeKind[kind].toLowerCase(), most));
  }
  switch (kind) {
    case TypeKind.Array:
      return compound(kind, arrayIndex(c, args[0]), checkType(c, args[1]));
    case TypeKind.Range:
      if (isRangeExpr(args[0]) && isNamed(args[0].callee, "..<")) fail(args[0].pos, TypeErrors.InvalidRangeSyntax());
      return isRangeExpr(args[0]) ? rangeType(c, args[0]) : checkType(c, args[0]);
    case TypeKind.Anything:
      // `owned T` is `T`.
      return checkType(c, args[0]);
    case TypeKind.Static:
      return staticOf(checkType(c, n.last));
    case TypeKind.Set:
      return compound(kind, setElement(c, args[0]));
    case TypeKind.Varargs: {
      const conversion = args.at(1);
      const node =
        conversion && (isName(conversion) ? (bindName(c, conversion, Binding.Open) ?? conversion) : conversion);
      return Type.of({ kind, kids: [checkType(c, args[0])], node: node && relocated(node, NO_POS) });
    }
    default:
      return compound(kind, checkType(c, n.last));
  }
}

/** An unconstrained parameter that is passed for a static one stands for a value too. */
const asStaticParam = (param: Type, constraint: Type): Type =>
  param.with({ decl: { ...param.decl!, flags: param.decl!.flags | TypeFlag.StaticParam }, kids: [constraint] });

/** Whether `n` reads an argument of a generic's instance, as `T.bits` does. */
function readsArgument(c: Checker, n: Node): boolean {
  const label = n.kind === NodeKind.DotExpr ? spelling(n.last) : undefined;
  if (label === undefined) return false;
  const owner = attempt(c, (trial) => checkExpr(trial, n.receiver, undefined, Use.Operand))?.type;
  return owner !== undefined && genericArgument(c, skipTypeDesc(owner), normalize(label), n) !== undefined;
}

/** Nim keeps the literal in `T[160]` as it was written, so `T.bits` fits a static parameter of any integer type. */
function checkArgument(c: Checker, n: Node, param: Type): Type {
  if (n.kind === NodeKind.NilLit && !isStaticParam(param)) return Types.nil;
  const hint = isStaticParam(param) && !param.elem.base?.open ? param.elem.base : undefined;
  const arg = typeOrValue(c, n, hint, !isStaticParam(param));
  if (arg.kind !== TypeKind.Static || !arg.node || !hint) return arg;
  const differs = isInteger(arg.elem) && isInteger(hint) && arg.elem.kind !== hint.kind;
  const adapted = differs && readsArgument(c, n) && foldConversion(c.cx, arg.node, hint, n.pos);
  return adapted ? staticValue(hint, adapted) : arg;
}

function applyGeneric(c: Checker, generic: Type, n: Node): Type {
  const recipe = c.cx.latest(typeRecipes, generic.decl!.key);
  if (!recipe || recipe.shape === Types.error) fail(n.pos, TypeErrors.IllegalRecursion(generic.decl!.name));
  const { generics, shape } = recipe;
  const args = n.indices;
  const { name } = generic.decl!;
  if (args.length > generics.length || generics.slice(args.length).some((param) => !param.value)) {
    fail(n.pos, GenericErrors.TypeArgumentCount(name, args.length, generics.length));
  }
  const m = new Matcher(c);
  generics.forEach(({ type: param, value }, i) => {
    const { key } = param.decl!;

    const written = args.at(i);
    const arg = written
      ? checkArgument(c, written.kind === NodeKind.ExprEqExpr ? written.last : written, param)
      : substitute(c, value!.type!, m.bindings, n.pos);
    // A concept may be met by routines declared after the type whose fields are being laid out.
    const isUnchecked =
      arg.open ||
      (c.top.upTo !== undefined && param.constraint?.kind === TypeKind.Concept) ||
      (param.kids.length === 0 && !isStaticParam(param)) ||
      param.elem.kind === TypeKind.TypeDesc;
    const isPending = !isUnchecked && c.run.generics.postponed !== undefined && !isStaticParam(param);
    const verify = (matcher: Matcher): void => {
      if (relate(matcher, param, arg) >= (isStaticParam(param) ? Fit.Convertible : Fit.Subtype)) return;
      fail(
        n.pos,
        GenericErrors.TypeArgumentMismatch(name, typeToString(arg), param.decl!.name, typeToString(param.elem)),
      );
    };
    if (isPending) {
      const earlier = m.fork();
      c.run.generics.postponed!.push(() => verify(earlier));
    } else if (!isUnchecked) verify(m);
    if (isStaticParam(param) && arg.kind === TypeKind.Param && arg.kids.length === 0 && !isStaticParam(arg))
      m.bindings.set(key, asStaticParam(arg, substitute(c, param.elem, m.bindings, n.pos)));
    else if (isUnchecked || !isStaticParam(param))
      m.bindings.set(key, arg.node && arg.kind === TypeKind.Static ? staticValue(arg.elem, arg.node) : arg);
  });
  const type = substitute(c, shape, m.bindings, n.pos);
  if (c.run.generics.postponed) c.run.generics.postponed.push(() => checkInstanceFields(c, type, n.pos));
  else if (!c.top.upTo) checkInstanceFields(c, type, n.pos);
  return type;
}

/** `head[args]`, or `undefined` if `head` takes no arguments. */
export function applyType(c: Checker, head: Type, n: Node): Type | undefined {
  if (head.kind === TypeKind.Generic) return applyGeneric(c, head, n);
  if (head.kind === TypeKind.Class) return applyBuiltin(c, head.low as TypeKind, n);
  if (head.kids.length > 0 || head.alias?.args.length) {
    // Inside a generic's instance, a parameter may stand for a whole generic type that is applied again.
    const decl = head.alias?.args.length ? head.alias.decl : head.decl;
    const isReapplied = decl && head.kind !== TypeKind.Param && c.cx.latest(typeRecipes, decl.key);
    return isReapplied ? applyGeneric(c, Type.of({ kind: TypeKind.Generic, decl }), n) : undefined;
  }
  if (head.kind === TypeKind.TypeDesc) return typeDescOf(checkType(c, n.index));
  return head.kind === TypeKind.Ordinal || head.kind === TypeKind.Iterable ? applyBuiltin(c, head.kind, n) : undefined;
}
