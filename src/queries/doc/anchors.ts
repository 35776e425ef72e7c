// The anchors of symbols, formed as Nim's generator forms them, since existing comments and sites link to them.
import { isLiteral, type Node, NodeKind } from "../../ir/node.ts";
import { oneLine } from "./header-text.ts";
import type { EntryKind } from "./model.ts";

const KIND_MARKS: Partial<Record<EntryKind, string>> = {
  method: ".e",
  iterator: ".i",
  converter: ".c",
  macro: ".m",
  template: ".t",
};

const perName = (groups: readonly Node[]): string =>
  groups.flatMap((group) => group.names.map(() => typeText(group.writtenType))).join();

/** What has no spelling in an anchor is left out. */
function typeText(n: Node): string {
  const [first, ...rest] = n.kids;
  if (n.kind === NodeKind.Ident || n.kind === NodeKind.Sym) return oneLine(n);
  if (n.kind === NodeKind.VarTy) return first ? typeText(first) : "var";
  if (n.kind === NodeKind.RefTy || n.kind === NodeKind.PtrTy)
    return (n.kind === NodeKind.RefTy ? "ref" : "ptr") + (first ? `.${typeText(first)}` : "");
  if (n.kind === NodeKind.ProcTy) return first ? `proc(${perName(first.paramGroups)})` : "proc";
  if (n.kind === NodeKind.TupleTy) return `tuple[${perName(n.kids)}]`;
  if (n.kind === NodeKind.BracketExpr) return `${typeText(first)}[${rest.map(typeText).join()}]`;
  if (n.kind === NodeKind.Command) return n.kids.map(typeText).join("");
  return "";
}

/** A parameter without a type counts with that of its default, if this is a literal. `inferred` has every type. */
export function anchorOf(
  name: string,
  kind: EntryKind,
  parameters: readonly (readonly Node[])[],
  inferred: readonly string[],
): string {
  const types = parameters.flatMap(([, type, value], at) => {
    if (type.kind !== NodeKind.Empty || value.kind === NodeKind.Empty) return [typeText(type)];
    return isLiteral(value) ? [inferred[at]] : [];
  });
  return name + (KIND_MARKS[kind] ?? "") + (types.join() && `,${types.join()}`);
}
