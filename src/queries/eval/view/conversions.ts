// The hidden conversions that macros see, where the checker needs none or has folded them.
import { isMutableView, skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { hidesAddress } from "../../../ir/magics.ts";
import { type DraftNode, emptyNode, isStringLiteral, leaf, Node, NodeFlag, NodeKind } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { editableCopy } from "../natives/tree-copies.ts";

const hidden = (kind: NodeKind, inner: Node, type: Type | undefined): Node =>
  new Node(kind, inner.pos, [editableCopy(emptyNode(inner.pos)), inner], type);

const onlyShown = (kind: NodeKind, inner: Node, type: Type): Node =>
  hidden(kind, inner, type).withFlag(NodeFlag.OnlyShown);

/** A tuple is converted to the type that its place declares, even if it has that type. */
export function asDeclaredTuple(value: Node): Node {
  const isBare = value.type?.kind === TypeKind.Tuple && value.kind !== NodeKind.HiddenSubConv;
  return isBare ? onlyShown(NodeKind.HiddenSubConv, value, value.type) : value;
}

/** Where it is assigned or passed, a tuple is not converted at all. */
export const asBareTuple = (value: Node): Node =>
  value.kind === NodeKind.HiddenSubConv && value.type?.kind === TypeKind.Tuple
    ? value.last.withType(value.type)
    : value;

export function restoreIndex(element: DraftNode): void {
  const array = element.kids.length === 2 && element.receiver.type && skipModifiers(element.receiver.type);
  if (!element.type || !array || array.kind !== TypeKind.Array || element.type.kind === TypeKind.TypeDesc) return;
  const { index } = element;
  if (index.type && index.type.canon !== array.indexType.canon)
    element.kids[1] = onlyShown(NodeKind.HiddenStdConv, index, array.indexType);
}

function restoreArgument(arg: Node): Node {
  if (!(arg.flags & NodeFlag.Adapted) || arg.flags & NodeFlag.DefaultValue) return arg;
  const written = isStringLiteral(arg)
    ? leaf(arg.kind, arg.pos, arg.text, Types.string)
    : leaf(NodeKind.IntLit, arg.pos, BigInt(arg.value!), Types.int);
  return hidden(NodeKind.HiddenStdConv, editableCopy(written), arg.type);
}

/** A `var` parameter or result that is passed on as `var` stands bare. */
const passedOn = (address: Node): Node =>
  address.last.kind === NodeKind.HiddenDeref && isMutableView(address.last.last.type ?? Types.void)
    ? address.last.last
    : address;

const takesAnyValues = ({ kind, kids }: Type): boolean => kind === TypeKind.Varargs && kids[0].kind === TypeKind.Typed;

export function restoreArguments(call: DraftNode): void {
  const { sym } = call.callee;
  const isInPlace = hidesAddress(sym?.magic);
  call.kids = call.kids.map((kid) =>
    kid.kind !== NodeKind.HiddenAddr ? restoreArgument(asBareTuple(kid)) : isInPlace ? kid.last : passedOn(kid),
  );
  const listed = sym?.type.kids.findIndex(takesAnyValues) ?? -1;
  if (listed > 0 && call.kids[listed]?.kind === NodeKind.HiddenStdConv)
    call.kids[listed] = call.kids[listed].withType(sym!.type.kids[listed]);
}
