// A `magic` pragma outside the standard library must fit a routine that the library declares with it: the evaluator and
// the back end trust a magic's operands.
import { topic } from "../../../engine/api.ts";
import { isFloat, isVoid, skipModifiers } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { libraryPrefix } from "../../modules/config/rules.ts";
import { isOrdinal } from "../../types/structure.ts";
import type { Checker } from "../checker.ts";

/** By magic: one letter for the result and for each parameter. */
const magicForms = topic<string>("magicForms");
const ANY = "*";

function letterFor(c: Checker, declared: Type): string {
  const type = skipModifiers(declared);
  if (isVoid(type)) return "v";
  if (type.open || type.kind === TypeKind.Distinct || type.kind >= TypeKind.TypeDesc) return ANY;
  return isFloat(type) ? "f" : isOrdinal(c.cx, type) ? "n" : "o";
}

const fits = (own: string, known: string): boolean =>
  own.length === known.length && [...own].every((letter, i) => letter === known[i] || [letter, known[i]].includes(ANY));

export function verifyMagic(c: Checker, { magic, type, pos }: Sym): void {
  if (magic === undefined || magic === "Unknown") return;
  const form = type.kids.map((kid) => letterFor(c, kid)).join("");
  if (c.module.startsWith(libraryPrefix(c.cx))) return c.cx.publish(magicForms, magic, form);
  // Questions about types are answered by the checker, which tells them apart by their names.
  const known = magic === "TypeTrait" ? [] : c.cx.facts(magicForms, magic);
  if (known.length > 0 && !known.some((other) => fits(form, other)))
    fail(pos, PragmaErrors.InvalidPragma.magicSignature(magic));
}
