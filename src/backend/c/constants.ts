// Constants as C initializers, and the values that a type starts with.
import { isFloat, isInteger, isOpenArray, isUnsigned } from "../../ir/builtin-types.ts";
import { notImplemented } from "../../ir/diagnostic.ts";
import type { Emitted } from "../../ir/emitted.ts";
import { isSignSet } from "../../ir/float-sign.ts";
import { branchFor, type Member } from "../../ir/layout.ts";
import { hasStorage, isClosure, isImported, isReference } from "../../ir/lowered/types.ts";
import { constantOrdinal } from "../../ir/lowered/values.ts";
import { isFloatLiteral, isIntLiteral, isStringLiteral, type Node, NodeKind } from "../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { resolveRoutine } from "../../queries/lower/callees.ts";
import { setSize } from "../../queries/lower/conventions.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import { placeLiteral } from "../../queries/types/source-line.ts";
import { enumLayout, ordinalBounds, ordinalCount } from "../../queries/types/structure.ts";
import { widthOf } from "../../queries/types/widths.ts";
import { homeOfType } from "../homes.ts";
import { routineName, runtime } from "./callees.ts";
import { store, uncount } from "./collector.ts";
import { defaultObject } from "./cpp/classes.ts";
import { converted, convertedTo, isClass } from "./cpp/dialect.ts";
import { cppObject, cppRepeated, type GivenField } from "./cpp/initializers.ts";
import { memberPath } from "./fields.ts";
import { cast, entityName, fieldName, type Lvalue, quote, symbolId } from "./names.ts";
import type { Output } from "./output.ts";
import { typeInfo } from "./type-info.ts";
import { cType, isAggregate } from "./types.ts";

/** A literal that C takes as `int` if it fits, unless it is to have more `bits` or to be `unsigned`. */
export function integer(value: bigint, bits = 0, unsigned = false): string {
  if (value === -(1n << 63n)) return "(-9223372036854775807LL-1)";
  if (unsigned) value = BigInt.asUintN(bits, value);
  const isUnsignedInC = (unsigned && bits >= 32) || value >= 1n << 63n;
  const wide = bits === 64 || (!isUnsignedInC && (value >= 1n << 31n || value <= -(1n << 31n)));
  const text = `${value}${isUnsignedInC ? "U" : ""}${wide ? "LL" : ""}`;
  return value < 0n ? `(${text})` : text;
}

export function float(value: number, type: Type): string {
  const single = type.kind === TypeKind.Float32;
  if (Number.isNaN(value)) return `(${isSignSet(value) ? "-" : ""}__builtin_nan${single ? "f" : ""}(""))`;
  if (single) value = Math.fround(value);
  const size = Math.abs(value);
  if (size === Infinity) return `(${value < 0 ? "-" : ""}__builtin_inf${single ? "f" : ""}())`;
  const digits = size.toExponential() + (single ? "f" : "");
  return value < 0 || Object.is(value, -0) ? `(-${digits})` : digits;
}

export const stringPayload = (out: Output, text: string): string =>
  out.literal(`"${text}`, (name) => `Q_LIT(${name},${quote(text)})`);
/** A constant is half the work for the C compiler that a compound literal is. */
export function stringValue(out: Output, text: string): string {
  if (text === "") return "((NS){0})";
  const payload = stringPayload(out, text);
  return out.collected ? `Q_STR(${payload})` : out.literal(`'${payload}`, (name) => `Q_STR(${name},${payload})`);
}

export function integerOfType(out: Output, value: bigint, declared: Type): string {
  const type = out.types.plain(declared);
  const isPointer = type.kind === TypeKind.Pointer || type.kind === TypeKind.Ptr || type.kind === TypeKind.Proc;
  if (isPointer) return `((void*)${integer(value)})`;
  return isInteger(type) ? integer(value, widthOf(out.cx, type), isUnsigned(type)) : integer(value);
}

const partValue = (n: Node): Node => (n.kind === NodeKind.ExprColonExpr ? n.labelledValue : n);

/** The initializer for constant `n`, typed or lowered, as a value of `declared`. */
export const initializer = (out: Output, n: Node, declared: Type): string =>
  converted(out, declared, plainInitializer(out, n, declared));

