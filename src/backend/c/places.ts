// Places: variables, fields, elements and the targets of pointers, with the checks that reaching them takes.
import { arrayOf, isMutableView, isOpenArray, skipModifiers, Types } from "../../ir/builtin-types.ts";
import { Check } from "../../ir/definition.ts";
import { fail } from "../../ir/diagnostic.ts";
import { isIntLiteral, type Node, NodeKind } from "../../ir/node.ts";
import { isVariable, type Sym } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { dereference, isReference, isStatic, magicOf, wants } from "../../queries/lower/lowered.ts";
import { ordinalBounds, ordinalCount } from "../../queries/types/structure.ts";
import { runtime } from "./callees.ts";
import { enumText, integer, stringValue } from "./constants.ts";
import { convertPlace } from "./conversions.ts";
import { brief, lastOf, operands, read } from "./expressions.ts";
import { fieldPlace, type FieldSite, findField, selects, selectsOnce } from "./fields.ts";
import { globalPlace } from "./globals.ts";
import { addressOf, cast } from "./names.ts";
import type { Output } from "./output.ts";
import { withFieldSettled } from "./stack-frames.ts";
import { cType, hasForeignAlias, isAggregate, isImported } from "./types.ts";
import type { Writer } from "./writer.ts";

/** A C lvalue for `expression`; a temporary if it is no place. `mutable` says that it will be written. */
export function place(fn: Writer, expression: Node, mutable = false): string {
  const { out } = fn;
  const n = lastOf(fn, expression);
  const { kids, sym } = n;
  switch (n.kind) {
    case NodeKind.Sym:
      if (isStatic(sym!) && (isVariable(sym!) || sym!.external?.imported)) return globalPlace(out, sym!);
      if (!isVariable(sym!)) break;
      return fn.names.get(sym!.key) ?? fail(n.pos, `cannot access '${sym!.name}' at run time from here`);
    case NodeKind.DotExpr: {
      const type = out.types.plain(kids[0].type!);
      const object = place(fn, kids[0], mutable);
      const site = findField(out, type, kids[1].sym!);
      cType(out, type);
      guardField(fn, n, type, object, site);
      return fieldPlace(out, type, withFieldSettled(out, type, object, site.member.field), site);
    }
    case NodeKind.BracketExpr:
      return element(fn, n, mutable);
    case NodeKind.DerefExpr:
      return target(fn, n);
    case NodeKind.Conv:
    case NodeKind.Cast: {
      const converted = convertPlace(fn, n, mutable);
      if (converted) return converted;
    }
  }
  const value = read(fn, n);
  return isAggregate(out, n.type!) || /^(F_->)?t\d+$/.test(value) ? value : fn.temp(n.type!, value);
}

function target(fn: Writer, n: Node): string {
  const { out } = fn;
  const [pointer] = n.kids;
  const type = pointer.type!;
  const value = read(fn, pointer);
  if (isReference(type) && isOpenArray(type.elem)) return value;
  const c = cType(out, n.type!);
  if (isReference(type)) return `(*${value})`;
  fn.mark();
  const owner = pointer.kind === NodeKind.DotExpr ? out.types.plain(pointer.kids[0].type!) : undefined;
  const foreign =
    hasForeignAlias(type) || isImported(type) || pointer.sym?.external?.imported || (owner && isImported(owner));
  return foreign || cType(out, type) !== `${c}*` ? `(*(${c}*)${value})` : `(*${value})`;
}

export function guardField(fn: Writer, n: Node, type: Type, object: string, site: FieldSite): void {
  if (!wants(n, Check.Field)) return;
  for (const guard of site.guards) {
    const value = fieldPlace(fn.out, type, object, { ...site, member: guard.variant });
    const { branch, variant } = guard;
    const known = fn.knownValues.get(value);
    if (known?.every(([low, high]) => branch.ranges?.some(([from, to]) => from <= low && high <= to))) continue;
    const applies = (guard.when ?? [])
      .map((outer) => `${selects(outer, fieldPlace(fn.out, type, object, { ...site, member: outer.variant }))}&&`)
      .join("");
    const outside = `${applies}!${selectsOnce(fn.out, guard, `(I_=${value})`, "I_")}`;
    fn.check(outside, `${fieldError(fn.out, site, variant.field)}(I_)`);
  }
}

/** A function that raises the `FieldDefect` for a field, given its discriminator's value. */
function fieldError(out: Output, { member, owner }: FieldSite, discriminator: Sym): string {
  const where = `for type '${owner.decl!.name}' using '${discriminator.name} = `;
  const message = stringValue(out, `field '${member.field.name}' is not accessible ${where}`);
  const type = out.types.plain(discriminator.type);
  const text =
    type.kind === TypeKind.Enum ? enumText(out, type) : type.kind === TypeKind.Bool ? runtime(out, "nimBoolToStr") : "";
  const call = out.collected
    ? `${runtime(out, "raiseFieldError2")}(${message},${text || runtime(out, "reprInt")}(value))`
    : `${runtime(out, text ? "raiseFieldErrorStr" : "raiseFieldError2")}(${message},${text}(value))`;
  return out.literal(call, (name) => `__attribute__((cold)) static void ${name}(NI value){${call};}`);
}

