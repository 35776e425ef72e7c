// Prints the primitives of the lowered IR as uses of the run-time library.
import { fieldsOf } from "../../ir/layout.ts";
import type { Primitive, PrimitiveName } from "../../ir/lowered/statements.ts";
import { isReference } from "../../ir/lowered/types.ts";
import type { Value } from "../../ir/lowered/values.ts";
import type { RuntimeRoutine } from "../../ir/runtime-library.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import { canonWithDefaults } from "../../queries/types/default-value.ts";
import { ordinalCount } from "../../queries/types/structure.ts";
import { runtime } from "./callees.ts";
import { store, uncount } from "./collector.ts";
import { startingValue, clear } from "./constants.ts";
import { isClass } from "./cpp/dialect.ts";
import { caughtAs } from "./cpp/exceptions.ts";
import { unconstructed, targetConstruction } from "./cpp/objects.ts";
import { appendElement, lifted } from "./hooks.ts";
import { lvalue, pointedAt } from "./names.ts";
import type { Output } from "./output.ts";
import { reflection } from "./reflection.ts";
import { setBit } from "./sets.ts";
import { appendToString, concatenation, reprOf, resizeString, textOf } from "./strings.ts";
import { typeInfo } from "./type-info.ts";
import { cType, typeInfoStruct } from "./types.ts";
import { firstElement, lengthText, lvalueOf, tagText, valueText, passedText, placeText } from "./values.ts";
import type { Writer } from "./writer.ts";

type Printer = (fn: Writer, operands: readonly Value[], target: Value) => string;

/** A primitive whose result is one C expression. */
const giving =
  (expression: Printer): Printer =>
  (fn, operands, target) =>
    store(fn.out, target.type, lvalueOf(fn, target), expression(fn, operands, target));

const calling =
  (routine: RuntimeRoutine, passed: "text" | "address" = "text"): Printer =>
  (fn, [operand]) =>
    `${runtime(fn.out, routine)}(${lvalueOf(fn, operand)[passed]});`;

const pinning =
  (routine: RuntimeRoutine): Printer =>
  (fn, operands, target) =>
    `if(${valueText(fn, operands[0])})${calling(routine)(fn, operands, target)}`;

const isString = ({ out }: Writer, { type }: Value): boolean => out.types.plain(type).kind === TypeKind.String;

/** A call that gives zeroed memory for a `ref` to point at. */
export function allocation(out: Output, reference: Type, size?: string): string {
  const c = cType(out, out.types.plain(reference.elem));
  if (out.collected) return `${runtime(out, "newObj")}(&${reflection(out, reference)},${size ?? `sizeof(${c})`})`;
  return `${runtime(out, "nimNewObj")}(${size ?? `sizeof(${c})`},NIM_ALIGNOF(${c}))`;
}

const allocate: Printer = (fn, [size], target) => {
  const { out } = fn;
  const reference = out.types.plain(target.type);
  const [object, cell] = [out.types.plain(reference.elem), lvalueOf(fn, target)];
  const made = store(out, reference, cell, allocation(out, reference, size && valueText(fn, size)));
  if (isClass(out, object)) return made + targetConstruction(out, object, cell.text);
  const tags = startingValue(out, object, false);
  if (!tags) return made;
  const c = cType(out, object);
  if (!hasOnlyOwnTag(out, object)) return `${made}*(${c}*)${cell.text}=(${c})${tags};`;
  return `${made}*(void**)${cell.text}=&${typeInfo(out, object)};`;
};

/** The lvalue of the address that a `ptr` or sequence holds, and the number of bytes in use there. */
function extentOf(fn: Writer, leader: Value, count: Value | undefined): [address: string, size: string] {
  const { out } = fn;
  const [{ kind, elem }, text] = [out.types.plain(leader.type), valueText(fn, leader)];
  if (kind === TypeKind.Seq) {
    const address = out.collected ? text : `${text}.p`;
    return [address, `${address}?(char*)(${firstElement(fn, leader)}+${lengthText(fn, leader)})-(char*)${address}:0`];
  }
  if (count) return [text, `${valueText(fn, count)}*sizeof(${cType(out, elem.elem)})`];
  const size = `sizeof(${cType(out, elem)})`;
  if (!out.types.isOpen(elem)) return [text, size];
  const tag = `(*(${typeInfoStruct(out)}**)${text})`;
  return [text, `${tag}?${tag}->size:${size}`];
}

/** The copy has the same offset from a multiple of this, and so the same alignment. */
const STRICTEST_ALIGNMENT = 128;

const detach: Printer = (fn, [leader, count], target) => {
  const [address, size] = extentOf(fn, leader, count);
  const cell = lvalueOf(fn, target);
  const made = store(fn.out, target.type, cell, allocation(fn.out, target.type, `n_+${STRICTEST_ALIGNMENT}`));
  const start = `(char*)${cell.text}+(((NU)${address}-(NU)${cell.text})&${STRICTEST_ALIGNMENT - 1})`;
  return `{NI n_=${size};${made}if(n_)*(void**)&${address}=__builtin_memcpy(${start},${address},n_);}`;
};

