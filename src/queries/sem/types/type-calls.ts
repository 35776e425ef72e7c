// Types that are written as operators or calls: `A | B`, `T not nil`, `sink T`, `typeof(x)`, or by a template or macro.
import { compound, skipTypeDesc, typeDescOf } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import { digest } from "../../../ir/names.ts";
import { isCall, Node, NodeKind } from "../../../ir/node.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { typeToString } from "../../types/render.ts";
import { isNotNil } from "../../types/validity.ts";
import { type Checker, isEnabled } from "../checker.ts";
import { checkExpr, markChecked, Use } from "../expr/check.ts";
import { mentionsOpen, staticOf } from "../generics/parameters.ts";
import { isExpander, spelling } from "../lookup.ts";
import { Overloads } from "../overload/candidates.ts";
import { expandUntyped } from "../templates/expand.ts";
import { checkType, isRangeExpr, namesType, rangeType, typeOfExpr } from "./type-expr.ts";

const NILABLE = new Set([
  TypeKind.Ref,
  TypeKind.Ptr,
  TypeKind.Pointer,
  TypeKind.CString,
  TypeKind.Proc,
  TypeKind.TypeDesc,
  TypeKind.Error,
]);

function notNil(c: Checker, n: Node, type: Type): Type {
  if (!isEnabled(c, "notnil") && !isEnabled(c, "strictnotnil")) fail(n.pos, TypeErrors.NotNilDisabled());
  if (!type.open && !NILABLE.has(type.kind)) fail(n.pos, TypeErrors.NeverNil(typeToString(type)));
  const name = `${typeToString(type)} not nil`;
  return type.with({
    alias: { decl: { key: digest(`${type.id} not nil`), name, module: c.module, flags: TypeFlag.NotNil }, args: [] },
  });
}

const alternatives = (type: Type): readonly Type[] =>
  type.kind === TypeKind.Or && !type.alias?.args.length ? type.kids : [type];

export function combineTypes(operator: string, operands: readonly Type[]): Type {
  if (operator === "not") return compound(TypeKind.Not, operands[0]);
  return operator === "and"
    ? compound(TypeKind.And, ...operands)
    : compound(TypeKind.Or, ...operands.flatMap(alternatives));
}

export function operatorType(c: Checker, n: Node): Type | undefined {
  const { callee, args: operands } = n;
  const name = spelling(callee);
  if (callee.kind === NodeKind.NilLit && operands.length === 1) {
    const type = checkType(c, operands[0]);
    return isNotNil(type) ? type.with({ alias: undefined }) : type;
  }
  if (isRangeExpr(n)) return rangeType(c, n);
  // A macro may write `ptr T` as a call. In `Region ptr T`, the region says nothing about the representation.
  if ((name === "ptr" || name === "ref") && operands.length > 0)
    return compound(name === "ptr" ? TypeKind.Ptr : TypeKind.Ref, checkType(c, n.last));
  if (name === "not" && operands[1]?.kind === NodeKind.NilLit) return notNil(c, n, checkType(c, operands[0]));
  if (
    name === "not" ? operands.length === 1 : operands.length === 2 && (name === "|" || name === "or" || name === "and")
  ) {
    return combineTypes(
      name!,
      operands.map((operand) => checkType(c, operand)),
    );
  }
  return undefined;
}

/** Whether this is a type's name, or an operator or routine applied to such alone. */
const isMadeOfTypes = (c: Checker, n: Node): boolean =>
  isCall(n) ? n.args.length > 0 && n.args.every((arg) => isMadeOfTypes(c, arg)) : namesType(c, n);

/** `type X`. Where a template spells `X`, as in `type ?seq[T]`, its generic parameters can still be inferred. */
function typeOfCommand(c: Checker, n: Node): Type {
  if (namesType(c, n)) return typeDescOf(checkType(c, n));
  const isApplied = isCall(n) && isMadeOfTypes(c, n) && mentionsOpen(c, n);
  const spelled = isApplied ? expandedEarly(c, n, n.callee, n.args) : undefined;
  return spelled && spelled.kind !== TypeKind.Dependent ? typeDescOf(spelled) : typeOfExpr(c, n);
}

const TAKE_TYPES = new Set([TypeKind.Untyped, TypeKind.Typed, TypeKind.TypeDesc, TypeKind.Varargs, TypeKind.Param]);

export function calledType(c: Checker, n: Node): Type | undefined {
  const { callee, args: operands } = n;
  const name = spelling(callee);
  if (callee.kind === NodeKind.DotExpr && spelling(callee.last) !== undefined && mentionsOpen(c, n))
    return expandedEarly(c, n, callee.last, [callee.receiver, ...operands]);
  if (name === undefined) return undefined;
  if (operands.length === 1) {
    if (name === "typeof" || (name === "type" && n.kind !== NodeKind.Command))
      return skipTypeDesc(typeOfExpr(c, operands[0]));
    if (name === "type") return typeOfCommand(c, operands[0]);
    if (name === "owned") return checkType(c, operands[0]);
    if (name === "sink" || name === "lent")
      return compound(name === "sink" ? TypeKind.Sink : TypeKind.Lent, checkType(c, operands[0]));
    if (name === "static" && (n.kind === NodeKind.Command || namesType(c, operands[0])))
      return staticOf(checkType(c, operands[0]));
  }
  if (!mentionsOpen(c, n)) return undefined;
  return expandedEarly(c, n, callee, operands);
}

/** A template or macro that needs no argument's meaning is expanded before the generic parameters are known. */
function expandedEarly(c: Checker, n: Node, callee: Node, operands: readonly Node[]): Type | undefined {
  const all = new Overloads(c, callee).fetch((kind) => kind !== SymKind.Iterator, "");
  const takesTypes = ({ params = [] }: Sym): boolean =>
    params.length > 0 && operands.every((_, i) => TAKE_TYPES.has(params[Math.min(i, params.length - 1)].type.kind));
  const isOfTypes = all.length > 1 && operands.every((operand) => isMadeOfTypes(c, operand));
  const [only, other] = isOfTypes ? all.filter(({ sym }) => takesTypes(sym)) : all;
  if (!only || other || !isExpander(only.sym)) return undefined;
  const { kind, params } = only.sym;
  const isRearranged = ({ type }: Sym): boolean =>
    type.kind === TypeKind.Untyped ||
    (kind === SymKind.Template && type.kind === TypeKind.Typed) ||
    (kind === SymKind.Template && type.kind === TypeKind.TypeDesc && type.elem.decl?.flags === TypeFlag.Implicit);
  if (params!.length === operands.length && params!.every(isRearranged)) {
    const isEarly = kind === SymKind.Template || n.kind === NodeKind.Infix;
    return isEarly ? checkType(c, expandUntyped(c, only.sym, operands, n)) : undefined;
  }
  const takesAsItIs = (operand: Node, i: number): boolean => {
    const formal = params!.at(Math.min(i, params!.length - 1))?.type;
    const isTyped = (formal?.kind === TypeKind.Varargs ? formal.elem : formal)?.kind === TypeKind.Typed;
    return !mentionsOpen(c, operand) || (isTyped && operand.kids.length === 0);
  };
  if (kind !== SymKind.Macro || !operands.every(takesAsItIs)) return undefined;
  const call = checkExpr(c, new Node(NodeKind.Call, n.pos, [callee, ...operands]), undefined, Use.Expansion);
  return checkType(c, call.kind === NodeKind.ComesFrom ? call.expansion : markChecked(call));
}
