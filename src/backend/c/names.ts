// Names and literal text in C. Every name derives from a stable key.
import { basename } from "node:path";
import { notImplemented } from "../../ir/diagnostic.ts";
import { digest, normalize, withoutGensym } from "../../ir/names.ts";
import { NO_POS } from "../../ir/node.ts";
import type { Sym } from "../../ir/symbol.ts";

/** The keywords of C and C++, and the lower-case macros of the compiler and of common headers. */
const RESERVED = new Set(
  `alignas alignof asm auto bool break case char const constexpr continue default do double else enum errno extern false
  float for goto if inline int linux long nullptr register restrict return short signed sizeof static static_assert
  stderr stdin stdout struct switch thread_local true typedef typeof union unix unsigned void volatile while NULL EOF
  Sup m_type and and_eq bitand bitor catch char16_t char32_t char8_t class co_await co_return co_yield compl concept
  const_cast consteval constinit decltype delete dynamic_cast explicit export friend mutable namespace new noexcept not
  not_eq operator or or_eq private protected public reinterpret_cast requires static_cast template this throw try typeid
  typename using virtual wchar_t xor xor_eq`.split(/\s+/),
);

/**
 * What the prelude and its macros name, the functions that C compilers call by themselves, and what the printer itself
 * declares in a routine's function: so its own variables there end in `_`.
 */
const IMPLICIT =
  /^([A-Z][A-Z\d]*(_\w*)?|[NQ][A-Z]\w*|q[A-Z]\w*|Nim\w+|TFrame|\w+_t?|nq\w+|nimFrame|mem(cmp|cpy|move|set)|strlen|main|result|ClE_0)$/;

/** Whether generated code may give a variable this very name. */
export const isFreeName = (name: string): boolean =>
  /^[A-Za-z]\w*$/.test(name) && !RESERVED.has(name) && !IMPLICIT.test(name);

export function mangle(name: string): string {
  if (/^[A-Za-z]\w*$/.test(name)) return name;
  const spelt = name.replace(/\W/g, (char) => `X${char.charCodeAt(0).toString(16)}`);
  return /^[A-Za-z]/.test(spelt) ? spelt : `X${spelt}`;
}

export const keyTag = (key: string): string => digest(key).slice(3);

export const entityName = (name: string, key: string): string => `${mangle(withoutGensym(name))}_${keyTag(key)}`;

const symbolIds = new WeakMap<Sym, string>();

export function symbolId(sym: Sym): string {
  let id = symbolIds.get(sym);
  if (!id) symbolIds.set(sym, (id = entityName(normalize(withoutGensym(sym.name)), sym.key)));
  return id;
}

/** How the names of a module's units begin. */
export const unitStem = (module: string): string => `${mangle(basename(module, ".nim"))}_${digest(module).slice(8)}`;
/** Whether a C file holds code of a module of this name. */
export const isUnitOf = (file: string, module: string): boolean =>
  file.replace(/_[\da-v]{6}(_all[\da-v]{4})?(_[01]+)?\.c$/, "") === mangle(basename(module, ".nim"));
export const runnerName = (module: string): string => entityName("run", module);
export const itemName = (anchor: string): string => `L_${digest(anchor).slice(3)}`;

/** Names of the kind that C's headers define as macros. */
const MACRO_LIKE = /^([A-Z][A-Z\d_]+|(st|sa|si|sigev|s6|h|d|ifa|ifr|ifc|ut|sched)_\w+)$/;

export function memberName(name: string, inImportedType: boolean): string {
  if (inImportedType) return name;
  return RESERVED.has(name) || MACRO_LIKE.test(name) ? `${name}_` : mangle(name);
}

export const fieldName = (field: Sym, inImportedType: boolean): string =>
  field.external?.name ?? memberName(field.name, inImportedType);

/** The name under which `emit` code may know a field as well, unless a header has taken it. */
export const plainFieldName = (field: Sym): string | undefined =>
  !field.external?.name && MACRO_LIKE.test(field.name) ? field.name : undefined;

/** Beyond this length, a text's bytes stand for themselves where C allows it, and are escaped without a pattern. */
const LONG_TEXT = 1 << 16;
/** Of a text as it stands in C. A unit must fit in one of JavaScript's strings, which hold less than twice this. */
const LONGEST_QUOTED = 300 << 20;

const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, "0")}`;
const NEEDS_ESCAPE = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number('\0\n\r\x1a"\\?'.includes(String.fromCharCode(byte))),
);

function quoteLong(bytes: string): string {
  let size = bytes.length;
  for (let i = 0; i < bytes.length; i++) size += 3 * NEEDS_ESCAPE[bytes.charCodeAt(i)];
  if (size > LONGEST_QUOTED)
    notImplemented(NO_POS, `a string constant that takes over ${LONGEST_QUOTED >> 20} MiB of C`);
  const quoted = Buffer.allocUnsafe(size + 2).fill('"');
  for (let i = 0, at = 1; i < bytes.length; i++) {
    const byte = bytes.charCodeAt(i);
    if (NEEDS_ESCAPE[byte]) at += quoted.write(octal(byte), at, "latin1");
    else quoted[at++] = byte;
  }
  return quoted.toString("latin1");
}

/** A string literal for a byte string. `?` is escaped too, since it could start a trigraph. */
export const quote = (bytes: string): string =>
  bytes.length > LONG_TEXT
    ? quoteLong(bytes)
    : `"${bytes.replace(/[^ -~]|["\\?]/g, (char) => octal(char.charCodeAt(0)))}"`;

/** A place, or a value whose address is not asked for. Each text binds as tightly as a postfix expression. */
export interface Lvalue {
  readonly text: string;
  readonly address: string;
  /** It is known to lie where a garbage collector finds pointers without counting them. */
  readonly isOnStack: boolean;
  /** In C++: C declared it, maybe with another type of pointer than ours. */
  readonly isForeign?: boolean;
  /** In C++: it holds no object yet, and this gives the statement that makes one from a value. */
  readonly construct?: (value: string) => string;
}

export const lvalue = (text: string, isOnStack = false): Lvalue => ({ text, address: `(&${text})`, isOnStack });
export const pointedAt = (address: string): Lvalue => ({ text: `(*${address})`, address, isOnStack: false });
export const cast = (type: string, value: string): string => `((${type})${value})`;
export const viewAs = (type: string, place: string): string => `(*(${type}*)&${place})`;

/** Fills in a `codegenDecl` pattern. */
export function format(pattern: string, args: readonly string[]): string {
  let next = 0;
  return pattern.replace(/\$([#$]|\d)/g, (_, which: string) =>
    which === "$" ? "$" : (args[which === "#" ? next++ : Number(which) - 1] ?? ""),
  );
}