export function address(fn: Writer, n: Node): string {
  const [operand] = n.kids;
  const result = addressOf(place(fn, operand, isMutableView(n.type!)));
  const exact = operand.kind === NodeKind.Sym && !isStatic(operand.sym!);
  return exact || isReference(n.type!) ? result : cast(cType(fn.out, n.type!), result);
}

/** The length of a string or sequence. */
export const lengthOf = (out: Output, value: string): string => (out.collected ? `Q_LEN(${value})` : `${value}.len`);

export interface Elements {
  /** A typed pointer. */
  readonly first: string;
  readonly length: string;
}

/** The elements of an array, sequence, string or view of one. */
export function elements(fn: Writer, expression: Node, mutable = false): Elements {
  const { out } = fn;
  const n = lastOf(fn, expression);
  const type = out.types.plain(n.type!);
  const wraps =
    n.kind === NodeKind.Addr || ((n.kind === NodeKind.Conv || n.kind === NodeKind.DerefExpr) && isOpenArray(type));
  if (wraps) return elements(fn, n.kids[0], mutable || (n.kind !== NodeKind.DerefExpr && isMutableView(n.type!)));
  if (isReference(n.type!) && !isOpenArray(type)) return elements(fn, dereference(n), mutable);
  if (magicOf(n) === "Slice") return slice(fn, n, mutable);
  if (n.kind === NodeKind.Bracket && n.kids.length === 0)
    return { first: `((${cType(out, type.elem)}*)0)`, length: "0" };
  if (n.kind === NodeKind.Bracket && isOpenArray(type))
    return elements(fn, n.withType(arrayOf(n.kids.length, type.elem)));
  if (type.kind === TypeKind.Ptr) return { first: cast(`${cType(out, type.elem)}*`, read(fn, n)), length: "" };
  if (type.kind === TypeKind.CString) return { first: cast("NU8*", read(fn, n)), length: "" };
  const whole = place(fn, n, mutable);
  switch (type.kind) {
    case TypeKind.Array:
      cType(out, type);
      return { first: `${whole}.a`, length: integer(ordinalCount(out.cx, type)) };
    case TypeKind.UncheckedArray:
      return { first: cast(`${cType(out, type.elem)}*`, addressOf(whole)), length: "" };
    case TypeKind.String:
      if (mutable && !out.collected) fn.emit(`${runtime(out, "nimPrepareStrMutationV2")}(${addressOf(whole)});`);
      return { first: `Q_AT(NU8,${whole})`, length: lengthOf(out, whole) };
    case TypeKind.Seq:
      return { first: `Q_AT(${cType(out, type.elem.canon)},${whole})`, length: lengthOf(out, whole) };
    default:
      return { first: cast(`${cType(out, type.elem.canon)}*`, `${whole}.p`), length: `${whole}.len` };
  }
}

function slice(fn: Writer, n: Node, mutable: boolean): Elements {
  const { out } = fn;
  const type = out.types.plain(n.kids[1].type!);
  const { first, length } = elements(fn, n.kids[1], mutable);
  const low = type.kind === TypeKind.Array ? ordinalBounds(out.cx, type)[0] : 0n;
  const [from, to] = operands(fn, n.kids.slice(2)).map((bound) =>
    fn.temp(Types.int, low === 0n ? bound : `${bound}-${integer(low)}`),
  );
  if (length && wants(n, Check.Bounds)) {
    const outside = `${to}-${from}!=-1&&(${to}<${from}||${from}<0||${to}>=${length})`;
    if (type.kind === TypeKind.Array) fn.raiseIf(outside, "raiseIndexError");
    else fn.raiseIf(outside, "raiseIndexError4", from, to, length);
  }
  return {
    first: cast(`${cType(out, skipModifiers(n.type!).elem)}*`, `(${first}+${from})`),
    length: `(${to}-${from}+1)`,
  };
}

function element(fn: Writer, n: Node, mutable: boolean): string {
  const { out } = fn;
  const [whole, index] = n.kids;
  const type = out.types.plain(whole.type!);
  if (type.kind === TypeKind.Tuple) {
    cType(out, type);
    return `${place(fn, whole, mutable)}.Field${index.int}`;
  }
  const { first, length } = elements(fn, whole, mutable);
  const [low, high] = type.kind === TypeKind.Array ? ordinalBounds(out.cx, type) : [0n, -1n];
  const fits = type.kind === TypeKind.Array && isWithin(fn, index, low, high);
  let position = read(fn, index);
  if (length && !fits && wants(n, Check.Bounds)) {
    position = brief(fn, index.type!, position);
    const [from, to] = [integer(low), integer(high)];
    if (low === 0n) fn.check(`Q_IX(${position},${length})`, `${runtime(out, "raiseIndexError2")}(I_,N_-1)`);
    else fn.check(`(I_=${position})<${from}||I_>${to}`, `${runtime(out, "raiseIndexError3")}(I_,${from},${to})`);
  }
  return `${first}[${low === 0n ? position : `(NI)${position}-${integer(low)}`}]`;
}

function isWithin(fn: Writer, index: Node, low: bigint, high: bigint): boolean {
  if (isIntLiteral(index)) return low <= index.int && index.int <= high;
  const { kind } = fn.out.types.plain(index.type!);
  return (
    low === 0n &&
    (kind === TypeKind.Bool ? high >= 1n : (kind === TypeKind.Char || kind === TypeKind.UInt8) && high >= 255n)
  );
}
