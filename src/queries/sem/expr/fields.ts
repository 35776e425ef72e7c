// `a.b`: a module's member, a field, a type's parameter, or the call `b(a)`.
import { isPointerTo, skipModifiers, typeDescOf } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { NameErrors } from "../../../ir/messages/names.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import { emptyNode, identNode, Node, NodeKind, type Pos, relocated, symNode, typeNode } from "../../../ir/node.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { constantValue } from "../../types/fold.ts";
import { typeToString } from "../../types/render.ts";
import { distinctBase } from "../../types/structure.ts";
import { typeSources } from "../../catalog.ts";
import { memberAdvice } from "../advice/calls.ts";
import { privateAdvice } from "../advice/names.ts";
import type { Checker } from "../checker.ts";
import { genericArgument } from "../generics/aliases.ts";
import { classMember } from "../generics/concepts.ts";
import { boundClass } from "../generics/parameters.ts";
import { labelOf, nameOf, spelling, unqualified } from "../lookup.ts";
import { Argument } from "../overload/argument.ts";
import { expectKids, noteUse } from "../report.ts";
import { callByName, tryCall } from "./calls.ts";
import { checkExpr, Use } from "./check.ts";
import { tupleField } from "./constructors.ts";
import { fixed } from "./literals.ts";
import { fieldNode, findEnumField, findField, isFieldVisible } from "./object-fields.ts";
import { dereferenced } from "./places.ts";

function memberOfType(c: Checker, type: Type, name: string, at: Node): Node | undefined {
  if (type.kind === TypeKind.Enum || type.kind === TypeKind.Bool) {
    const sym = type.kind === TypeKind.Enum ? findEnumField(c, type, name) : undefined;
    if (sym) noteUse(c, sym, at.pos);
    if (type.kind === TypeKind.Bool && (name === "true" || name === "false"))
      return checkExpr(c, identNode(name, at.pos));
    return sym && symNode(sym, at.pos);
  }
  const argument = genericArgument(c, type, name, at);
  if (argument) return argument;
  const target = isPointerTo(type) ? type.elem : type;
  const index = target.kind === TypeKind.Tuple ? (target.names?.map(normalize).indexOf(name) ?? -1) : -1;
  // A type has only its own fields, private ones too: `ValueError.name` is a call.
  const found = index >= 0 ? undefined : findField(c, target, name);
  const field = found?.owner === target.decl?.key ? found : undefined;
  const fieldType = index >= 0 ? target.kids[index] : field?.type;
  if (field) c.run.observer?.used(field, at.pos);
  return fieldType && typeNode(typeDescOf(fieldType), at.pos);
}

/** `left.name` where the language itself gives it a meaning. */
export function builtinMember(c: Checker, left: Node, dot: Node): Node | undefined {
  const label = dot.member;
  if (!left.type || spelling(label) === undefined) return undefined;
  const name = labelOf(label);
  if (left.type.kind === TypeKind.TypeDesc) {
    const own = left.type.kids.length > 0 ? memberOfType(c, left.type.elem, name, dot) : undefined;
    return classMember(c, left, name, dot.pos) ?? own;
  }
  let object = dereferenced(left);
  while (object.type!.kind === TypeKind.Distinct && object.type!.decl!.flags & TypeFlag.BorrowsFields) {
    object = dereferenced(
      new Node(NodeKind.HiddenSubConv, left.pos, [emptyNode(left.pos), object], distinctBase(c.cx, object.type!)),
    );
  }
  const type = skipModifiers(object.type!);
  if (type.kind === TypeKind.Tuple) {
    const index =
      label.sym?.kind === SymKind.Field
        ? label.sym.position
        : (type.names?.findIndex((part) => normalize(part) === name) ?? -1);
    if (index >= 0) {
      const part = tupleField(c, type, index, dot);
      c.run.observer?.used(part, label.pos);
      return fieldNode(object, part, dot);
    }
  }
  const field = findField(c, type, name);
  if (!field || (label.sym?.key !== field.key && !isFieldVisible(c, field)))
    return classMember(c, left, name, dot.pos) ?? genericArgument(c, left.type, name, dot);
  noteUse(c, field, label.pos);
  return fieldNode(object, field, dot);
}

/** `a.b(c)` as the dot operator `.()`(a, b, c), or `.`(a, b, c). */
export function tryDotOperator(
  c: Checker,
  operators: readonly string[],
  args: readonly Argument[],
  label: Node,
): Node | undefined {
  const name = new Argument(identNode(withoutGensym(nameOf(label)), label.pos));
  for (const operator of operators) {
    const call = tryCall(c, identNode(operator, label.pos), [args[0], name, ...args.slice(1)], label.pos);
    if (call) return call;
  }
  return undefined;
}

export function failUndeclaredField(c: Checker, left: Node, dot: Node): never {
  const object = left.type && dereferenced(left).type!;
  const name = withoutGensym(nameOf(dot.member));
  const declared = object?.decl && c.cx.latest(typeSources, object.decl.key);
  const hidden = declared && findField(c, object, labelOf(dot.member));
  const type = left.type && typeToString(left.type);
  if (hidden) fail(dot.pos, NameErrors.PrivateField.access(name, type!), () => privateAdvice(c, hidden));
  const site = { args: [Argument.ready(left, dot.receiver)], pos: dot.pos };
  fail(dot.pos, NameErrors.UndeclaredField(name, type), () => memberAdvice(c, name, dot.member.pos, site));
}

export function failInaccessible(c: Checker, field: Sym, pos: Pos): never {
  fail(pos, NameErrors.PrivateField.construction(field.name), () => privateAdvice(c, field));
}

export function memberOf(c: Checker, left: Node, n: Node, expected: Type | undefined, use: Use): Node {
  const member = builtinMember(c, left, n);
  if (member) return left.sym?.kind === SymKind.Const ? foldedPart(c, member) : member;
  const call = new Node(NodeKind.Call, n.pos, [n.member, n.receiver]);
  const args = [Argument.ready(left, n.receiver)];
  const fallback = (): Node | undefined => tryDotOperator(c, ["."], args, n.member);
  return (
    callByName(c, call, n.member, { args, pos: n.pos }, expected, use, fallback) ?? failUndeclaredField(c, left, n)
  );
}

/** A scalar part of a constant is itself a constant. */
export function foldedPart(c: Checker, part: Node): Node {
  const value =
    part.type!.kind <= TypeKind.Float || part.type!.kind === TypeKind.Enum ? constantValue(c.cx, part) : undefined;
  return value ? fixed(relocated(value, part.pos)) : part;
}

export function checkDot(c: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  expectKids(n, 2, 2);
  const qualified = unqualified(c, n);
  if (qualified !== n) return checkExpr(c, qualified, expected, use);
  if (spelling(n.member) === undefined)
    return checkExpr(c, new Node(NodeKind.Call, n.pos, n.kids.toReversed()), expected, use);
  const bound = boundClass(c, n.receiver);
  return memberOf(
    c,
    checkExpr(c, bound ? symNode(bound, n.pos) : n.receiver, undefined, Use.Operand | (use & Use.Place)),
    n,
    expected,
    use,
  );
}
