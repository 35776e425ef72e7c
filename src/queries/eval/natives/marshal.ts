// std/marshal at compile time, where the run-time type information that it is written on does not exist.
import type { Context } from "../../../engine/api.ts";
import { isPointerTo } from "../../../ir/builtin-types.ts";
import { branchFor, type Member } from "../../../ir/layout.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { fromBytes, toBytes } from "../../../ir/names.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { floatToString } from "../../types/float-text.ts";
import { typeToString } from "../../types/render.ts";
import { enumLayout, underlying } from "../../types/structure.ts";
import { zeroOf } from "../constants.ts";
import { Form, formOf, isAggregate, isOwnAddress, setOffset, structInfo } from "../forms.ts";
import { Bits } from "../runtime/bits.ts";
import { fault } from "../runtime/faults.ts";
import { toInt } from "../runtime/integers.ts";
import type { Struct } from "../runtime/structs.ts";
import { Str } from "../runtime/text.ts";
import {
  type Aggregate,
  Box,
  FixedArray,
  type Int,
  type List,
  type Pointer,
  Seq,
  type Value,
} from "../runtime/values.ts";
import { type Natives, resultType } from "./native.ts";

const unsupported = (type: Type): never => fault(EvaluationErrors.CannotMarshal(typeToString(type)));
const quoted = (bytes: string): string => JSON.stringify(bytes);

/** The name of each field of a tuple or object, by index; `undefined` for those in an inactive branch. */
function fieldNames(cx: Context, type: Type, struct?: Struct): (string | undefined)[] {
  if (type.kind === TypeKind.Tuple) return type.kids.map((_, index) => `Field${index}`);
  const { fields, members } = structInfo(cx, type);
  if (!struct) return fields.map(({ name }) => name);
  const names = fields.map((): string | undefined => undefined);
  const addActive = (list: readonly Member[]): void => {
    for (const member of list) {
      const index = fields.indexOf(member.field);
      names[index] = member.field.name;
      if (member.kind === "variant") addActive(branchFor(member, BigInt(struct[`f${index}`] as Int))?.members ?? []);
    }
  };
  addActive(members);
  return names;
}

/** A reference is `[number, target]` where it first occurs, and its number after that. */
function store(cx: Context, value: Value, declared: Type, stored: Map<Value, number>): string {
  const type = underlying(cx, declared);
  switch (formOf(cx, type)) {
    case Form.Bool:
    case Form.Int:
      if (type.kind === TypeKind.Char && (value as number) < 128) return quoted(String.fromCharCode(value as number));
      if (type.kind !== TypeKind.Enum) return `${value as Int}`;
      return quoted(enumLayout(cx, type).values.find(({ ordinal }) => toInt(ordinal) === value)?.text ?? "");
    case Form.Float:
      return floatToString(value as number, false);
    case Form.Text:
      return quoted((value as Str).toString());
    case Form.Seq:
    case Form.Array:
      return `[${(value as List).items.map((item) => store(cx, item, type.elem, stored)).join(", ")}]`;
    case Form.Set: {
      const members = (value as Bits).members().map((member) => member + setOffset(cx, type));
      return `[${members.join(", ")}]`;
    }
    case Form.Struct: {
      const { types } = structInfo(cx, type);
      const pairs = fieldNames(cx, type, value as Struct).flatMap((name, index) =>
        name === undefined
          ? []
          : [`${quoted(name)}: ${store(cx, (value as Struct)[`f${index}`], types[index], stored)}`],
      );
      return `{${pairs.join(", ")}}`;
    }
    default: {
      if (value === null) return "null";
      if (type.kind === TypeKind.CString) return quoted((value as Str).toString());
      if (!isPointerTo(type)) return unsupported(type);
      if (stored.has(value)) return `${stored.get(value)}`;
      const number = stored.set(value, stored.size + 1).size;
      const target = isOwnAddress(cx, type.elem) ? value : (value as Pointer).get();
      return `[${number}, ${store(cx, target, type.elem, stored)}]`;
    }
  }
}

