// `a[i]`, `p[]`, `T[A]`, `f[A]` and `a{i}`.
import {
  isInteger,
  isOpenArray,
  isPointerTo,
  skipModifiers,
  skipRange,
  typeDescOf,
  Types,
} from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import { GenericErrors } from "../../../ir/messages/generics.ts";
import { identNode, isChoice, Node, NodeKind, symNode, typeNode } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { renderTree } from "../../syntax/render.ts";
import { typeToString } from "../../types/render.ts";
import { type Checker, Mode } from "../checker.ts";
import { typeAsValue } from "../generics/concept-body.ts";
import { instantiate } from "../generics/instance.ts";
import { choiceNode, isExpander, meaningsOf } from "../lookup.ts";
import { Argument } from "../overload/argument.ts";
import { bindExplicitly } from "../overload/match.ts";
import { Fit, fitOf, Matcher } from "../overload/relation.ts";
import { expectKids } from "../report.ts";
import { checkType, typeOrValue } from "../types/type-expr.ts";
import { typeTree } from "../types/type-tree.ts";
import { callOverloads, checkCall, failNoRoutine } from "./calls.ts";
import { checkExpr, checkValue, Use } from "./check.ts";
import { coerce } from "./coerce.ts";
import { tryConstant } from "./constants.ts";
import { applyConverter } from "./converters.ts";
import { foldedPart } from "./fields.ts";
import { useSymbol } from "./names.ts";
import { dereferenced, readThrough } from "./places.ts";
import { isOverloadedValue, settleOverloadedValue } from "./routine-values.ts";

function indexFor(c: Checker, container: Type, argument: Argument): Node | undefined {
  const wanted = container.kind === TypeKind.Array ? skipRange(container.indexType) : Types.int;
  let index = argument.typed(c);
  if (isOverloadedValue(index)) index = settleOverloadedValue(c, index, wanted);
  if (c.inferring) index = typeAsValue(c, index, argument.raw);
  if (!index.type) return undefined;
  if (isInteger(wanted) && isInteger(skipRange(index.type))) return index;
  if (skipRange(index.type).canon === wanted.canon) return index;
  if (fitOf(c, wanted, index.type, index) !== Fit.None) return coerce(c, index, wanted);
  return applyConverter(new Matcher(c), wanted, index);
}

function tupleElement(c: Checker, tuple: Node, argument: Argument, at: Node): Node | undefined {
  const { kids } = tuple.type!;
  const typed = argument.typed(c);
  if (!typed.type || !isInteger(skipRange(typed.type))) return undefined;
  const index = tryConstant(c, typed) ?? fail(typed.pos, ExpressionErrors.VariableTupleIndex());
  if (index.int < 0n || index.int >= BigInt(kids.length)) {
    fail(at.pos, ExpressionErrors.InvalidTupleIndex(index.int, kids.length));
  }
  return readThrough(new Node(NodeKind.BracketExpr, at.pos, [tuple, index], kids[Number(index.int)]));
}

/** `base[args]` where the language itself gives it a meaning. */
export function builtinSubscript(c: Checker, base: Node, args: readonly Argument[], at: Node): Node | undefined {
  if (!base.type) return undefined;
  if (args.length === 0 && base.kind === NodeKind.NilLit && isPointerTo(base.type) && !(c.mode & Mode.TypeOnly))
    fail(at.pos, ExpressionErrors.NilDereference());
  if (args.length === 0)
    return isPointerTo(base.type) ? new Node(NodeKind.DerefExpr, at.pos, [base], base.type.elem) : undefined;
  if (args.length > 1 || args[0].labelled) return undefined;
  const container = dereferenced(base);
  const type = skipModifiers(container.type!);
  if (type.kind === TypeKind.Tuple) return tupleElement(c, container, args[0], at);
  const isText = type.kind === TypeKind.String || type.kind === TypeKind.CString;
  const isList = type.kind === TypeKind.Array || type.kind === TypeKind.Seq || type.kind === TypeKind.UncheckedArray;
  const index = isText || isList || isOpenArray(type) ? indexFor(c, type, args[0]) : undefined;
  if (!index) return undefined;
  return readThrough(new Node(NodeKind.BracketExpr, at.pos, [container, index], isText ? Types.char : type.elem));
}

/** The generic routines that a checked node names. */
export function genericRoutines(c: Checker, n: Node): Sym[] {
  const syms = isChoice(n) ? meaningsOf(c, n) : n.sym ? [n.sym] : [];
  return syms.filter((sym) => isRoutineKind(sym.kind) && sym.generics);
}

