// The values of an enum type.
import { fail } from "../../../ir/diagnostic.ts";
import { extended } from "../../../ir/extended.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import { TypeErrors } from "../../../ir/messages/types.ts";
import type { EnumLayout } from "../../../ir/layout.ts";
import { digest, normalize, withoutGensym } from "../../../ir/names.ts";
import { isIntLiteral, isStringLiteral, type Node, NodeKind, someNode } from "../../../ir/node.ts";
import { Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeFlag } from "../../../ir/type.ts";
import { layouts } from "../../catalog.ts";
import { intNode } from "../../types/fold.ts";
import { typeToString } from "../../types/render.ts";
import type { Checker } from "../checker.ts";
import { declare, declaredName, declareWeakly, failRedefinition } from "../declare.ts";
import { checkConstant } from "../expr/constants.ts";
import { isNamed } from "../lookup.ts";
import { readPragmas } from "../pragmas/pragmas.ts";

const MAX_ORDINAL = (1n << 63n) - 1n;
const byOrdinal = (a: { ordinal: bigint }, b: { ordinal: bigint }): number => (a.ordinal < b.ordinal ? -1 : 1);

/** `name = 3`, `name = "text"` or `name = (3, "text")`. */
function givenValue(c: Checker, n: Node): { ordinal?: bigint; text?: string } {
  const value = checkConstant(c, n);
  const parts =
    value.kind === NodeKind.TupleConstr
      ? value.kids.map((kid) => (kid.kind === NodeKind.ExprColonExpr ? kid.last : kid))
      : [value];
  const [ordinal, text] = [parts.find(isIntLiteral), parts.find(isStringLiteral)];
  if (Number(ordinal !== undefined) + Number(text !== undefined) !== parts.length) {
    fail(n.pos, TypeErrors.OrdinalExpected(typeToString(value.type!)));
  }
  return { ordinal: ordinal?.int, text: text?.text };
}

/** A value that names its own enum sees that as far as it has got, which is `0 .. 0` at first. */
function givenInOwnTerms(c: Checker, type: Type, values: EnumLayout["values"], n: Node): ReturnType<typeof givenValue> {
  const sym = new Sym({ key: "", name: "", kind: SymKind.EnumField, module: c.module, pos: n.pos, type });
  return c.cx.tentatively(() => {
    const soFar = values.length > 0 ? values.toSorted(byOrdinal) : [{ sym, ordinal: 0n, text: "" }];
    c.cx.publish(layouts, type.decl!.key, { kind: "enum", values: soFar });
    return givenValue(c, n);
  });
}

export function checkEnumBody(c: Checker, owner: Sym, type: Type, n: Node, again: boolean): EnumLayout {
  const values: EnumLayout["values"][number][] = [];
  const [names, ordinals] = [new Set<string>(), new Set<bigint>()];
  let next = 0n;
  for (const entry of n.kids.slice(1)) {
    if (entry.kind === NodeKind.Empty || entry.kind === NodeKind.CommentStmt) continue;
    const hasValue = entry.kind === NodeKind.EnumFieldDef;
    const name = declaredName(hasValue ? entry.name : entry);
    const given = !hasValue
      ? {}
      : someNode(entry.initial, (part) => isNamed(part, normalize(owner.name)))
        ? givenInOwnTerms(c, type, values, entry.initial)
        : givenValue(c, entry.initial);
    while (given.ordinal === undefined && ordinals.has(next)) next++;
    if (given.ordinal === undefined && next > MAX_ORDINAL) fail(entry.pos, TypeErrors.EnumValueOverflow(name.name));
    const ordinal = given.ordinal ?? next;
    if (ordinals.has(ordinal)) fail(entry.pos, TypeErrors.DuplicateEnumValue(name.name));
    next = ordinal + 1n;
    const pragmas = readPragmas(c, name.pragmas, "enum field", name);
    const marks = pragmas.parts();
    if (pragmas.custom.length > 0) fail(name.pos, PragmaErrors.CustomPragmaOnEnumField());
    const deprecated = owner.notes?.deprecated;
    const sym = new Sym(
      extended(marks, {
        notes: deprecated === undefined ? marks.notes : { deprecated, ...marks.notes },
        key: digest(`${owner.key} ${normalize(name.name)}`),
        name: name.name,
        kind: SymKind.EnumField,
        module: c.module,
        owner: owner.key,
        pos: name.pos,
        type,
        flags: owner.flags & SymFlag.Exported,
        position: Number(ordinal),
        value: intNode(ordinal, type, name.pos),
      }),
    );
    if (names.has(sym.key)) failRedefinition(sym);
    names.add(sym.key);
    ordinals.add(ordinal);
    if ((type.decl?.flags ?? 0) & TypeFlag.Pure) declareWeakly(c, sym);
    else declare(c, sym, again);
    values.push({ sym, ordinal, text: given.text ?? withoutGensym(name.name) });
  }
  return { kind: "enum", values: values.sort(byOrdinal) };
}
