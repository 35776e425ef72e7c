// Declarations as macros see them.
import type { Context } from "../../../engine/api.ts";
import { normalize } from "../../../ir/names.ts";
import {
  type DraftNode,
  emptyNode,
  identNode,
  isCall,
  Node,
  NodeKind,
  RoutinePart,
  samePos,
  symNode,
} from "../../../ir/node.ts";
import { Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import type { Type } from "../../../ir/type.ts";
import { editableCopy } from "../natives/tree-copies.ts";
import { typeTree } from "../natives/type-trees.ts";

/** Parameters that were written as `a, b: T` share one `IdentDefs` again. */
export function regroup(params: DraftNode): void {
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
export function restoreDefinition(defs: DraftNode): void {
  const name = defs.kids.at(0);
  const sym = name?.sym;
  if (sym?.kind !== SymKind.Var && sym?.kind !== SymKind.Let && sym?.kind !== SymKind.Const) return;
  const pragmas = sym.notes?.pragmas;
  if (pragmas) defs.kids[0] = new Node(NodeKind.PragmaExpr, name!.pos, [name!, editableCopy(pragmas)]);
}

/** A part of an unpacked tuple that goes to `_`. */
export const isDiscardedPart = (defs: Node): boolean =>
  defs.kids.at(0)?.sym?.name === "_" &&
  defs.last.kind === NodeKind.BracketExpr &&
  defs.last.receiver.sym?.kind === SymKind.Temp;

export function restoreExportMarker(def: DraftNode): void {
  const hasPragmas = def.name?.kind === NodeKind.PragmaExpr;
  const name = (hasPragmas ? def.name : def).kids.at(0);
  if (!name?.sym?.has(SymFlag.Exported)) return;
  const pos = { ...name.pos, col: name.pos.col + name.sym.name.length };
  const marked = new Node(NodeKind.Postfix, pos, [editableCopy(identNode("*", pos)), name]);
  def.kids[0] = hasPragmas ? def.name.copy(def.name.kids.with(0, marked)) : marked;
}

const wordOf = (n: Node | undefined): string => (n?.kind === NodeKind.Ident ? normalize(n.text) : "");

/** The names in `raises`, `tags` and `forbids` are symbols. `pragmas` is a copy. */
function resolveEffects(cx: Context, pragmas: Node | undefined, { traits }: Type): void {
  for (const entry of pragmas?.kids ?? []) {
    const word = entry.kind === NodeKind.ExprColonExpr ? wordOf(entry.label) : "";
    const effects = word === "raises" || word === "tags" || word === "forbids" ? traits?.[word] : undefined;
    if (!effects || entry.last.kind !== NodeKind.Bracket) continue;
    (entry.last as DraftNode).kids = entry.last.kids.map((name) => {
      const effect = effects.find(({ decl }) => decl && normalize(decl.name) === wordOf(name));
      return effect ? typeTree(cx, effect.canon, "instance", name.pos) : name;
    });
  }
}

/** In a checked proc type, the names of parameters are symbols too. */
export function restoreProcType(cx: Context, n: DraftNode): void {
  const { type } = n;
  if (!type?.traits || n.signature?.kind !== NodeKind.FormalParams) return;
  resolveEffects(cx, n.kids.at(1), type);
  let position = 0;
  const declared = (name: Node): Node => {
    const own = type.params.at(position++);
    if (name.kind !== NodeKind.Ident || !own) return name;
    const { pos, text } = name;
    const key = `member ${text} ${own.id}`;
    const sym = new Sym({ key, name: text, kind: SymKind.Param, module: "", pos, type: own, position: position - 1 });
    return editableCopy(symNode(sym, pos));
  };
  for (const defs of n.signature.paramGroups)
    (defs as DraftNode).kids = [...defs.names.map(declared), ...defs.kids.slice(-2)];
}

/** The routine that the body of a `borrow` routine calls. */
function borrowed(body: Node, name: string): Node | undefined {
  if (isCall(body) && body.callee.sym && normalize(body.callee.sym.name) === name) return body.callee;
  return body.kids.reduce<Node | undefined>((found, kid) => found ?? borrowed(kid, name), undefined);
}

export function restoreRoutine(cx: Context, n: DraftNode, routine: Sym): void {
  resolveEffects(cx, n.pragmas, routine.type);
  const empty = (): Node => editableCopy(emptyNode(n.pos));
  if (n.generics.kind === NodeKind.GenericParams && n.kids[RoutinePart.Reserved].kind === NodeKind.Empty)
    n.kids[RoutinePart.Reserved] = new Node(NodeKind.Bracket, n.pos, [empty(), empty()]);
  const result = n.kids.at(RoutinePart.Body + 1);
  if (result) n.kids[RoutinePart.Body + 1] = result.withPos(n.pos);
  const isBorrowed = n.pragmas.kids.some((entry) => wordOf(entry) === "borrow");
  const original = isBorrowed ? borrowed(n.routineBody, normalize(routine.name)) : undefined;
  if (original) n.kids = [...n.kids.slice(0, RoutinePart.Body), original];
}
