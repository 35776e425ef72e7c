// Numeric literals: bases, suffixes and ranges.
import type { Message } from "../../../ir/messages/catalogue.ts";
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { NodeFlag, NodeKind } from "../../../ir/node.ts";
import { unicodeOperatorLength } from "../operators.ts";
import { Char, digitValue, isDigit, isLetter, isLetterOrDigit } from "./characters.ts";
import type { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";

interface Format {
  readonly kind: NodeKind;
  readonly bits: number;
  readonly family: "signed" | "unsigned" | "float";
}

const INT: Format = { kind: NodeKind.IntLit, bits: 64, family: "signed" };
const FLOAT: Format = { kind: NodeKind.FloatLit, bits: 64, family: "float" };

const SUFFIXES = new Map<string, Format>([
  ["i8", { kind: NodeKind.Int8Lit, bits: 8, family: "signed" }],
  ["i16", { kind: NodeKind.Int16Lit, bits: 16, family: "signed" }],
  ["i32", { kind: NodeKind.Int32Lit, bits: 32, family: "signed" }],
  ["i64", { kind: NodeKind.Int64Lit, bits: 64, family: "signed" }],
  ["u", { kind: NodeKind.UIntLit, bits: 64, family: "unsigned" }],
  ["u8", { kind: NodeKind.UInt8Lit, bits: 8, family: "unsigned" }],
  ["u16", { kind: NodeKind.UInt16Lit, bits: 16, family: "unsigned" }],
  ["u32", { kind: NodeKind.UInt32Lit, bits: 32, family: "unsigned" }],
  ["u64", { kind: NodeKind.UInt64Lit, bits: 64, family: "unsigned" }],
  ["f", { kind: NodeKind.Float32Lit, bits: 32, family: "float" }],
  ["f32", { kind: NodeKind.Float32Lit, bits: 32, family: "float" }],
  ["d", { kind: NodeKind.Float64Lit, bits: 64, family: "float" }],
  ["f64", { kind: NodeKind.Float64Lit, bits: 64, family: "float" }],
  ["f128", { kind: NodeKind.Float128Lit, bits: 64, family: "float" }],
]);

interface Base {
  readonly radix: number;
  readonly prefix: string;
  readonly flag: NodeFlag;
}

const HEX: Base = { radix: 16, prefix: "0x", flag: NodeFlag.Base16 };
const OCTAL: Base = { radix: 8, prefix: "0o", flag: NodeFlag.Base8 };
const BINARY: Base = { radix: 2, prefix: "0b", flag: NodeFlag.Base2 };
const BASES: Readonly<Partial<Record<string, Base>>> = {
  x: HEX,
  X: HEX,
  o: OCTAL,
  O: OCTAL,
  c: OCTAL,
  C: OCTAL,
  b: BINARY,
  B: BINARY,
};

const SMALL_INTEGERS = Array.from({ length: 256 }, (_, value) => BigInt(value));

/** Complains about the whole run of characters that the author meant as a number. */
function reject(s: Scanner, describe: (spelling: string) => Message<"error">): void {
  const spelling = /^-?(?:[eE][+-]|[\w.'])*/.exec(s.source.slice(s.start, s.findLineEnd(s.start)))?.[0] ?? "";
  s.complain(describe(spelling), s.start);
}

function readDigits(s: Scanner, radix: number): string {
  const source = s.source;
  let digits = "";
  for (;;) {
    const first = s.offset;
    while (digitValue(source.charCodeAt(s.offset)) < radix) s.offset++;
    digits += source.slice(first, s.offset);
    if (digits === "" || source.charCodeAt(s.offset) !== Char.Underscore) return digits;
    if (digitValue(source.charCodeAt(++s.offset)) >= radix) {
      s.complain(SyntaxErrors.Syntax.underscoreInNumber(), s.start);
    }
  }
}

function readFractionAndExponent(s: Scanner): string {
  const source = s.source;
  let text = "";
  if (source.charCodeAt(s.offset) === Char.Dot && isDigit(source.charCodeAt(s.offset + 1))) {
    s.offset++;
    text = `.${readDigits(s, 10)}`;
  }
  if (source[s.offset] !== "e" && source[s.offset] !== "E") return text;
  const marker = source[s.offset];
  const next = source[++s.offset];
  const sign = next === "+" || next === "-" ? source[s.offset++] : "";
  const exponent = readDigits(s, 10);
  if (exponent === "") reject(s, SyntaxErrors.Syntax.invalidNumber);
  return `${text}${marker}${sign}${exponent}`;
}

/** The suffix with its apostrophe, if it has one. */
function readSuffix(s: Scanner): string {
  const source = s.source;
  const first = s.offset;
  if (source.charCodeAt(first) === Char.Apostrophe) {
    if (!isLetter(source.charCodeAt(++s.offset))) reject(s, SyntaxErrors.Syntax.invalidSuffix);
  } else if (!"fFdDiIuU".includes(source[first])) return "";
  while (isLetterOrDigit(source.charCodeAt(s.offset)) || source.charCodeAt(s.offset) === Char.Underscore) s.offset++;
  return source.slice(first, s.offset);
}

/** Other bases than ten give a bit pattern, which need only fit the width. */
function fromBitPattern(s: Scanner, pattern: bigint, negative: boolean, format: Format): bigint | number {
  if (format.family === "float") {
    const view = new DataView(new ArrayBuffer(8));
    view.setBigUint64(0, BigInt.asUintN(64, pattern));
    const value = format.bits === 32 ? view.getFloat32(4) : view.getFloat64(0);
    return negative ? -value : value;
  }
  if (BigInt.asUintN(64, pattern) >> BigInt(format.bits) !== 0n) reject(s, SyntaxErrors.Syntax.invalidNumber);
  if (format.family === "unsigned") return BigInt.asUintN(format.bits, pattern);
  const value = BigInt.asIntN(format.bits, pattern);
  return negative ? BigInt.asIntN(64, -value) : value;
}

function fromDecimal(s: Scanner, text: string, format: Format): bigint | number {
  if (format.family === "float") return Number(text);
  const value = BigInt(text);
  const wrapped = format.family === "signed" ? BigInt.asIntN(format.bits, value) : BigInt.asUintN(format.bits, value);
  if (wrapped !== value) reject(s, SyntaxErrors.Syntax.numberOutOfRange);
  return value;
}

function scanAnyNumber(s: Scanner): Token {
  const source = s.source;
  const sign = source.charCodeAt(s.start) === Char.Minus ? "-" : "";
  s.offset = s.start + sign.length;
  const base = source.charCodeAt(s.offset) === Char.Zero ? BASES[source[s.offset + 1]] : undefined;
  if (base) s.offset += 2;
  if (base && source[s.offset - 1] === "O") {
    reject(s, SyntaxErrors.Syntax.octalPrefix);
  }

  const digits = readDigits(s, base?.radix ?? 10);
  if (digits === "") reject(s, SyntaxErrors.Syntax.invalidNumber);
  const fraction = base ? "" : readFractionAndExponent(s);
  const suffix = readSuffix(s);
  const hasApostrophe = suffix.startsWith("'");
  const format =
    suffix === "" ? (fraction === "" ? INT : FLOAT) : SUFFIXES.get(suffix.slice(hasApostrophe ? 1 : 0).toLowerCase());
  if (!format) {
    if (!hasApostrophe) reject(s, SyntaxErrors.Syntax.invalidSuffix);
    s.literal = source.slice(s.start, s.offset - suffix.length);
    s.text = suffix;
    return Token.CustomNumber;
  }
  const next = source.charCodeAt(s.offset);
  if (digitValue(next) < 16 || (next === Char.Dot && isDigit(source.charCodeAt(s.offset + 1))))
    reject(s, SyntaxErrors.Syntax.invalidNumber);
  if ((fraction !== "" && format.family !== "float") || (sign !== "" && format.family === "unsigned"))
    reject(s, SyntaxErrors.Syntax.invalidNumber);
  if (s.complaint) return Token.Invalid;
  const value = base
    ? fromBitPattern(s, BigInt(base.prefix + digits), sign !== "", format)
    : fromDecimal(s, sign + digits + fraction, format);
  const isWide = format === INT && BigInt.asIntN(32, value as bigint) !== value;
  s.setLiteral(isWide ? NodeKind.Int64Lit : format.kind, value, s.offset);
  s.literalBase = base?.flag ?? NodeFlag.None;
  if ((isLetter(next) || next === Char.Underscore) && unicodeOperatorLength(source, s.offset) === 0) {
    s.complain(SyntaxErrors.Syntax.nameAfterNumber(), s.offset);
  }
  return Token.Literal;
}

/** Most numbers are a few decimal digits and nothing more, and take the short way. */
export function scanNumber(s: Scanner): Token {
  const source = s.source;
  let end = s.start;
  let value = 0;
  let code = source.charCodeAt(end);
  for (; code >= Char.Zero && code <= Char.Nine; code = source.charCodeAt(++end)) value = value * 10 + code - Char.Zero;
  const goesOn = isLetter(code) || code === Char.Underscore || code === Char.Dot || code === Char.Apostrophe;
  if (goesOn || end === s.start || value >= SMALL_INTEGERS.length) return scanAnyNumber(s);
  return s.setLiteral(NodeKind.IntLit, SMALL_INTEGERS[value], end);
}