function plainInitializer(out: Output, n: Node, declared: Type): string {
  const type = out.types.plain(declared);
  if (n.sym?.value && !isRoutineKind(n.sym.kind)) return initializer(out, n.sym.value, declared);
  if (isIntLiteral(n) || isFloatLiteral(n)) {
    return isFloat(type) ? float(Number(n.value), type) : integerOfType(out, BigInt(n.value!), type);
  }
  if (isStringLiteral(n)) {
    if (type.kind === TypeKind.CString) return quote(n.text);
    if (isOpenArray(type)) return `{(void*)${quote(n.text)},${n.text.length}}`;
    return n.text ? `Q_REFER(${stringPayload(out, n.text)},${n.text.length})` : zeroInitializer(out, type);
  }
  switch (n.kind) {
    case NodeKind.NilLit:
    case NodeKind.Empty:
      return zeroInitializer(out, type);
    case NodeKind.Lambda:
    case NodeKind.Sym: {
      const routine = n.sym ?? n.name.sym!;
      if (!isRoutineKind(routine.kind) || routine.kind === SymKind.Iterator) break;
      const name = routineName(out, resolveRoutine(out.types, routine, n.pos));
      return isClosure(type) ? `{${convertedTo(out, "void*", name)}}` : name;
    }
    case NodeKind.Curly:
      return setInitializer(out, n.kids, type);
    case NodeKind.Bracket:
      return elementsInitializer(out, n, type);
    case NodeKind.Par:
    case NodeKind.TupleConstr:
      return `{${n.kids.flatMap((kid, i) => (hasStorage(type.kids[i]) ? [initializer(out, partValue(kid), type.kids[i])] : [])).join()}}`;
    case NodeKind.ObjConstr:
      if (type.kind !== TypeKind.Object) break;
      return objectInitializer(out, n, type);
    case NodeKind.HiddenStdConv:
    case NodeKind.HiddenSubConv:
    case NodeKind.Conv:
      return initializer(out, n.last, declared);
  }
  return notImplemented(n.pos, `a constant ${NodeKind[n.kind]} of this type at run time`);
}

function elementsInitializer(out: Output, n: Node, type: Type): string {
  if (n.kids.length === 0) return zeroInitializer(out, type);
  const elements = n.kids.map((kid) => initializer(out, partValue(kid), type.elem)).join();
  if (type.kind === TypeKind.Array) return `{{${elements}}}`;
  const [elem, count] = [cType(out, type.elem.canon), n.kids.length];
  const payload = out.literal(`${elem}[${elements}`, (name) => `Q_ITEMS(${name},${elem},${count},${elements})`);
  return isOpenArray(type) ? `{(void*)${payload}.data,${count}}` : `Q_REFER(${payload},${count})`;
}

export function setInitializer(out: Output, elements: readonly Node[], set: Type): string {
  const size = setSize(out.types, set);
  const first = elements.length > 0 ? ordinalBounds(out.cx, set.elem)[0] : 0n;
  let bits = 0n;
  for (const element of elements) {
    const [low, high] =
      element.kind === NodeKind.Range
        ? element.kids.map(constantOrdinal)
        : [constantOrdinal(element), constantOrdinal(element)];
    if (low <= high) bits |= ((1n << (high - low + 1n)) - 1n) << (low - first);
  }
  if (size <= 8) return `${bits}${size === 8 ? "ULL" : "U"}`;
  const bytes: bigint[] = [];
  for (; bits > 0n; bits >>= 8n) bytes.push(bits & 255n);
  return `{{${bytes.join()}}}`;
}

function objectInitializer(out: Output, n: Node, type: Type): string {
  const given = new Map<string, Node>();
  for (const field of n.kids)
    if (field.kind === NodeKind.ExprColonExpr) given.set(field.label.sym!.name, field.labelledValue);
  return (
    objectOf(out, type, (field) => given.get(field.name), false) ??
    (isClass(out, type) ? defaultObject(out, type) : "{}")
  );
}

/** Designates the header, and the fields of the active branches that are not zero. */
function objectOf(
  out: Output,
  type: Type,
  valueOf: (field: Sym) => Node | undefined,
  defaults: boolean,
): string | undefined {
  const lineage = out.types.lineage(type);
  const fields: GivenField[] = [];
  // The constructors of a class set its headers.
  const isConstructed = isClass(out, type);
  if (!isConstructed && out.types.hasHeader(type))
    fields.push({
      owner: lineage[0],
      path: memberPath(out, type, lineage[0]),
      name: "m_type",
      text: `&${typeInfo(out, type)}`,
    });
  const add = (owner: Type, members: readonly Member[], isInBranch: boolean): void => {
    for (const member of members) {
      const { field } = member;
      if (!hasStorage(field.type)) continue;
      const value = valueOf(field);
      const text = value ? initializer(out, value, field.type) : startingValue(out, field.type, defaults);
      const name = fieldName(field, isImported(owner));
      if (text) fields.push({ owner, path: memberPath(out, type, owner), name, text, isInBranch });
      if (member.kind === "variant")
        add(owner, branchFor(member, value ? constantOrdinal(value) : 0n)?.members ?? [], true);
    }
  };
  for (const owner of lineage) add(owner, out.types.layout(owner).members, false);
  if (fields.length === 0) return undefined;
  return out.cpp
    ? cppObject(out, type, fields)
    : `{${fields.map(({ path, name, text }) => `${path}.${name}=${text}`).join()}}`;
}

