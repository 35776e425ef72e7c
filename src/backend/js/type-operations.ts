// Value semantics: the zero of a type, its copies, and a store into an object that must stay the same one.
import { isOpenArray } from "../../ir/builtin-types.ts";
import type { HookOperation } from "../../ir/lowered/routine.ts";
import { isReference } from "../../ir/lowered/types.ts";
import { NO_POS } from "../../ir/node.ts";
import { SymFlag } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { shapeOf } from "../../queries/lower/conventions.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import { canonWithDefaults, defaultValue } from "../../queries/types/default-value.ts";
import { ordinalCount } from "../../queries/types/structure.ts";
import { entityName } from "../c/names.ts";
import { constant } from "./constants.ts";
import type { TypeOperation } from "./facts.ts";
import {
  Form,
  formOf,
  isAggregate,
  isForeign,
  isImportedBigInt,
  isOwnAddress,
  isTagged,
  type Slot,
  slotsOf,
  typedArrayOf,
} from "./forms.ts";
import { entry, member } from "./names.ts";
import type { Output } from "./output.ts";
import { tagOf } from "./reflection.ts";

function operation(out: Output, name: TypeOperation, declared: Type, ...args: readonly string[]): string {
  const plain = out.types.plain(declared);
  const type = name === "resize" ? canonWithDefaults(plain) : shapeOf(plain);
  return `${out.need(entityName(name, type.id), { kind: "operation", operation: name, type })}(${args.join()})`;
}

/** A call of a hook that lowering makes from those of the type's parts. It takes addresses. */
export function hook(out: Output, name: HookOperation, declared: Type, ...addresses: readonly string[]): string {
  const type = out.types.owning(declared);
  return `${out.need(entityName(`hook_${name}`, type.id), { kind: "hook", operation: name, type })}(${addresses.join()})`;
}

export function zero(out: Output, type: Type): string {
  switch (formOf(out, type)) {
    case Form.Bool:
      return "false";
    case Form.Int:
      return isImportedBigInt(out.types.plain(type)) ? "0n" : "0";
    case Form.Big:
      return "0n";
    case Form.Float:
      return "0";
    case Form.Handle:
      return isReference(type) && isOpenArray(type.elem) ? "[]" : "null";
    case Form.Fat:
      return "[null,0]";
    case Form.List:
    case Form.View:
      return "[]";
    case Form.Set:
      return "({})";
    case Form.Array: {
      const array = out.types.plain(type);
      if (array.kind === TypeKind.UncheckedArray) return "[]";
      const typed = typedArrayOf(out, array.elem);
      return typed ? `new ${typed}(${ordinalCount(out.cx, array)})` : operation(out, "zero", array);
    }
    case Form.Record:
      return operation(out, "zero", type);
  }
}

/** An object or tuple, with `valueOf` for each of its slots. */
export function recordLiteral(
  out: Output,
  type: Type,
  valueOf: (slot: Slot, index: number) => string,
  tag?: string,
): string {
  const entries = slotsOf(out, type).map((slot, index) => entry(slot.property, valueOf(slot, index)));
  return `{${(isTagged(out, type) ? [`m_type:${tag ?? tagOf(out, type)}`, ...entries] : entries).join()}}`;
}

const isOpaque = (out: Output, type: Type): boolean =>
  isForeign(out, type) && slotsOf(out, out.types.plain(type)).length === 0;

/** A value with the same bits: it shares the strings and sequences of the original, but no aggregate. */
export function bits(out: Output, type: Type, value: string): string {
  const form = formOf(out, type);
  if (form < Form.Set || isOpaque(out, type)) return value;
  if (form === Form.Set) return `({...${value}})`;
  const isFlat = form === Form.Array && !isAggregate(out, out.types.plain(type).elem);
  return isFlat ? `${value}.slice()` : operation(out, "bits", type, value);
}

const holdsLists = ({ types }: Output, type: Type): boolean =>
  !isReference(type) && types.has(type, Trait.Text | Trait.Sequence | Trait.UserHook);

/** A value that shares nothing with the original but what pointers lead to. */
export function copy(out: Output, type: Type, value: string): string {
  if (!holdsLists(out, type)) return bits(out, type, value);
  if (out.types.has(type, Trait.UserHook))
    return hook(out, "dup", type, isOwnAddress(out, type) ? value : `[${value}],0`);
  const { kind, elem } = out.types.plain(type);
  if (kind === TypeKind.String) return `${value}.slice()`;
  const isFlat = kind === TypeKind.Seq && !holdsLists(out, elem) && !isAggregate(out, elem);
  return isFlat ? out.helper("copyList", value) : operation(out, "copy", type, value);
}

/** Gives the aggregate `target` the bits of `source`. */
export const overwrite = (out: Output, type: Type, target: string, source: string): string =>
  formOf(out, type) === Form.Set
    ? out.helper("overwriteSet", target, source)
    : operation(out, "overwrite", type, target, source);

export const resize = (out: Output, type: Type, list: string, length: string): string =>
  operation(out, "resize", type, list, length);

const storeBits = (out: Output, type: Type, target: string, source: string): string =>
  isAggregate(out, type) && !isForeign(out, type)
    ? overwrite(out, type, target, source)
    : `${target}=${bits(out, type, source)}`;

function mapped(out: Output, type: Type, each: typeof copy): string {
  if (formOf(out, type) === Form.Record) {
    const part = ({ type: own, property, field }: Slot): string =>
      (field?.has(SymFlag.Cursor) ? bits : each)(out, own, member("a", property));
    return `(a){return${recordLiteral(out, type, part, "a.m_type")}}`;
  }
  return `(a){if(!a)return a;for(var r=[],i=0;i<a.length;i++)r.push(${each(out, type.elem, "a[i]")});return r}`;
}

function overwriting(out: Output, type: Type): string {
  if (formOf(out, type) === Form.Array)
    return `(a,b){for(var i=0;i<b.length;i++)${storeBits(out, type.elem, "a[i]", "b[i]")}}`;
  if (isOpaque(out, type)) return "(a,b){Object.assign(a,b)}";
  const stores = slotsOf(out, type).map(({ type: own, property }) =>
    storeBits(out, own, member("a", property), member("b", property)),
  );
  return `(a,b){${[...(isTagged(out, type) ? ["a.m_type=b.m_type"] : []), ...stores].join(";")}}`;
}

/** The text after the name of an operation's function. */
export function operationText(out: Output, name: TypeOperation, type: Type): string {
  switch (name) {
    case "zero":
      if (formOf(out, type) === Form.Record)
        return `(){return${recordLiteral(out, type, (slot) => zero(out, slot.type))}}`;
      return `(){for(var r=[];r.length<${ordinalCount(out.cx, type)};)r.push(${zero(out, type.elem)});return r}`;
    case "bits":
      return mapped(out, type, bits);
    case "copy":
      return mapped(out, type, copy);
    case "overwrite":
      return overwriting(out, type);
    case "resize": {
      const start = defaultValue(out.cx, type.elem, NO_POS);
      const element = start ? constant(out, start, type.elem) : zero(out, type.elem);
      return `(a,n){while(a.length<n)a.push(${element});if(a.length>n)a.length=n}`;
    }
  }
}