/** Parsed JSON, with each number as `#digits` and each string behind a `$`, so that no digit is lost. */
type Json = null | boolean | string | Json[] | { [name: string]: Json };

function parse(bytes: string): Json {
  const marked = fromBytes(bytes).replace(/"((?:[^"\\]|\\.)*)"|-?\d[\d.eE+-]*/g, (number, text?: string) =>
    text === undefined ? `"#${number}"` : `"$${text}"`,
  );
  try {
    return JSON.parse(marked) as Json;
  } catch {
    fault(EvaluationErrors.CannotUnmarshal.syntax());
  }
}

function load(cx: Context, json: Json, declared: Type, loaded: Map<Json, Value>): Value {
  const type = underlying(cx, declared);
  const mismatch = (): never => fault(EvaluationErrors.CannotUnmarshal.mismatch(typeToString(type)));
  const marked = (mark: string, part = json): string =>
    typeof part === "string" && part[0] === mark ? toBytes(part.slice(1)) : mismatch();
  const whole = (part = json): Int =>
    /^-?\d+$/.test(marked("#", part)) ? toInt(BigInt(marked("#", part))) : mismatch();
  const parts = (): Json[] => (Array.isArray(json) ? json : mismatch());
  const items = (): Value[] => parts().map((part) => load(cx, part, type.elem, loaded));
  if (json === null) return zeroOf(cx, type);
  switch (formOf(cx, type)) {
    case Form.Bool:
      return typeof json === "boolean" ? json : mismatch();
    case Form.Int:
      if (type.kind === TypeKind.Char && String(json)[0] === "$") return marked("$").charCodeAt(0) || 0;
      if (type.kind !== TypeKind.Enum) return whole();
      return toInt((enumLayout(cx, type).values.find(({ text }) => text === marked("$")) ?? mismatch()).ordinal);
    case Form.Float:
      return Number(marked("#"));
    case Form.Text:
      return new Str(marked("$"));
    case Form.Seq:
      return new Seq(items(), isAggregate(cx, type.elem));
    case Form.Array: {
      const array = zeroOf(cx, type) as FixedArray;
      return parts().length === array.items.length ? new FixedArray(items(), array.nested) : mismatch();
    }
    case Form.Set:
      return parts().reduce((set, part) => set.include(Number(whole(part)) - setOffset(cx, type)), new Bits());
    case Form.Struct: {
      const [struct, names, { types }] = [zeroOf(cx, type) as Struct, fieldNames(cx, type), structInfo(cx, type)];
      for (const [name, part] of Object.entries(typeof json === "object" ? json : mismatch())) {
        const index = names.indexOf(marked("$", name));
        if (index < 0) fault(EvaluationErrors.CannotUnmarshal.unknownField(typeToString(type)));
        struct[`f${index}`] = load(cx, part, types[index], loaded);
      }
      return struct;
    }
    default: {
      if (type.kind === TypeKind.CString) return new Str(marked("$"));
      if (!isPointerTo(type)) return unsupported(type);
      if (!Array.isArray(json)) return loaded.get(json) ?? mismatch();
      const pointer = isAggregate(cx, type.elem) ? zeroOf(cx, type.elem) : new Box(null);
      const target = load(cx, json[1] ?? null, type.elem, loaded.set(json[0], pointer));
      if (pointer instanceof Box) pointer.set(target);
      else (pointer as Aggregate).assign(target as Aggregate);
      return pointer;
    }
  }
}

export const MARSHAL_NATIVES: Natives = {
  "marshal.loadVM": ({ cx }, { callee }, _: Value, value: Value) =>
    new Str(store(cx, value, callee.type.param(1), new Map())),
  "marshal.toVM": ({ cx }, site, _: Value, text: Str) => load(cx, parse(text.toString()), resultType(site), new Map()),
};
