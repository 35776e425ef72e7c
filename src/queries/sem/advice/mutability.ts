// Why a place cannot be changed, and how to make it so that it can.
import type { Advice } from "../../../ir/diagnostic.ts";
import { withoutGensym } from "../../../ir/names.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";

/** The variable that a place is part of. */
function rootOf(n: Node): Sym | undefined {
  switch (n.kind) {
    case NodeKind.DotExpr:
    case NodeKind.BracketExpr:
      return rootOf(n.receiver);
    case NodeKind.HiddenDeref:
      return n.operand.type?.kind === TypeKind.Lent ? rootOf(n.operand) : undefined;
    case NodeKind.HiddenStdConv:
    case NodeKind.HiddenSubConv:
      return rootOf(n.last);
    default:
      // An accessor such as `table[key]` is as mutable as its first argument.
      return n.kind === NodeKind.Call && n.type?.kind === TypeKind.Lent && n.kids.length > 1
        ? rootOf(n.firstArg)
        : n.sym;
  }
}

export function immutabilityAdvice(place: Node): Advice {
  const sym = rootOf(place);
  if (!sym) return {};
  const { pos, kind } = sym;
  const name = `'${withoutGensym(sym.name)}'`;
  const edit = { kind: "declare var", pos } as const;
  const advice = (message: string, fixes: Advice["fixes"]): Advice => ({ notes: [{ pos, message }], fixes });
  switch (kind) {
    case SymKind.Let:
    case SymKind.Const:
      return advice(`${name} is declared with '${kind === SymKind.Let ? "let" : "const"}'`, [
        { title: `declare ${name} with 'var'`, edit },
      ]);
    case SymKind.Param:
      return advice(`${name} is a parameter without 'var'`, [{ title: `declare ${name} as a 'var' parameter`, edit }]);
    case SymKind.ForVar:
      return advice(`${name} is a loop variable`, [{ title: "loop over 'mitems' or 'mpairs', or change a copy" }]);
    default:
      return {};
  }
}