/** `f[A, B]` without a call: the instances that these arguments give. */
function explicitInstances(c: Checker, generics: readonly Sym[], n: Node, expected: Type | undefined, use: Use): Node {
  if (generics.some(isExpander)) return checkCall(c, new Node(NodeKind.Call, n.pos, [n]), expected, use);
  const given = n.indices.map((arg) => typeOrValue(c, arg, undefined, true));
  const instances = generics.flatMap((generic) => {
    const m = new Matcher(c);
    const isComplete = generic.generics!.slice(given.length).every((param) => param.value);
    return isComplete && bindExplicitly(m, generic, given) ? [instantiate(c, generic, m.bindings, n.pos)] : [];
  });
  if (instances.length === 0)
    fail(
      n.pos,
      GenericErrors.GenericArgumentsRefused(
        generics[0].name,
        given.map((type) => typeToString(type)),
      ),
    );
  if (instances.length === 1) return useSymbol(c, instances[0], n.pos, expected, use);
  return checkExpr(c, choiceNode(instances, n.pos), expected, use);
}

const isGenericType = (type: Type): boolean =>
  type.kind === TypeKind.Generic ||
  (type.decl !== undefined && type.kids.length > 0 && type.kind !== TypeKind.Param) ||
  (type.alias?.args.length ?? 0) > 0 ||
  type.kind === TypeKind.Class ||
  (type.open && type.kids.length === 0);

/** `operator` is the `[]` to use if the built-in meanings do not apply. */
export function subscriptOf(
  c: Checker,
  base: Node,
  n: Node,
  expected: Type | undefined,
  use: Use,
  operator?: Node,
): Node {
  const generics = genericRoutines(c, base);
  if (generics.length > 0) return explicitInstances(c, generics, n, expected, use);
  // Without generic parameters, a template or macro takes what stands in the brackets as its arguments.
  const routine = isChoice(base) ? meaningsOf(c, base).at(0) : base.sym;
  if (routine && isExpander(routine)) return checkCall(c, new Node(NodeKind.Call, n.pos, n.kids), expected, use);
  if (base.type?.kind === TypeKind.TypeDesc && (base.type.kids.length === 0 || isGenericType(base.type.elem))) {
    if (n.kids.length < 2) fail(n.pos, GenericErrors.GenericArgumentsMissing(renderTree(n)));
    const head = base.sym ? symNode(base.sym, base.pos) : typeNode(base.type, base.pos);
    const written = new Node(NodeKind.BracketExpr, n.pos, [head, ...n.indices]);
    const type = checkType(c, written);
    return typeTree(c, written, type).withType(type.kind === TypeKind.TypeDesc ? type : typeDescOf(type));
  }
  const indices = n.indices.map((arg) => Argument.from(arg));
  const builtin = builtinSubscript(c, base, indices, n);
  if (builtin) return base.sym?.kind === SymKind.Const && !(use & Use.Place) ? foldedPart(c, builtin) : builtin;
  const callee = operator ?? identNode("[]", n.pos);
  const site = { args: [Argument.ready(base, n.receiver), ...indices], pos: n.pos, also: n.scope };
  return (
    callOverloads(c, new Node(NodeKind.Call, n.pos, [callee, ...n.kids]), callee, site, expected, use) ??
    failNoRoutine(c, callee, site)
  );
}

export function checkSubscript(c: Checker, n: Node, expected: Type | undefined, use: Use, operator?: Node): Node {
  expectKids(n, 1);
  const head = n.receiver;
  if (head.sym?.magic === "SpelledType") return checkExpr(c, typeNode(head.sym.type, n.pos));
  return subscriptOf(c, checkExpr(c, head, undefined, Use.Operand | (use & Use.Place)), n, expected, use, operator);
}

export function checkCurlySubscript(c: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  const callee = identNode("{}", n.pos);
  const site = { args: n.kids.map((arg) => Argument.from(arg)), pos: n.pos, also: n.scope };
  return (
    callOverloads(c, new Node(NodeKind.Call, n.pos, [callee, ...n.kids]), callee, site, expected, use) ??
    failNoRoutine(c, callee, site)
  );
}

export function checkDeref(c: Checker, n: Node): Node {
  expectKids(n, 1, 1);
  const pointer = checkValue(c, n.operand);
  if (!isPointerTo(pointer.type!)) fail(n.pos, ExpressionErrors.NotDereferenceable(typeToString(pointer.type!)));
  return new Node(n.kind, n.pos, [pointer], pointer.type!.elem);
}