function hasOnlyOwnTag({ types }: Output, object: Type): boolean {
  const fields =
    types.hasHeader(object) && types.lineage(object).flatMap((each) => fieldsOf(types.layout(each).members));
  return fields && fields.every(({ type }) => !types.has(type, Trait.Header));
}

function newSequence(out: Output, declared: Type, length: string, capacity: string): string {
  const type = out.types.plain(declared);
  const elem = cType(out, type.elem.canon);
  if (out.collected)
    return `${runtime(out, length === capacity ? "newSeq" : "nimNewSeqOfCap")}(&${reflection(out, type)},${capacity})`;
  return `(NS){${length},(NimStrPayload*)${runtime(out, "newSeqPayloadUninit")}(${capacity},sizeof(${elem}),NIM_ALIGNOF(${elem}))}`;
}

const sequenceOf: Printer = (fn, elements, target) => {
  const { out } = fn;
  const [{ elem }, count, first] = [out.types.plain(target.type), `${elements.length}`, firstElement(fn, target)];
  const stores = elements.map((value, i) =>
    store(out, elem.canon, unconstructed(out, elem, lvalue(`${first}[${i}]`)), passedText(fn, value)),
  );
  return store(out, target.type, lvalueOf(fn, target), newSequence(out, target.type, count, count)) + stores.join("");
};

const sequenceFromArray: Printer = (fn, [array], target) => {
  const { out } = fn;
  const [count, sequence] = [lengthText(fn, array), lvalueOf(fn, target)];
  const made = store(out, target.type, sequence, newSequence(out, target.type, count, count));
  if (ordinalCount(out.cx, out.types.plain(array.type)) === 0n) return made;
  const elements = unconstructed(out, array.type, pointedAt(`Q_AT(${cType(out, array.type)},${sequence.text})`));
  return made + store(out, array.type, elements, passedText(fn, array));
};

const retag: Printer = (fn, [object, tag]) => {
  const own = `(void*)&${typeInfo(fn.out, fn.out.types.plain(object.type))}`;
  const given = tag && valueText(fn, tag);
  return `${tagText(fn, object)}=(${typeInfoStruct(fn.out, false)}*)(${given ? `${given}?${given}:${own}` : own});`;
};

const PRIMITIVES: Readonly<Record<PrimitiveName, Printer>> = {
  allocate,
  detach,
  sequenceOf,
  sequenceFromArray,
  withCapacity: giving((fn, [capacity], target) =>
    isString(fn, target)
      ? `${runtime(fn.out, "rawNewString")}(${valueText(fn, capacity)})`
      : newSequence(fn.out, target.type, "0", valueText(fn, capacity)),
  ),
  newString: giving((fn, [length]) => `${runtime(fn.out, "mnewString")}(${valueText(fn, length)})`),
  concatenate: (fn, parts, target) => concatenation(fn, lvalueOf(fn, target), parts),
  toText: giving((fn, [value]) => textOf(fn, value)),
  repr: giving((fn, [value]) => reprOf(fn, value)),
  setLength: (fn, [container, length]) => {
    const [target, count] = [lvalueOf(fn, container), valueText(fn, length)];
    if (isString(fn, container)) return resizeString(fn.out, "setLength", target, count);
    return `${lifted(fn.out, "setLen", canonWithDefaults(fn.out.types.plain(container.type)))}(${target.address},${count});`;
  },
  append: (fn, [container, value]) => {
    const target = lvalueOf(fn, container);
    if (isString(fn, container)) return appendToString(fn, target, value);
    return appendElement(fn.out, fn.out.types.plain(container.type).canon, target.address, passedText(fn, value));
  },
  prepareMutation: calling("nimPrepareStrMutationV2", "address"),
  include: (fn, [set, element]) => `${setBit(fn, set, element).join("|=")};`,
  exclude: (fn, [set, element]) => `${setBit(fn, set, element).join("&=~")};`,
  echo: calling("echoBinSafe"),
  deepCopy: (fn, places) => {
    const [to, from] = places.map((place) => `(void*)${lvalueOf(fn, place).address}`);
    return `${runtime(fn.out, "genericDeepCopy")}(${to},${from},&${reflection(fn.out, places[0].type)});`;
  },
  pin: pinning("nimGCref"),
  unpin: pinning("nimGCunref"),
  wipe: (fn, [place]) =>
    isClass(fn.out, place.type)
      ? clear(fn.out, place.type, lvalueOf(fn, place))
      : `${uncount(fn.out, place.type, lvalueOf(fn, place))}Q_ZERO(${placeText(fn, place)});`,
  retag,
  currentException: giving(({ out }, _, { type }) =>
    isReference(type) || out.types.plain(type).kind === TypeKind.Ptr
      ? caughtAs(out, isReference(type) ? type.elem : type)
      : `(void*)${runtime(out, "getCurrentException")}()`,
  ),
  setCurrentException: calling("closureIterSetExc"),
  stopUnwinding: () => "nqError=0;",
  openBarrier: calling("openBarrier", "address"),
  closeBarrier: calling("closeBarrier", "address"),
};

export const primitiveText = (fn: Writer, { name, operands, target }: Primitive): string =>
  PRIMITIVES[name](fn, operands, target!);
