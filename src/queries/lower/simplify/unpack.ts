// Binds variables to a value, or to the parts of a tuple.
import { skipModifiers } from "../../../ir/builtin-types.ts";
import { isReference } from "../../../ir/lowered/types.ts";
import { type Node, NodeKind, symNode } from "../../../ir/node.ts";
import { SymFlag } from "../../../ir/symbol.ts";
import { declare, type Frame, temporary } from "./frames.ts";
import { declaredName } from "./simplify.ts";
import { declaration, dereference, make, tuplePart } from "./tree.ts";

/** Declares `pattern`, a name or a `VarTuple`. A view and its target convert into each other as needed. */
export function bind(frame: Frame, pattern: Node, value: Node, inLoop: boolean): Node[] {
  if (pattern.kind === NodeKind.VarTuple) {
    const names = pattern.kids.filter((kid) => kid.kind !== NodeKind.Empty);
    return unpack(frame, names, value, inLoop);
  }
  const variable = declaredName(pattern);
  if (isReference(variable.type) !== isReference(value.type!))
    value = isReference(value.type!) ? dereference(value) : make(NodeKind.Addr, value.pos, [value], variable.type);
  return [declare(inLoop ? { ...frame, inLoop } : frame, variable, pattern.pos, value)];
}

export function unpack(frame: Frame, patterns: readonly Node[], value: Node, inLoop: boolean): Node[] {
  const { pos } = value;
  if (value.kind === NodeKind.TupleConstr)
    return patterns.flatMap((pattern, index) => bind(frame, pattern, value.kids[index], inLoop));
  const { types } = frame.whole;
  const tuple = types.plain(value.type!);
  // The variables take over every part of a call's result, which leaves nothing to destroy.
  const spent = value.kind === NodeKind.Call && types.owning(value.type!) === tuple.canon && !isReference(value.type!);
  const whole = temporary(frame, "tuple", value.type!, pos, spent ? SymFlag.NoDestroy : SymFlag.None);
  const source = (): Node =>
    isReference(whole.type) ? dereference(symNode(whole, pos), skipModifiers(whole.type)) : symNode(whole, pos);
  const parts = patterns.flatMap((pattern, index) =>
    bind(frame, pattern, tuplePart(source(), index, tuple.kids[index]), inLoop),
  );
  return [declaration(whole, pos, value), ...parts];
}
