// How identifiers and symbols are spelt.
import { digest, GENSYM_MARK, withoutGensym } from "../../../ir/names.ts";
import { isChoice, type Node, NodeKind } from "../../../ir/node.ts";
import { SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Doc, verbatim } from "./document.ts";

/** The plain name of an identifier, symbol or symbol choice. */
export function nameOf(n: Node | undefined): string | undefined {
  if (!n) return undefined;
  if (n.kind === NodeKind.Ident) return n.text;
  if (n.kind === NodeKind.Sym) return n.sym?.name;
  if (!isChoice(n) && n.kind !== NodeKind.OpenSym) return undefined;
  return typeof n.value === "string" ? n.value : nameOf(n.kids.at(0));
}

/** Nim numbers generated names; here they have keys, which are shown as numbers. */
const numberFor = (key: string): string => (/^\d+$/.test(key) ? key : String(parseInt(digest(key).slice(-4), 32)));

/** A template's private name prints as ``x`gensym12``, and a symbol from `genSym` as `x_12`. */
export function nameDoc(n: Node): Doc {
  const spelling = nameOf(n) ?? "";
  const name = withoutGensym(spelling);
  if (name === "_") return name;
  if (name !== spelling)
    return verbatim(name + GENSYM_MARK + numberFor(spelling.slice(name.length + GENSYM_MARK.length)));
  if (!n.sym || (!n.sym.has(SymFlag.Fresh) && n.sym.kind !== SymKind.Temp)) return verbatim(name);
  return verbatim(`${name}_${numberFor(n.sym.key)}`, name.length);
}
