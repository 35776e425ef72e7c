// Makes the values of the lowered IR, and tells their shapes apart.
import { compound, Types } from "../../../ir/builtin-types.ts";
import { hasParts } from "../../../ir/lowered/types.ts";
import {
  type BinaryOperator,
  type FieldValue,
  operandsOf,
  type Ranges,
  type UnaryOperator,
  type Value,
  wholeOf,
} from "../../../ir/lowered/values.ts";
import type { Sym } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";

export const integerValue = (value: bigint, type: Type = Types.int): Value => ({ kind: "integer", type, value });
export const floatValue = (value: number, type: Type): Value => ({ kind: "float", type, value });
export const textValue = (value: string, type: Type = Types.string): Value => ({ kind: "text", type, value });
export const zeroOf = (type: Type): Value => ({ kind: "zero", type });

export function unary(operator: UnaryOperator, type: Type, operand: Value): Value {
  return { kind: "unary", type, operator, operand };
}

export function binary(operator: BinaryOperator, type: Type, left: Value, right: Value): Value {
  return { kind: "binary", type, operator, left, right };
}

/** An operation that gives a truth value. */
export const test = (operator: BinaryOperator, left: Value, right: Value): Value =>
  binary(operator, Types.bool, left, right);

export const negation = (value: Value): Value =>
  value.kind === "unary" && value.operator === "not" ? value.operand : unary("not", Types.bool, value);

export const anyOf = (tests: readonly Value[]): Value =>
  tests.length === 0 ? integerValue(0n, Types.bool) : tests.reduce((left, right) => test("or", left, right));

export const allOf = (tests: readonly Value[]): Value => tests.reduce((left, right) => test("and", left, right));

export const isNil = (value: Value): Value => unary("isNil", Types.bool, value);
export const tagOf = (object: Value): Value => unary("tagOf", Types.pointer, object);
export const inRanges = (operand: Value, ranges: Ranges): Value => ({
  kind: "inRanges",
  type: Types.bool,
  operand,
  ranges,
});

export function isInstanceOf(object: Value, ancestor: Type): Value {
  return { kind: "isInstance", type: Types.bool, object, ancestor };
}

export function addressOf(place: Value, type: Type = compound(TypeKind.Var, place.type)): Value {
  return { kind: "address", type, place };
}

export const targetOf = (pointer: Value, type: Type): Value => ({ kind: "target", type, pointer });
export const retyped = (place: Value, type: Type): Value =>
  place.type === type ? place : { kind: "retyped", type, place };
export const partOf = (tuple: Value, index: number, type: Type): Value => ({ kind: "part", type, tuple, index });

export function elementOf(container: Value, offset: Value, type: Type): Value {
  return { kind: "element", type, container, offset };
}

export function fieldOf(object: Value, owner: Type, { type, name, external }: Sym): FieldValue {
  return { kind: "field", type, object, owner, name, externalName: external?.name };
}

export function isConstantValue({ kind }: Value): boolean {
  switch (kind) {
    case "integer":
    case "float":
    case "text":
    case "zero":
    case "literal":
    case "constant":
    case "routine":
    case "sourceLine":
    case "typeProperty":
      return true;
    default:
      return false;
  }
}

/** Whether the value has an address. */
export function isStored(value: Value): boolean {
  switch (value.kind) {
    case "local":
    case "global":
    case "target":
    case "element":
    case "constant":
      return true;
    case "literal":
      return hasParts(value.type);
    case "field":
    case "part":
    case "retyped":
      return isStored(wholeOf(value)!);
    default:
      return false;
  }
}

/** Whether naming the value twice costs next to nothing. */
export function isBrief(value: Value): boolean {
  if (value.kind === "field" || value.kind === "part") return isBrief(wholeOf(value)!);
  if (value.kind === "target") return value.pointer.kind === "local";
  return value.kind === "local" || value.kind === "global" || isConstantValue(value);
}

function ownPart(value: Value): unknown {
  switch (value.kind) {
    case "local":
      return value.id;
    case "global":
    case "constant":
      return value.sym.key;
    case "field":
      return value.name;
    case "part":
      return value.index;
    case "integer":
      return value.value;
    case "unary":
    case "binary":
      return value.operator;
    case "element":
    case "target":
    case "retyped":
      return value.kind;
    default:
      return value;
  }
}

/** True only if the two are the same computation. */
export function isSameValue(a: Value, b: Value): boolean {
  if (a.kind !== b.kind || a.type !== b.type || ownPart(a) !== ownPart(b)) return false;
  if (a.kind === "field" && a.owner !== (b as FieldValue).owner) return false;
  const others = operandsOf(b);
  return operandsOf(a).every((operand, index) => isSameValue(operand, others[index]));
}
