// A type definition's right side as macros see it: the written tree, with its types and enum values as symbols.
import { fieldsOf, type Layout } from "../../../ir/layout.ts";
import { normalize, withoutGensym } from "../../../ir/names.ts";
import { type Node, NodeKind, rewrite, symNode } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import type { Type } from "../../../ir/type.ts";
import { Types } from "../../../ir/builtin-types.ts";
import { Binding, bindName } from "../binder.ts";
import type { Checker } from "../checker.ts";
import { declaredName } from "../declare.ts";
import { isBuiltinPragma } from "../pragmas/pragmas.ts";
import { typeTree } from "./type-tree.ts";

function withBoundPragmas(c: Checker, name: Node, field: Sym | undefined): Node {
  if (name.kind !== NodeKind.PragmaExpr) return name;
  const bound = (n: Node): Node | undefined =>
    n.kind === NodeKind.Ident && !isBuiltinPragma(n.text) ? bindName(c, n, Binding.Closed, true) : undefined;
  return name.copy([name.annotated, field?.notes?.pragmas ?? rewrite(name.annotation, bound)]);
}

export function typedDefinition(c: Checker, body: Node, layout: Layout | undefined, defined?: Type): Node {
  const members =
    layout?.kind === "object"
      ? fieldsOf(layout.members)
      : layout?.kind === "enum"
        ? layout.values.map(({ sym }) => sym)
        : [];
  const byName = new Map(members.map((sym) => [normalize(withoutGensym(sym.name)), sym]));
  const memberFor = (name: Node): Sym | undefined => byName.get(normalize(withoutGensym(declaredName(name).name)));
  const enumValue = (entry: Node): Node => {
    if (entry.kind === NodeKind.EnumFieldDef) return entry.copy([enumValue(entry.name), entry.initial]);
    const sym = entry.kind === NodeKind.Ident ? memberFor(entry) : undefined;
    return sym ? symNode(sym, entry.pos) : entry;
  };
  return rewrite(body, (n) => {
    if (n.kind === NodeKind.EnumTy) return n.copy(n.kids.map(enumValue));
    if (n.kind === NodeKind.TypeClassTy) return n;
    if (n.kind === NodeKind.BracketExpr && !defined) return typeTree(c, n, Types.void).withType(undefined);
    if (n.kind === NodeKind.OfInherit || n.kind === NodeKind.DistinctTy) {
      const base = layout?.kind === "enum" ? undefined : layout?.base;
      const tree = n.copy(n.kids.map((kid) => typeTree(c, kid, base ?? Types.void).withType(base)));
      return n === body && layout ? tree.withType(defined) : tree;
    }
    if (n.kind !== NodeKind.IdentDefs) return undefined;
    const { writtenType: written, initial: value } = n;
    const names = n.names;
    const type = memberFor(names[0])?.type;
    const shown = written.kind === NodeKind.Empty ? written : typeTree(c, written, type ?? Types.void).withType(type);
    return n.copy([...names.map((name) => withBoundPragmas(c, name, memberFor(name))), shown, value]);
  });
}
