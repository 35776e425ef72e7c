// How identifiers and symbols are spelt.
import { digest, GENERATED_KEY, GENSYM_MARK, withoutGensym } from "../../../ir/names.ts";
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

/** Nim numbers generated names; here they have keys, which are shown as numbers. Macros make unique names of these. */
const numberFor = (key: string): string => (/^\d+$/.test(key) ? key : String(parseInt(digest(key).slice(-6), 32)));

/** A template's private name prints as ``x`gensym12``, and a symbol from `genSym` as `x_12`. */
export function nameDoc(n: Node): Doc {
  const spelling = nameOf(n) ?? "";
  const name = withoutGensym(spelling);
  if (name === "_") return name;
  const generated = (key: string): Doc => verbatim(`${name}_${numberFor(key)}`, name.length);
  if (name === spelling)
    return n.sym?.has(SymFlag.Fresh) || n.sym?.kind === SymKind.Temp ? generated(n.sym.key) : verbatim(name);
  const key = spelling.slice(name.length + GENSYM_MARK.length);
  return key.startsWith(GENERATED_KEY) ? generated(key) : verbatim(name + GENSYM_MARK + numberFor(key));
}
