// The magics that `system` declares only beside a garbage collector.
import { isFloat, isInteger, isOpenArray } from "../../../ir/builtin-types.ts";
import type { Node } from "../../../ir/node.ts";
import { TypeKind } from "../../../ir/type.ts";
import { runtime } from "../callees.ts";
import { store } from "../collector.ts";
import { isConstant } from "../constants.ts";
import { brief, read } from "../expressions.ts";
import { copy } from "../hooks.ts";
import { addressOf } from "../names.ts";
import { elements, place } from "../places.ts";
import { reflection } from "../reflection.ts";
import type { Writer } from "../writer.ts";
import { type Magic, type Magics, pointee } from "./magic.ts";

const SIMPLE_REPRS: Partial<Record<TypeKind, string>> = {
  [TypeKind.Bool]: "reprBool",
  [TypeKind.Char]: "reprChar",
  [TypeKind.String]: "reprStr",
};

/** The runtime routine that renders `value`, and its arguments. */
function reprCall(fn: Writer, value: Node): [routine: string, ...args: string[]] {
  const { out } = fn;
  const type = out.types.plain(value.type!);
  const simple = isInteger(type) ? "reprInt" : isFloat(type) ? "reprFloat" : SIMPLE_REPRS[type.kind];
  if (simple) return [simple, read(fn, value)];
  if (isOpenArray(type)) {
    const { first, length } = elements(fn, value);
    return ["reprOpenArray", `(void*)${first}`, length, `&${reflection(out, type.elem)}`];
  }
  const info = `&${reflection(out, type)}`;
  if (type.kind === TypeKind.Enum) return ["reprEnum", read(fn, value), info];
  const isPointer = [TypeKind.CString, TypeKind.Pointer, TypeKind.Ptr, TypeKind.Ref, TypeKind.Seq, TypeKind.Nil];
  const byValue = isPointer.includes(type.kind) || (type.kind === TypeKind.Proc && type.traits!.callConv !== "closure");
  const operand = byValue ? read(fn, value) : addressOf(place(fn, value));
  return [type.kind === TypeKind.Set ? "reprSet" : "reprAny", `(void*)${operand}`, info];
}

const pin =
  (routine: string): Magic =>
  (fn, _, [value]) => {
    const cell = brief(fn, value.type!, read(fn, value));
    fn.act(`if(${cell})${runtime(fn.out, routine)}(${cell});`);
    return "";
  };

export const COLLECTED: Magics = {
  Repr: (fn, n, [value]) => {
    const [routine, ...args] = reprCall(fn, pointee(value));
    return fn.temp(n.type!, `${runtime(fn.out, routine)}(${args.join()})`);
  },
  GCref: pin("nimGCref"),
  GCunref: pin("nimGCunref"),
  ShallowCopy: (fn, _, [variable, source]) => {
    const target = pointee(variable);
    // A constant's text must not become writable.
    const write = isConstant(fn.out, source.sym?.value ?? source) ? copy : store;
    fn.act(write(fn.out, target.type!, place(fn, target, true), place(fn, source)));
    return "";
  },
};
