// Prints the primitives of the lowered IR.
import { isInteger, isOpenArray } from "../../ir/builtin-types.ts";
import { notImplemented } from "../../ir/diagnostic.ts";
import type { Primitive, PrimitiveName } from "../../ir/lowered/statements.ts";
import type { Value } from "../../ir/lowered/values.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { Form, formOf, isAggregate, isOwnAddress } from "./forms.ts";
import { bare, type Js, tight } from "./names.ts";
import type { Output } from "./output.ts";
import { pair } from "./pointers.ts";
import { enumText, reflection, tagOf } from "./reflection.ts";
import { clear, owned, store } from "./storage.ts";
import { bits, resize, zero } from "./type-operations.ts";
import { argument, number, operand } from "./values.ts";
import type { Writer } from "./writer.ts";

const kindOf = ({ out }: Writer, { type }: Value): TypeKind => out.types.plain(type).kind;

/** `$` of a truth value, character, enum or `cstring`. */
export function textOf(out: Output, value: string, declared: Type): string {
  const type = out.types.plain(declared);
  if (type.kind === TypeKind.Enum) return enumText(out, type, value);
  if (type.kind === TypeKind.Char) return `[${value}]`;
  return type.kind === TypeKind.Bool ? out.runtime("nimBoolToStr", value) : out.runtime("cstrToNimstr", `${value}||""`);
}

function represent(w: Writer, value: Value): string {
  const { out } = w;
  const type = value.type.kind === TypeKind.Distinct ? value.type : out.types.plain(value.type);
  const text = (): string => argument(w, value);
  if (isInteger(type)) return out.runtime("makeNimstrLit", `""+${operand(w, value)}`);
  if (isOpenArray(type)) return out.runtime("reprJsonStringify", text());
  switch (type.kind) {
    case TypeKind.Char:
      return out.runtime("reprChar", text());
    case TypeKind.Bool:
      return out.runtime("reprBool", text());
    case TypeKind.Float:
      return out.runtime("reprFloat", text());
    case TypeKind.Float32:
      return out.runtime("reprFloat", out.helper("shortest", text()));
    case TypeKind.String:
      return out.runtime("reprStr", text());
    case TypeKind.Enum:
      return enumText(out, type, text());
    case TypeKind.Set:
      return out.runtime("reprSet", text(), reflection(out, type));
    case TypeKind.Pointer:
      return out.runtime("reprPointer", ...pair(w, value));
    default:
      return out.runtime("reprAny", ...pair(w, value), reflection(out, type));
  }
}

type Producer = (w: Writer, operands: readonly Value[], type: Type) => Js;

const PRODUCERS = {
  allocate({ out }, _, type) {
    const { elem } = out.types.plain(type);
    return isOwnAddress(out, elem) ? zero(out, elem) : `[[${zero(out, elem)}],0]`;
  },
  sequenceOf: (w, elements) => `[${elements.map((element) => bare(owned(w, element))).join()}]`,
  sequenceFromArray: (w, [array]) => `Array.from(${bare(owned(w, array))})`,
  withCapacity: (w, [capacity]) => (capacity.kind === "integer" ? "[]" : `(${operand(w, capacity)},[])`),
  newString: (w, [length]) => w.out.runtime("mnewString", argument(w, length)),
  concatenate(w, [first, ...rest]) {
    const start = kindOf(w, first) === TypeKind.Char ? `[${argument(w, first)}]` : operand(w, first);
    return `${start}.concat(${rest.map((part) => argument(w, part)).join()})`;
  },
  toText: (w, [value]) => textOf(w.out, operand(w, value), value.type),
  repr: (w, [value]) => represent(w, value),
  currentException: () => "lastJSError",
} satisfies Partial<Record<PrimitiveName, Producer>>;

export const hasExpression = ({ name }: Primitive): boolean => Object.hasOwn(PRODUCERS, name);

export const primitiveExpression = (w: Writer, { name, operands, target }: Primitive): Js =>
  PRODUCERS[name as keyof typeof PRODUCERS](w, operands, target!.type);

type Performer = (w: Writer, operands: readonly Value[], target: Value | undefined) => string | void;

const append: Performer = (w, [list, more]) => {
  const kind = kindOf(w, list);
  if (kind === TypeKind.CString)
    return store(w, list, w.out.helper("appendCString", argument(w, list), argument(w, more)));
  const isOne = kind === TypeKind.Seq || kindOf(w, more) === TypeKind.Char;
  if (isOne) return `${operand(w, list)}.push(${bare(owned(w, more))})`;
  if (more.kind !== "text" || more.value.length > 2)
    return w.out.helper("append", argument(w, list), argument(w, more));
  return `${operand(w, list)}.push(${Array.from(more.value, (char) => char.charCodeAt(0)).join()})`;
};

/** A descendant's own fields are known only to itself, and are copied one level deep. */
const detach: Performer = (w, [leader, count], target) => {
  const { out } = w;
  const [{ kind, elem }, old] = [out.types.plain(leader.type), operand(w, leader)];
  const each = (element: Type): string => (isAggregate(out, element) ? `,$e=>${bits(out, element, "$e")}` : "");
  if (kind === TypeKind.Seq) store(w, leader, `Array.from(${old}${each(elem)})`);
  else if (count) store(w, leader, `Array.from(${out.helper("slice", old, 0, argument(w, count))}${each(elem.elem)})`);
  else
    store(
      w,
      leader,
      formOf(out, elem) === Form.Record ? `{...${old},...${bits(out, elem, old)}}` : bits(out, elem, old),
    );
  clear(w, target!);
};

const unsupported: Performer = (w) => notImplemented(w.routine.sym.pos, "this operation in JavaScript");
const nothing: Performer = () => undefined;

const PERFORMERS: Readonly<Record<Exclude<PrimitiveName, keyof typeof PRODUCERS>, Performer>> = {
  append,
  detach,
  setLength(w, [list, length]) {
    if (length.kind === "integer" && length.value === 0n) return `${operand(w, list)}.length=0`;
    const operands = [argument(w, list), bare(number(w, length))] as const;
    return kindOf(w, list) === TypeKind.String
      ? w.out.helper("resizeString", ...operands)
      : resize(w.out, list.type, ...operands);
  },
  include: (w, [set, element]) => `${operand(w, set)}[${bare(number(w, element))}]=true`,
  exclude: (w, [set, element]) => `delete ${operand(w, set)}[${bare(number(w, element))}]`,
  echo: (w, [texts]) => w.out.runtime("rawEcho", `...${operand(w, texts)}`),
  wipe: (w, [place]) => clear(w, place),
  retag(w, [object, tag]) {
    const own = tagOf(w.out, object.type);
    return `${operand(w, object)}.m_type=${tag ? `${tight(pair(w, tag)[0])}||` : ""}${own}`;
  },
  setCurrentException: (w, [exception]) => `lastJSError=${argument(w, exception)}`,
  prepareMutation: nothing,
  pin: nothing,
  unpin: nothing,
  stopUnwinding: nothing,
  deepCopy: unsupported,
  openBarrier: unsupported,
  closeBarrier: unsupported,
};

export function perform(w: Writer, { name, operands, target }: Primitive): void {
  const text = PERFORMERS[name as keyof typeof PERFORMERS](w, operands, target);
  if (text) w.line(`${text};`);
}
