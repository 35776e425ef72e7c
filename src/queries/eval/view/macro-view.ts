// A checked tree as macros see it. The checker drops some syntax that later stages have no use for, but that macros
// match on; it is put back here. Checking such a tree again gives the tree that it was made from.
import type { Context } from "../../../engine/api.ts";
import { isVoid, skipTypeDesc } from "../../../ir/builtin-types.ts";
import {
  type DraftNode,
  emptyNode,
  identNode,
  isCall,
  isRoutineDef,
  Node,
  NodeFlag,
  NodeKind,
  rewrite,
} from "../../../ir/node.ts";
import { SymFlag, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { isRelativeConstant, placeLiteral } from "../../types/source-line.ts";
import { editableCopy } from "../natives/tree-copies.ts";
import { typeTree } from "../natives/type-trees.ts";
import { withFieldChecks } from "./checked-fields.ts";
import { asWrittenLiteral, inlinedConstant, linePragma, withFieldNames } from "./constants.ts";
import { asBareTuple, asDeclaredTuple, restoreArguments, restoreIndex } from "./conversions.ts";
import {
  isDiscardedPart,
  regroup,
  restoreDefinition,
  restoreExportMarker,
  restoreProcType,
  restoreRoutine,
} from "./declarations.ts";

function restoreCall(call: DraftNode): void {
  restoreArguments(call);
  if (!(call.flags & NodeFlag.DotCall)) return;
  call.kind = NodeKind.Call;
  const { pos } = call.callee;
  if (pos.anchor === call.pos.anchor && pos.line === call.pos.line && pos.col < call.pos.col)
    call.pos = { ...pos, col: pos.col - 1 };
}

function spellType(cx: Context, n: DraftNode, index: number): void {
  const kid = n.kids.at(index);
  if (kid?.kind !== NodeKind.Type || !kid.type) return;
  n.kids[n.kids.indexOf(kid)] = typeTree(cx, index === 0 ? skipTypeDesc(kid.type) : kid.type, "instance", kid.pos);
}

const constantPart = (cx: Context, part: Node): Node =>
  editableCopy(withFieldNames(rewrite(part, (n) => placeLiteral(cx, n))));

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
  for (const { key } of routine ? [...(routine.params ?? []), ...(routine.generics ?? [])] : [])
    around.owners.set(key, routine!.key);
  const n = tree.draft(tree.kids.map((kid) => (isConstant ? constantPart(cx, kid) : asPart(view(cx, kid, around)))));
  n.flags &= ~(NodeFlag.Checked | NodeFlag.AfterComment | NodeFlag.SetsLine);
  if (n.sym && around.owners.has(n.sym.key)) n.sym = n.sym.with({ owner: around.owners.get(n.sym.key) });
  if (n.sym?.value && isRelativeConstant(n.sym.value)) n.sym = n.sym.with({ value: macroView(cx, n.sym.value) });
  if (tree.flags & NodeFlag.SetsLine) n.kids.push(linePragma(cx, n.pos));
  if (n.sym?.magic === "Nimvm") return editableCopy(identNode(n.sym.name, n.pos));
  if (n.sym && (n.flags & (NodeFlag.Yielding | NodeFlag.MayYield)) === NodeFlag.Yielding)
    return new Node(NodeKind.OpenSym, n.pos, [n]);
  if (n.kids.length === 0) return asWrittenLiteral(cx, n);
  if (routine) restoreRoutine(cx, n, routine);
  switch (n.kind) {
    case NodeKind.NimNodeLit: {
      const kids = [editableCopy(identNode("bindSym", n.pos)), editableCopy(tree.last)];
      return new Node(NodeKind.Call, n.pos, kids, n.type).withFlag(NodeFlag.TreeLiteral);
    }
    case NodeKind.DotExpr:
      return withFieldChecks(cx, n);
    case NodeKind.CheckedFieldExpr:
    case NodeKind.OpenSym:
      return n.operand.kind === n.kind ? n.operand : n;
    case NodeKind.FormalParams:
      regroup(n);
      spellType(cx, n, 0);
      break;
    case NodeKind.IdentDefs:
    case NodeKind.ConstDef:
      restoreDefinition(n);
      spellType(cx, n, -2);
      if (n.name.sym?.kind !== SymKind.Param && !isConstant && n.kids.at(-2)?.type)
        n.kids[n.kids.length - 1] = asDeclaredTuple(n.last);
      break;
    case NodeKind.VarSection:
    case NodeKind.LetSection:
      n.kids = n.kids.filter((defs) => !isDiscardedPart(defs));
      break;
    case NodeKind.Asgn:
      n.kids = n.kids.map(asBareTuple);
      break;
    case NodeKind.YieldStmt:
    case NodeKind.ElifBranch:
    case NodeKind.ElifExpr:
    case NodeKind.OfBranch:
    case NodeKind.Else:
    case NodeKind.ElseExpr:
      n.kids[n.kids.length - 1] = asDeclaredTuple(n.last);
      break;
    case NodeKind.BracketExpr:
      restoreIndex(n);
      break;
    case NodeKind.ProcTy:
    case NodeKind.IteratorTy:
      restoreProcType(cx, n);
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
      if (n.type?.kind === TypeKind.Array) n.kids = n.kids.map(asDeclaredTuple);
      break;
    default:
      if (isCall(n) && (n.callee.sym ?? n.callee.type)) restoreCall(n);
  }
  return n;
}
