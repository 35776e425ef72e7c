// A checked value in the form in which its parameter takes it.
import {
  arrayOf,
  compound,
  isCompileTimeOnly,
  isMutableView,
  skipModifiers,
  Types,
} from "../../../ir/builtin-types.ts";
import { emptyNode, isLiteral, isStringLiteral, Node, NodeFlag, NodeKind, type Pos } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import type { Checker } from "../checker.ts";
import { convertTo } from "./coerce.ts";
import { viewOf } from "./places.ts";

export function passArgument(c: Checker, value: Node, formal: Type): Node {
  if (isCompileTimeOnly(formal) || formal.kind === TypeKind.Untyped || formal.kind === TypeKind.Typed) return value;
  const target = skipModifiers(formal);
  if (target.kind === TypeKind.Varargs && target.elem.kind === TypeKind.Typed) return value;
  const converted = convertTo(c, value, target);
  if (converted !== value && isLiteral(converted) && (value.type === Types.int || isStringLiteral(value))) {
    return converted.withFlag(NodeFlag.Adapted);
  }
  return isMutableView(formal) ? viewOf(converted, formal) : converted;
}

export function passList(c: Checker, values: readonly Node[], formal: Type, pos: Pos): Node {
  const declared = skipModifiers(formal).elem;
  const elem = declared.kind >= TypeKind.Untyped || declared.open ? (values.at(0)?.type ?? Types.string) : declared;
  const elements = declared === elem ? values.map((value) => passArgument(c, value, elem)) : [...values];
  const list = new Node(NodeKind.Bracket, values.at(0)?.pos ?? pos, elements, arrayOf(values.length, elem));
  return new Node(NodeKind.HiddenStdConv, list.pos, [emptyNode(pos), list], compound(TypeKind.Varargs, elem));
}
