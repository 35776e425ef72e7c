// The built-in operations on constant operands. One that would overflow or divide by zero is left to fail when it runs.
import type { Context } from "../../engine/api.ts";
import { isInteger, isUnsigned, skipModifiers } from "../../ir/builtin-types.ts";
import { negated } from "../../ir/float-sign.ts";
import { each, type Magic, type MagicTable, passOver } from "../../ir/magics.ts";
import { isStringLiteral, Node, NodeKind, type Pos } from "../../ir/node.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { constantValue } from "./constant-value.ts";
import { foldConversion } from "./fold-conversion.ts";
import { floatNode, intNode, setMembers, stringNode } from "./literals.ts";
import { enumLayout, ordinalBounds, skipDistinct, underlying } from "./structure.ts";
import { widthOf } from "./widths.ts";

interface Site {
  readonly cx: Context;
  /** The result's type. */
  readonly type: Type;
  readonly pos: Pos;
}

type Fold = (site: Site, args: readonly Node[]) => Node | undefined;
type IntegerOperation = (a: bigint, b: bigint, bits: number) => bigint | undefined;

const truth = ({ type, pos }: Site, holds: boolean): Node => intNode(holds ? 1n : 0n, type, pos);
const count = ({ type, pos }: Site, n: number): Node => intNode(BigInt(n), type, pos);

function integer(overflow: "wraps" | "checked", operation: IntegerOperation): Fold {
  return ({ cx, type, pos }, [a, b = a]) => {
    if (typeof a.value !== "bigint" || typeof b.value !== "bigint") return undefined;
    const shape = underlying(cx, type);
    const bits = widthOf(cx, shape);
    const exact = operation(a.value, b.value, bits);
    if (exact === undefined) return undefined;
    const bounded = skipDistinct(cx, skipModifiers(type));
    if (isUnsigned(bounded)) return intNode(BigInt.asUintN(bits, exact), type, pos);
    if (overflow === "wraps" && isInteger(bounded)) return intNode(BigInt.asIntN(bits, exact), type, pos);
    const [low, high] = ordinalBounds(cx, bounded);
    return exact < low || exact > high ? undefined : intNode(exact, type, pos);
  };
}

function float(operation: (a: number, b: number) => number): Fold {
  return ({ type, pos }, [a, b = a]) => {
    if (typeof a.value !== "number" || typeof b.value !== "number") return undefined;
    return floatNode(operation(a.value, b.value), type, pos);
  };
}

type Scalar = bigint | number | string;

function comparison(holds: (a: Scalar, b: Scalar) => boolean): Fold {
  return (site, [a, b]) =>
    a.value !== undefined && typeof a.value === typeof b.value ? truth(site, holds(a.value, b.value!)) : undefined;
}

function setOperation(keeps: (inA: boolean, inB: boolean) => boolean): Fold {
  return ({ cx, type, pos }, [a, b]) => {
    const { elem } = underlying(cx, type);
    const parts = setMembers(a)
      .combine(setMembers(b), keeps)
      .ranges.map(([low, high]) => {
        const first = intNode(low, elem, pos);
        return low === high ? first : new Node(NodeKind.Range, pos, [first, intNode(high, elem, pos)], elem);
      });
    return new Node(NodeKind.Curly, pos, parts, type);
  };
}

function subset(sizesFit: (a: number, b: number) => boolean): Fold {
  return (site, [a, b]) => {
    const [left, right] = [setMembers(a), setMembers(b)];
    return truth(site, sizesFit(left.size, right.size) && left.isWithin(right));
  };
}

const unsigned = (x: bigint, bits = 64): bigint => BigInt.asUintN(bits, x);
const byteText = (n: Node): string => (isStringLiteral(n) ? n.text : String.fromCharCode(Number(n.int)));
const untilNul = (text: string): string => text.split("\0", 1)[0];

const concatenate: Fold = ({ type, pos }, args) =>
  args.every((arg) => arg.value !== undefined) ? stringNode(args.map(byteText).join(""), type, pos) : undefined;

const length: Fold = (site, [x]) => {
  if (isStringLiteral(x)) return count(site, (x.type?.kind === TypeKind.CString ? untilNul(x.text) : x.text).length);
  return x.kind === NodeKind.Bracket || x.kind === NodeKind.NilLit ? count(site, x.kids.length) : undefined;
};

const enumText: Fold = ({ cx, type, pos }, [x]) => {
  const shape = underlying(cx, x.type!);
  if (shape.kind === TypeKind.Bool) return stringNode(x.int ? "true" : "false", type, pos);
  const value = shape.kind === TypeKind.Enum && enumLayout(cx, shape).values.find(({ ordinal }) => ordinal === x.int);
  return value ? stringNode(value.text, type, pos) : undefined;
};

const bothNil: Fold = (site, args) => (args.every((x) => x.kind === NodeKind.NilLit) ? truth(site, true) : undefined);

