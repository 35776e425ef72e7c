// Names and literal text in C. Every name derives from a stable key.
import { basename } from "node:path";
import { digest, normalize, withoutGensym } from "../../ir/names.ts";
import type { Sym } from "../../ir/symbol.ts";

/** C's keywords, and the lower-case macros of the compiler and of common headers. */
const RESERVED = new Set(
  `alignas alignof asm auto bool break case char const constexpr continue default do double else enum errno extern false
  float for goto if inline int linux long nullptr register restrict return short signed sizeof static static_assert
  stderr stdin stdout struct switch thread_local true typedef typeof union unix unsigned void volatile while NULL EOF
  Sup m_type`.split(/\s+/),
);

/** What the prelude and its macros name, and the functions that C compilers call by themselves. */
const IMPLICIT =
  /^([A-Z][A-Z\d]*(_\w*)?|N[A-Z]\w*|Nim\w+|TFrame|\w+_t?|nq\w+|nimFrame|mem(cmp|cpy|move|set)|strlen|main)$/;

/** Whether generated code may give a variable this very name. */
export const isFreeName = (name: string): boolean =>
  /^[A-Za-z]\w*$/.test(name) && !RESERVED.has(name) && !IMPLICIT.test(name);

export function mangle(name: string): string {
  if (/^[A-Za-z]\w*$/.test(name)) return name;
  const spelt = name.replace(/\W/g, (char) => `X${char.charCodeAt(0).toString(16)}`);
  return /^[A-Za-z]/.test(spelt) ? spelt : `X${spelt}`;
}

export const entityName = (name: string, key: string): string =>
  `${mangle(withoutGensym(name))}_${digest(key).slice(3)}`;

const symbolIds = new WeakMap<Sym, string>();

export function symbolId(sym: Sym): string {
  let id = symbolIds.get(sym);
  if (!id) symbolIds.set(sym, (id = entityName(normalize(withoutGensym(sym.name)), sym.key)));
  return id;
}

/** How the names of a module's units begin. */
export const unitStem = (module: string): string => `${mangle(basename(module, ".nim"))}_${digest(module).slice(8)}`;
export const runnerName = (module: string): string => entityName("run", module);
export const itemName = (anchor: string): string => `L_${digest(anchor).slice(3)}`;

/** Names of the kind that C's headers define as macros. */
const MACRO_LIKE = /^([A-Z][A-Z\d_]+|(st|sa|si|sigev|s6|h|d|ifa|ifr|ifc|ut|sched)_\w+)$/;

export function fieldName(field: Sym, inImportedType: boolean): string {
  if (field.external?.name) return field.external.name;
  if (inImportedType) return field.name;
  return RESERVED.has(field.name) || MACRO_LIKE.test(field.name) ? `${field.name}_` : mangle(field.name);
}

/** The name under which `emit` code may know a field as well, unless a header has taken it. */
export const plainFieldName = (field: Sym): string | undefined =>
  !field.external?.name && MACRO_LIKE.test(field.name) ? field.name : undefined;

/** A string literal for a byte string. `?` is escaped too, since it could start a trigraph. */
export const quote = (bytes: string): string =>
  `"${bytes.replace(/[^ -~]|["\\?]/g, (char) => `\\${char.charCodeAt(0).toString(8).padStart(3, "0")}`)}"`;

/** Whether `text` is `(*...)` with matching outer parentheses. */
function isDereference(text: string): boolean {
  if (!text.startsWith("(*")) return false;
  let depth = 0;
  for (let i = 0; i < text.length; i++) {
    if (text[i] === "(") depth++;
    else if (text[i] === ")" && --depth === 0) return i === text.length - 1;
  }
  return false;
}

// Every expression that the emitter passes around binds as tightly as a postfix expression, so these may just append.
export const addressOf = (place: string): string => (isDereference(place) ? `(${place.slice(2, -1)})` : `(&${place})`);
export const cast = (type: string, value: string): string => `((${type})${value})`;
export const viewAs = (type: string, place: string): string => `(*(${type}*)${addressOf(place)})`;

/** Fills in a `codegenDecl` pattern. */
export function format(pattern: string, args: readonly string[]): string {
  let next = 0;
  return pattern.replace(/\$([#$]|\d)/g, (_, which: string) =>
    which === "$" ? "$" : (args[which === "#" ? next++ : Number(which) - 1] ?? ""),
  );
}
