// What the running program knows of types: the tags of objects, the names in enums, and the descriptions that `repr` walks.
import type { Member } from "../../ir/layout.ts";
import { hasStorage } from "../../ir/lowered/types.ts";
import { TYPE_ORDINALS } from "../../ir/type-ordinals.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { enumLayout, skipDistinct } from "../../queries/types/structure.ts";
import { entityName, keyTag, mangle } from "../c/names.ts";
import { stringLiteral } from "./constants.ts";
import { slotsOf } from "./forms.ts";
import { quoteText, quoteUnits } from "./names.ts";
import type { Output } from "./output.ts";

/** Tags are defined in the order of their names, which puts an ancestor's first. */
export function tagOf(out: Output, object: Type): string {
  const type = out.types.plain(object).canon;
  const depth = String(out.types.lineage(type).length);
  return out.need(`$t${depth.length}${depth}${mangle(type.decl!.name)}_${keyTag(type.id)}`, { kind: "tag", type });
}

export function tagText(out: Output, type: Type): string {
  const { base } = out.types.layout(type);
  return `{name:${quoteText(type.decl!.name)},base:${base ? tagOf(out, base) : "null"}}`;
}

export const isInstance = (out: Output, object: string, ancestor: Type): string =>
  out.runtime("isObj", `${object}.m_type`, tagOf(out, ancestor));

export const enumText = (out: Output, { decl, canon }: Type, ordinal: string): string =>
  `${out.need(entityName(`text_${decl!.name}`, canon.id), { kind: "enumText", type: canon })}(${ordinal})`;

/** The text after the name of that function. */
export function enumTextFunction(out: Output, type: Type): string {
  const cases = enumLayout(out.cx, type).values.map(
    ({ ordinal, text }) => `case ${ordinal}:return ${stringLiteral(out, text)};`,
  );
  return `(e){switch(e){${cases.join("")}}return ${out.runtime("makeNimstrLit", 'e+" (invalid data!)"')}}`;
}

/** A call that gives the type's `TNimType`. Types may hold each other, so each is made when it is first wanted. */
export function reflection(out: Output, declared: Type): string {
  const type = skipDistinct(out.cx, declared).canon;
  return `${out.need(entityName("type", type.id), { kind: "reflection", type })}()`;
}

function nodeOf(out: Output, type: Type): string {
  if (type.kind === TypeKind.Enum) {
    const sons = enumLayout(out.cx, type).values.map(({ ordinal, text }) => `"${ordinal}":{name:${quoteUnits(text)}}`);
    return `{kind:2,len:${sons.length},sons:{${sons.join()}}}`;
  }
  const isShown = (members: readonly Member[], key: string): boolean =>
    members.some(({ field }) => field.key === key && hasStorage(field.type));
  const sons = slotsOf(out, type)
    .filter(({ field, owner }) => !field || (owner === type && isShown(out.types.layout(type).members, field.key)))
    .map(({ property, type: own }) => `{kind:1,name:${quoteText(property)},typ:${reflection(out, own)}}`);
  // The library takes a length of 0 to mean that the node is itself the only field.
  return `{kind:2,len:${sons.length || -1},sons:[${sons.join()}]}`;
}

/** The text after the name of that function. */
export function reflectionFunction(out: Output, id: string, type: Type): string {
  const hasNode = [TypeKind.Enum, TypeKind.Object, TypeKind.Tuple].includes(type.kind);
  const hasBase = type.kind >= TypeKind.Range && type.kind <= TypeKind.Ptr;
  const inside = hasNode ? `t.node=${nodeOf(out, type)}` : hasBase ? `t.base=${reflection(out, type.elem)}` : "";
  return `(){var t=${id}.made;if(!t){t=${id}.made={kind:${TYPE_ORDINALS[type.kind]},base:null,node:null};${inside}}return t}`;
}
