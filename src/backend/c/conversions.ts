// Conversions and casts.
import { isFloat, isOpenArray, isUnsigned, skipModifiers, Types } from "../../ir/builtin-types.ts";
import { Check } from "../../ir/definition.ts";
import { isIntLiteral, isStringLiteral, type Node, NodeKind } from "../../ir/node.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { isClosure, isReference, wants } from "../../queries/lower/lowered.ts";
import { distinctBase, isOrdinal, ordinalBounds, ordinalCount } from "../../queries/types/structure.ts";
import { runtime } from "./callees.ts";
import { store } from "./collector.ts";
import { float, integer } from "./constants.ts";
import { brief, read, stable } from "./expressions.ts";
import { headerPath, memberPath } from "./fields.ts";
import { cast, quote, viewAs } from "./names.ts";
import { place } from "./places.ts";
import { isInstance } from "./type-info.ts";
import { cType, hasStorage, isAggregate } from "./types.ts";
import type { Writer } from "./writer.ts";

const isPointer = (type: Type): boolean => type.kind === TypeKind.Ref || type.kind === TypeKind.Ptr;

export function convert(fn: Writer, n: Node): string {
  const [operand] = n.kids;
  if (isStringLiteral(operand) && fn.out.types.plain(n.type!).kind === TypeKind.CString) return quote(operand.text);
  return convertValue(fn, n, read(fn, operand), operand.type!, n.type!);
}

/** Converts C `value`. Conversion `n` gives the position and the checks. */
export function convertValue(fn: Writer, n: Node, value: string, source: Type, target: Type): string {
  const { out } = fn;
  const [from, to] = [out.types.plain(source), out.types.plain(target)];
  if (isReference(target) || isReference(source)) {
    if (isReference(target) && isReference(source)) return cast(cType(out, target), value);
    if (isReference(source)) return convertValue(fn, n, `(*${value})`, source.elem, target);
  }
  if (from.kind === TypeKind.String && to.kind === TypeKind.CString) {
    const text = brief(fn, from, value);
    return `Q_CSTRING(${text})`;
  }
  if (isClosure(to)) return isClosure(from) ? value : `((NClosure){${value}})`;
  if (isClosure(from)) return `${value}.ClP_0`;
  if (to.kind === TypeKind.Object) return convertObject(fn, n, value, from, to);
  if (isPointer(from) && isPointer(to)) {
    const object = out.types.plain(from.elem);
    if (isCheckedDescent(fn, n, object, out.types.plain(to.elem))) {
      value = brief(fn, from, value);
      cType(out, object);
      checkDescent(fn, `(*${value})`, object, out.types.plain(to.elem), `${value}&&`);
    }
  } else if (isAggregate(out, to)) {
    return cType(out, from) === cType(out, to) ? value : convertParts(fn, n, value, from, to);
  } else if (to.kind === TypeKind.Bool && from.kind !== TypeKind.Bool) return `(${value}!=0)`;
  else if (wants(n, Check.Range)) value = checkRange(fn, n, value, source, target);
  const c = cType(out, target);
  return c === cType(out, source) ? value : cast(c, value);
}

function convertParts(fn: Writer, n: Node, value: string, from: Type, to: Type): string {
  const result = fn.temp(to);
  const convertPart = (member: string, source: Type, target: Type): void =>
    fn.emit(store(fn.out, target, result + member, convertValue(fn, n, value + member, source, target)));
  if (to.kind === TypeKind.Tuple) {
    for (const [i, part] of to.kids.entries()) if (hasStorage(part)) convertPart(`.Field${i}`, from.kids[i], part);
  } else if (to.kind === TypeKind.Array && from.kind === TypeKind.Array) {
    const i = fn.temp(Types.int);
    fn.emit(`for(${i}=0;${i}<${ordinalCount(fn.out.cx, to)};${i}++){`);
    convertPart(`.a[${i}]`, from.elem, to.elem);
    fn.emit("}");
  } else return copyBits(fn, value, from, to);
  return result;
}

const depthOf = (fn: Writer, object: Type): number => fn.out.types.lineage(object).length;

const isCheckedDescent = (fn: Writer, n: Node, from: Type, to: Type): boolean =>
  wants(n, Check.Object) &&
  fn.out.types.hasHeader(from) &&
  to.kind === TypeKind.Object &&
  depthOf(fn, to) > depthOf(fn, from);

function checkDescent(fn: Writer, object: string, from: Type, to: Type, precondition = ""): void {
  fn.raiseIf(
    `${precondition}!${isInstance(fn.out, object + headerPath(fn.out, from), to)}`,
    "raiseObjectConversionError",
  );
}