/** The initializer of a fresh value, or `undefined` if it is all zeroes. `defaults` applies the fields' own. */
export function startingValue(out: Output, declared: Type, defaults: boolean): string | undefined {
  if (isReference(declared) || (!defaults && (!out.types.has(declared, Trait.Header) || isClass(out, declared))))
    return undefined;
  if (declared.kind === TypeKind.Range && typeof declared.low === "bigint")
    return declared.low > 0n || (declared.high as bigint) < 0n ? integer(declared.low) : undefined;
  const type = out.types.plain(declared);
  if (type.kind === TypeKind.Object)
    return objectOf(out, type, (field) => (defaults ? field.value : undefined), defaults);
  if (type.kind === TypeKind.Tuple) {
    const parts = type.kids.flatMap((kid, i) => {
      const written = defaults && declared.kind === TypeKind.Tuple ? declared.node?.kids[i] : undefined;
      const value = written?.type ? initializer(out, written, kid) : startingValue(out, kid, defaults);
      return value ? [`.Field${i}=${value}`] : [];
    });
    return parts.length > 0 ? `{${parts.join()}}` : undefined;
  }
  const count = type.kind === TypeKind.Array ? ordinalCount(out.cx, type) : 0n;
  const element = count > 0n ? startingValue(out, type.elem, defaults) : undefined;
  return element && (out.cpp ? cppRepeated(out, type, element) : `{{[0 ... ${count - 1n}]=${element}}}`);
}

export function zeroInitializer(out: Output, type: Type): string {
  if (!isAggregate(out, type)) return converted(out, type, "0");
  if (isClass(out, type)) return defaultObject(out, type);
  return startingValue(out, type, false) ?? (isImported(out.types.plain(type)) && !out.cpp ? "{0}" : "{}");
}

/** A statement that gives `place` the zero of its type. */
export function clear(out: Output, type: Type, place: Lvalue): string {
  const before = uncount(out, type, place);
  if (isClass(out, type)) return store(out, type, place, defaultObject(out, type));
  if (!isAggregate(out, type)) return before + store(out, type, { ...place, isOnStack: true }, "0");
  const [headers, c] = [startingValue(out, type, false), cType(out, type)];
  return before + (headers ? `${place.text}=(${c})${headers};` : `Q_ZERO(${place.text});`);
}

/** An expression for a constant: a literal, or the name of a copy in this unit. */
export function constantValue(out: Output, n: Node): string {
  const [text, c] = [initializer(out, n, n.type!), cType(out, n.type!)];
  if (!isAggregate(out, n.type!)) return n.kind === NodeKind.Bracket ? cast(c, text) : text;
  if (isClass(out, n.type!)) return `((${c})${text})`;
  return text === "{}" ? `((${c}){})` : out.literal(`${c}=${text}`, (name) => `static const ${c} ${name}=${text};`);
}

/** A named constant is stored once for the whole program. */
export const constantPlace = (out: Output, sym: Sym): string => out.need(symbolId(sym), { kind: "constant", sym });

export function defineConstant(out: Output, id: string, sym: Sym): Emitted {
  const value = placeLiteral(out.cx, sym.value!) ?? sym.value!;
  const definition = `${cType(out, sym.type)} const ${id}=${initializer(out, value, sym.type)};\n`;
  return out.define(id, sym.module, out.linkage + definition);
}

/** The function that gives the names of an enum's values. */
export const enumText = (out: Output, { decl, canon }: Type): string =>
  out.need(entityName(`text_${decl!.name}`, canon.id), { kind: "enumText", type: canon });

export function defineEnumText(out: Output, id: string, type: Type): Emitted {
  const owned = (text: string): string => (out.collected ? `(NS)${runtime(out, "copyString")}((void*)${text})` : text);
  const cases = enumLayout(out.cx, type).values.map(
    ({ ordinal, text }) => `case ${integer(ordinal)}:return ${owned(stringValue(out, text))};\n`,
  );
  const definition = `NS ${id}(NI64 e){switch(e){\n${cases.join("")}}return(NS){0};}\n`;
  return out.define(id, homeOfType(out.settings, type), out.linkage + definition);
}