/** Several magics share one rule where they differ only in their operands' types. */
const FOLDS: MagicTable<Fold> = {
  ...passOver("types", "constants", "special", "inquiries", "sequences", "memory", "loops", "runtime"),
  ...passOver("compileTime", "proofs", "internal"),
  // These change a variable, make a buffer or compare addresses.
  ...each(["Inc", "Dec", "Incl", "Excl", "AppendStrCh", "AppendStrStr", "SetLengthStr"], undefined),
  ...each(["NewString", "NewStringOfCap", "LePtr", "LtPtr", "EqCString"], undefined),
  ...each(
    ["AddI", "AddU", "Succ"],
    integer("checked", (a, b) => a + b),
  ),
  ...each(
    ["SubI", "SubU", "Pred"],
    integer("checked", (a, b) => a - b),
  ),
  ...each(
    ["MulI", "MulU"],
    integer("checked", (a, b) => a * b),
  ),
  ...each(
    ["DivI", "DivU"],
    integer("checked", (a, b) => (b === 0n ? undefined : a / b)),
  ),
  ...each(
    ["ModI", "ModU"],
    integer("checked", (a, b) => (b === 0n ? undefined : a % b)),
  ),
  ...each(
    ["UnaryMinusI", "UnaryMinusI64"],
    integer("checked", (a) => -a),
  ),
  UnaryPlusI: integer("checked", (a) => a),
  AbsI: integer("checked", (a) => (a < 0n ? -a : a)),
  MinI: integer("checked", (a, b) => (a < b ? a : b)),
  MaxI: integer("checked", (a, b) => (a > b ? a : b)),
  Ord: integer("wraps", (a) => a),
  Chr: ({ cx, type, pos }, [x]) => foldConversion(cx, x, type, pos),
  Not: integer("checked", (a) => 1n - a),
  BitnotI: integer("wraps", (a) => ~a),
  ...each(
    ["BitandI", "And"],
    integer("wraps", (a, b) => a & b),
  ),
  ...each(
    ["BitorI", "Or"],
    integer("wraps", (a, b) => a | b),
  ),
  ...each(
    ["BitxorI", "Xor"],
    integer("wraps", (a, b) => a ^ b),
  ),
  ShlI: integer("wraps", (a, b) => a << (b & 63n)),
  ShrI: integer("wraps", (a, b, bits) => unsigned(a, bits) >> (b & 63n)),
  AshrI: integer("wraps", (a, b) => a >> (b & 63n)),
  AddF64: float((a, b) => a + b),
  SubF64: float((a, b) => a - b),
  MulF64: float((a, b) => a * b),
  DivF64: float((a, b) => a / b),
  UnaryMinusF64: float(negated),
  UnaryPlusF64: float((a) => a),
  ...each(
    ["EqI", "EqB", "EqCh", "EqEnum", "EqF64", "EqStr"],
    comparison((a, b) => a === b),
  ),
  ...each(
    ["LeI", "LeB", "LeCh", "LeEnum", "LeF64", "LeStr"],
    comparison((a, b) => a <= b),
  ),
  ...each(
    ["LtI", "LtB", "LtCh", "LtEnum", "LtF64", "LtStr"],
    comparison((a, b) => a < b),
  ),
  LeU: comparison((a, b) => unsigned(a as bigint) <= unsigned(b as bigint)),
  LtU: comparison((a, b) => unsigned(a as bigint) < unsigned(b as bigint)),
  ...each(["IsNil", "EqRef", "EqProc"], bothNil),
  ...each(["ConStrStr", "CharToStr", "StrToStr"], concatenate),
  CStrToStr: ({ type, pos }, [x]) => (isStringLiteral(x) ? stringNode(untilNul(x.text), type, pos) : undefined),
  ...each(["EnumToStr", "BoolToStr"], enumText),
  ...each(["LengthStr", "LengthSeq", "LengthArray", "LengthOpenArray"], length),
  Card: (site, [x]) => count(site, setMembers(x).size),
  InSet: (site, [set, x]) => truth(site, setMembers(set).has(x.int)),
  PlusSet: setOperation((a, b) => a || b),
  MulSet: setOperation((a, b) => a && b),
  MinusSet: setOperation((a, b) => a && !b),
  XorSet: setOperation((a, b) => a !== b),
  EqSet: subset((a, b) => a === b),
  LeSet: subset((a, b) => a <= b),
  LtSet: subset((a, b) => a < b),
};

/** `args` are the checked arguments; the result is `undefined` unless all of them are constant. */
export function foldMagic(cx: Context, magic: Magic, args: readonly Node[], type: Type, pos: Pos): Node | undefined {
  const fold = FOLDS[magic];
  if (!fold || args.length === 0) return undefined;
  const values: Node[] = [];
  for (const arg of args) {
    const value = constantValue(cx, arg);
    if (!value) return undefined;
    values.push(value);
  }
  return fold({ cx, type, pos }, values);
}