function convertObject(fn: Writer, n: Node, object: string, from: Type, to: Type): string {
  const { out } = fn;
  if (cType(out, from) === cType(out, to)) return object;
  if (from.kind === TypeKind.Object && depthOf(fn, to) < depthOf(fn, from) && memberPath(out, from, to))
    return object + memberPath(out, from, to);
  if (isCheckedDescent(fn, n, from, to)) checkDescent(fn, object, from, to);
  return viewAs(cType(out, to), object);
}

function withoutDistinct(fn: Writer, type: Type): Type {
  type = skipModifiers(type);
  return type.kind === TypeKind.Distinct ? withoutDistinct(fn, distinctBase(fn.out.cx, type)) : type;
}

function checkRange(fn: Writer, n: Node, value: string, source: Type, target: Type): string {
  const { cx, types } = fn.out;
  const [from, to] = [withoutDistinct(fn, source), withoutDistinct(fn, target)];
  if (to.kind === TypeKind.Range && isFloat(types.plain(to))) {
    const [low, high] = [to.low, to.high].map((bound) => float(Number(bound), Types.float));
    value = brief(fn, source, value);
    fn.raiseIf(`${value}<${low}||${value}>${high}`, "raiseRangeErrorF", value, low, high);
    return value;
  }
  // Conversions to the unsigned types wrap around, and those from floats are not checked.
  const wraps = isUnsigned(to) && !fn.out.settings.legacy.includes("checkunsignedconversions");
  if (!isOrdinal(cx, to) || !isOrdinal(cx, from) || wraps) return value;
  const [low, high] = ordinalBounds(cx, to);
  const [operand] = n.kids;
  const [least, greatest] = isIntLiteral(operand) ? [operand.int, operand.int] : ordinalBounds(cx, from);
  if (least >= low && greatest <= high) return value;
  value = brief(fn, source, value);
  const tests = [least < low ? `${value}<${integer(low)}` : "", greatest > high ? `${value}>${integer(high)}` : ""];
  const outside = tests.filter((test) => test).join("||");
  if (greatest >= 1n << 63n || high >= 1n << 63n) fn.raiseIf(outside, "raiseRangeErrorNoArgs");
  else
    fn.check(`(I_=${value},${outside})`, `${runtime(fn.out, "raiseRangeErrorI")}(I_,${integer(low)},${integer(high)})`);
  return value;
}

/** The place that a conversion or cast names, if it only views its operand as another type. */
export function convertPlace(fn: Writer, n: Node, mutable: boolean): string | undefined {
  const { out } = fn;
  const [operand] = n.kids;
  if (isReference(operand.type!) || isReference(n.type!)) return undefined;
  const [from, to] = [out.types.plain(operand.type!), out.types.plain(n.type!)];
  if (isOpenArray(to)) return undefined;
  if (to.kind === TypeKind.UncheckedArray) return viewAs(cType(out, to), place(fn, operand, mutable));
  if (n.kind === NodeKind.Conv && to.kind === TypeKind.Object)
    return convertObject(fn, n, place(fn, operand, mutable), from, to);
  const c = cType(out, n.type!);
  const same = c === cType(out, operand.type!) || from.canon === to.canon;
  if (!mutable && !(isPointer(from) && isPointer(to)) && !(same && isAggregate(out, to))) return undefined;
  const original = place(fn, operand, mutable);
  if (n.kind === NodeKind.Conv && isPointer(from)) convertValue(fn, n, original, from, to);
  else if (n.kind === NodeKind.Conv && n.type!.kind === TypeKind.Range && wants(n, Check.Range))
    checkRange(fn, n, original, operand.type!, n.type!);
  return c === cType(out, operand.type!) ? original : viewAs(c, original);
}

/** Bytes that the source lacks are zero. */
function copyBits(fn: Writer, value: string, from: Type, to: Type): string {
  const [source, result] = [stable(fn, from, value), fn.temp(to)];
  fn.emit(`{${cType(fn.out, to)} b_;Q_BITS(b_,${source})${store(fn.out, to, result, "b_")}}`);
  return result;
}

export function reinterpret(fn: Writer, n: Node): string {
  const { out } = fn;
  const [operand] = n.kids;
  const [source, target] = [operand.type!, n.type!];
  const [from, to] = [out.types.plain(source), out.types.plain(target)];
  const c = cType(out, target);
  const byAddress = !isReference(source) && from.kind === TypeKind.UncheckedArray;
  if (byAddress) return cast(c, `&${place(fn, operand)}`);
  const value = read(fn, operand);
  if (isAggregate(out, source) && c === cType(out, source)) return value;
  if (!isAggregate(out, target) && !isFloat(to)) {
    if (isClosure(from)) return cast(c, `${value}.ClP_0`);
    if (isOpenArray(from)) return cast(c, `${value}.p`);
    if (!isAggregate(out, source) && !isFloat(from))
      return cast(c, to.kind === TypeKind.Bool ? cast("NU8", value) : value);
  }
  return copyBits(fn, value, source, target);
}
