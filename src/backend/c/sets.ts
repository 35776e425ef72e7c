// Sets: an integer up to 64 elements, and beyond that an array of bytes.
import type { Value } from "../../ir/lowered/values.ts";
import { setSize } from "../../queries/lower/conventions.ts";
import { ordinalBounds } from "../../queries/types/structure.ts";
import { runtime } from "./callees.ts";
import { integer } from "./constants.ts";
import { cast } from "./names.ts";
import { cType } from "./types.ts";
import { valueText } from "./values.ts";
import type { Writer } from "./writer.ts";

const COMBINATIONS = { union: "|", intersection: "&", difference: "&~", symmetricDifference: "^" } as const;

const sizeOf = ({ out }: Writer, set: Value): number => setSize(out.types, out.types.plain(set.type));

/** The word that holds an element's bit, and the mask of that bit. */
export function setBit(fn: Writer, set: Value, element: Value): [word: string, mask: string] {
  const { out } = fn;
  const [low] = ordinalBounds(out.cx, out.types.plain(set.type).elem);
  const [members, value] = [valueText(fn, set), valueText(fn, element)];
  const offset = low === 0n ? cast("NU", value) : `((NU)${value}-${integer(low)})`;
  if (sizeOf(fn, set) <= 8) return [members, `(1ULL<<(${offset}&63))`];
  cType(out, set.type);
  return [`${members}.a[${offset}>>3]`, `(1<<(${offset}&7))`];
}

/** Calls a function of the unit on large sets `a` and `b`. */
function onBytes(fn: Writer, sets: readonly Value[], result: string | undefined, body: string): string {
  const c = cType(fn.out, sets[0].type);
  const rest = `(${sets.map((_, i) => `${c} ${"ab"[i]}`).join()}){${body}}`;
  const name = fn.out.literal(rest, (own) => `static inline ${result ?? c} ${own}${rest}`);
  return `${name}(${sets.map((set) => valueText(fn, set)).join()})`;
}

export function setEquality(fn: Writer, left: Value, right: Value): string {
  if (sizeOf(fn, left) <= 8) return `(${valueText(fn, left)}==${valueText(fn, right)})`;
  return onBytes(fn, [left, right], "NIM_BOOL", "return!__builtin_memcmp(&a,&b,sizeof a);");
}

export function cardinalityText(fn: Writer, set: Value): string {
  if (sizeOf(fn, set) <= 8) return `((NI)__builtin_popcountll(${valueText(fn, set)}))`;
  return onBytes(fn, [set], "NI", `return ${runtime(fn.out, "cardSet")}((void*)&a,sizeof a);`);
}

export function setOperation(
  fn: Writer,
  operator: keyof typeof COMBINATIONS | "contains" | "isSubset",
  left: Value,
  right: Value,
): string {
  if (operator === "contains") return `((${setBit(fn, left, right).join("&")})!=0)`;
  if (sizeOf(fn, left) > 8) {
    if (operator === "isSubset")
      return onBytes(fn, [left, right], "NIM_BOOL", "NU8 extra=0;Q_BYTES(a)extra|=a.a[i_]&~b.a[i_];return!extra;");
    return onBytes(fn, [left, right], undefined, `Q_BYTES(a)a.a[i_]=a.a[i_]${COMBINATIONS[operator]}b.a[i_];return a;`);
  }
  const [a, b] = [valueText(fn, left), valueText(fn, right)];
  return operator === "isSubset"
    ? `(!(${a}&~${b}))`
    : cast(cType(fn.out, left.type), `(${a}${COMBINATIONS[operator]}${b})`);
}
