// A checked tree as macros see it. The checker drops some syntax that later stages have no use for, but that macros
// match on; it is put back here. Checking such a tree again gives the tree that it was made from.
import type { Context } from "../../../engine/api.ts";
import { isMutableView, isVoid, skipTypeDesc, Types } from "../../../ir/builtin-types.ts";
import { hidesAddress } from "../../../ir/magics.ts";
import {
  type DraftNode,
  emptyNode,
  identNode,
  isCall,
  isLiteral,
  isRoutineDef,
  isStringLiteral,
  leaf,
  Node,
  NodeFlag,
  NodeKind,
  relocated,
  samePos,
} from "../../../ir/node.ts";
import { SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { isRelativeConstant, placeLiteral } from "../../types/source-line.ts";
import { withFieldChecks } from "./checked-fields.ts";
import { editableCopy } from "./tree-copies.ts";
import { typeTree } from "./type-trees.ts";

/** Parameters that were written as `a, b: T` share one `IdentDefs` again. */
function regroup(params: DraftNode): void {
  const groups = params.kids.slice(0, 1);
  for (const defs of params.paramGroups) {
    const [group, name] = [groups[groups.length - 1], defs?.name];
    const continues =
      groups.length > 1 &&
      name?.sym?.kind === SymKind.Param &&
      defs.kids.length === 3 &&
      group.name?.sym?.type === name.sym.type &&
      samePos(group.pos, defs.pos) &&
      samePos(group.pos, group.name.pos) &&
      !samePos(group.pos, name.pos);
    if (continues) groups[groups.length - 1] = group.copy(group.kids.toSpliced(-2, 0, name));
    else groups.push(defs);
  }
  params.kids = groups;
}

/** A variable or constant shows its pragmas. */
function restoreDefinition(defs: DraftNode): void {
  const name = defs.kids.at(0);
  const sym = name?.sym;
  if (sym?.kind !== SymKind.Var && sym?.kind !== SymKind.Let && sym?.kind !== SymKind.Const) return;
  const pragmas = sym.notes?.pragmas;
  if (pragmas) defs.kids[0] = new Node(NodeKind.PragmaExpr, name!.pos, [name!, editableCopy(pragmas)]);
}

function restoreExportMarker(def: DraftNode): void {
  const hasPragmas = def.name?.kind === NodeKind.PragmaExpr;
  const name = (hasPragmas ? def.name : def).kids.at(0);
  if (!name?.sym?.has(SymFlag.Exported)) return;
  const marked = new Node(NodeKind.Postfix, name.pos, [editableCopy(identNode("*", name.pos)), name]);
  def.kids[0] = hasPragmas ? def.name.copy(def.name.kids.with(0, marked)) : marked;
}

const hidden = (kind: NodeKind, inner: Node, type: Type | undefined): Node =>
  new Node(kind, inner.pos, [editableCopy(emptyNode(inner.pos)), inner], type);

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

function restoreCall(call: DraftNode): void {
  const isInPlace = hidesAddress(call.callee.sym?.magic);
  call.kids = call.kids.map((kid) =>
    kid.kind !== NodeKind.HiddenAddr ? restoreArgument(kid) : isInPlace ? kid.last : passedOn(kid),
  );
  const listed = call.callee.sym!.type.kids.findIndex(takesAnyValues);
  if (listed > 0 && call.kids[listed]?.kind === NodeKind.HiddenStdConv)
    call.kids[listed] = call.kids[listed].withType(call.callee.sym!.type.kids[listed]);
  if (call.flags & NodeFlag.DotCall) call.kind = NodeKind.Call;
}

function spellType(cx: Context, n: DraftNode, index: number): void {
  const kid = n.kids.at(index);
  if (kid?.kind !== NodeKind.Type || !kid.type) return;
  n.kids[n.kids.indexOf(kid)] = typeTree(cx, index === 0 ? skipTypeDesc(kid.type) : kid.type, "instance", kid.pos);
}

const PLAIN_PARTS = new Set([NodeKind.Curly, NodeKind.Range, NodeKind.TupleConstr, NodeKind.ExprColonExpr]);
const isPlainValue = (n: Node): boolean =>
  isLiteral(n) || n.sym?.kind === SymKind.Field || (PLAIN_PARTS.has(n.kind) && n.kids.every(isPlainValue));

/** A constant set or tuple stands in the place of its name. */
function inlinedConstant({ sym, flags, pos }: Node): Node | undefined {
  const isOnlyBound = (flags & (NodeFlag.Yielding | NodeFlag.MayYield)) !== 0;
  const value = sym?.kind === SymKind.Const && !isOnlyBound ? sym.value : undefined;
  return value && value.kids.length > 0 && isPlainValue(value) ? editableCopy(relocated(value, pos)) : undefined;
}

/** What the nodes above tell about one. */
interface Surroundings {
  /** By the key of a parameter: that of its routine. */
  readonly owners: Map<string, string>;
  readonly isChecked: boolean;
}

/** An editable copy. Unchecked parts stay as they are. */
export const macroView = (cx: Context, tree: Node): Node => view(cx, tree, { owners: new Map(), isChecked: false });

/** Of statements, only the root has a type. */
const asPart = (n: Node): Node =>
  n.type?.kind === TypeKind.Void && !n.sym && n.kind !== NodeKind.Type ? n.withType(undefined) : n;

function view(cx: Context, tree: Node, around: Surroundings): Node {
  const isChecked = (tree.flags & NodeFlag.Checked) !== 0 || (tree.kids.length > 0 && tree.type !== undefined);
  if (isChecked && !around.isChecked) around = { ...around, isChecked };
  const shown = (around.isChecked ? inlinedConstant(tree) : undefined) ?? restored(cx, tree, around);
  if (!(tree.flags & NodeFlag.AfterComment)) return shown;
  const kind = isVoid(tree.type) ? NodeKind.StmtList : NodeKind.StmtListExpr;
  return new Node(kind, tree.pos, [editableCopy(emptyNode(tree.pos)), asPart(shown)], tree.type);
}

function restored(cx: Context, tree: Node, around: Surroundings): Node {
  const isConstant = tree.kind === NodeKind.ConstDef;
  const place = placeLiteral(cx, tree);
  if (place) return place;
  const routine = isRoutineDef(tree) || tree.kind === NodeKind.Lambda ? tree.kids.at(0)?.sym : undefined;
  for (const { key } of routine?.params ?? []) around.owners.set(key, routine!.key);
  const n = tree.draft(tree.kids.map((kid) => (isConstant ? editableCopy(kid) : asPart(view(cx, kid, around)))));
  n.flags &= ~(NodeFlag.Checked | NodeFlag.AfterComment);
  if (n.sym && around.owners.has(n.sym.key)) n.sym = n.sym.with({ owner: around.owners.get(n.sym.key) });
  if (n.sym?.value && isRelativeConstant(n.sym.value)) n.sym = n.sym.with({ value: macroView(cx, n.sym.value) });
  if (n.kids.length === 0) return n;
  switch (n.kind) {
    case NodeKind.NimNodeLit: {
      const kids = [editableCopy(identNode("bindSym", n.pos)), editableCopy(tree.last)];
      return new Node(NodeKind.Call, n.pos, kids, n.type).withFlag(NodeFlag.TreeLiteral);
    }
    case NodeKind.DotExpr:
      return withFieldChecks(cx, n);
    case NodeKind.CheckedFieldExpr:
      return n.operand.kind === NodeKind.CheckedFieldExpr ? n.operand : n;
    case NodeKind.FormalParams:
      regroup(n);
      spellType(cx, n, 0);
      break;
    case NodeKind.IdentDefs:
    case NodeKind.ConstDef:
      restoreDefinition(n);
      spellType(cx, n, -2);
      break;
    case NodeKind.TypeDef:
      restoreExportMarker(n);
      break;
    case NodeKind.Cast:
    case NodeKind.Conv:
      spellType(cx, n, 0);
      if (n.type && n.typeExpr.type) n.kids[0] = n.typeExpr.withType(n.type);
      break;
    case NodeKind.ExprColonExpr:
      if (n.label.sym?.has(SymFlag.Discriminator) && n.last.sym?.kind === SymKind.EnumField)
        n.kids[1] = editableCopy(n.last.sym.value!.withPos(n.last.pos).withType(n.last.type));
      break;
    case NodeKind.Bracket:
      if (n.type?.kind === TypeKind.Array && n.type.elem.kind === TypeKind.Tuple)
        n.kids = n.kids.map((kid) => hidden(NodeKind.HiddenSubConv, kid, n.type!.elem));
      break;
    default:
      if (isCall(n) && n.callee.sym) restoreCall(n);
  }
  return n;
}
