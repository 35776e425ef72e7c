// Names for the types whose C form hides what they hold. The script in gdb-script.ts prints by these names.
import { isOpenArray } from "../../ir/builtin-types.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { isImported, isReference } from "../../ir/lowered/types.ts";
import { enumLayout, ordinalBounds } from "../../queries/types/structure.ts";
import { entityName } from "../c/names.ts";
import type { Output } from "../c/output.ts";
import { cType, hasForeignAlias } from "../c/types.ts";
import { describing } from "./descriptions.ts";

/** A `typedef`, with a variable `NAME_about` that tells the script the rest. */
function alias(out: Output, name: string, type: Type, about?: () => string): string {
  out.declare(name, () => {
    const note = about?.() ?? "";
    return { text: `typedef ${cType(out, type)} ${name};${note}\n`, isType: true };
  });
  return name;
}

/** The same C type as `cType` gives, for declarations. */
export function displayType(out: Output, declared: Type, complete = true): string {
  if (!out.debugging || hasForeignAlias(declared) || isImported(declared)) return cType(out, declared, complete);
  const type = out.types.plain(declared);
  // A distinct type may hold itself.
  const inner = (): string => (type.elem.kind === TypeKind.Distinct ? cType : displayType)(out, type.elem.canon, false);
  const pointerNote = (name: string) => (): string => `__attribute__((used)) static ${inner()}*${name}_about;`;
  if (type.kind === TypeKind.Seq || isOpenArray(type)) {
    if (isReference(declared) && !isOpenArray(type)) return `${displayType(out, type)}*`;
    const name = entityName(type.kind === TypeKind.Seq ? "NimSeq" : "NimView", out.apart(inner)[0]);
    return alias(out, name, type, pointerNote(name));
  }
  if (isReference(declared)) return `${displayType(out, declared.elem, false)}*`;
  if (type.kind === TypeKind.String) return alias(out, "NimText", type);
  if (type.kind === TypeKind.Set && type.elem.kind !== TypeKind.Empty) {
    const name = entityName("NimSet", type.canon.id);
    const low = `__attribute__((used)) static const NI64 ${name}_low_about=${ordinalBounds(out.cx, type.elem)[0]};`;
    return alias(out, name, type, () => pointerNote(name)() + low);
  }
  if (type.kind !== TypeKind.Enum || isImported(type)) return cType(out, declared, complete);
  const values = enumLayout(out.cx, type).values.map(({ ordinal, sym }) => [ordinal, sym.name]);
  const name = entityName("NimEnum", type.canon.id);
  return alias(out, name, type, () => describing(name, Object.fromEntries(values)));
}
