// Literals as source text.
import { isFloatLiteral, type Node, NodeFlag, NodeKind } from "../../../ir/node.ts";
import { floatToString } from "../../types/float-text.ts";

/** Each kind's suffix, and the bytes that it shows in another base than ten. */
const NUMBERS: ReadonlyMap<NodeKind, readonly [string, number]> = new Map([
  [NodeKind.IntLit, ["", 4]],
  [NodeKind.Int8Lit, ["'i8", 1]],
  [NodeKind.Int16Lit, ["'i16", 2]],
  [NodeKind.Int32Lit, ["'i32", 4]],
  [NodeKind.Int64Lit, ["'i64", 8]],
  [NodeKind.UIntLit, ["'u", 4]],
  [NodeKind.UInt8Lit, ["'u8", 1]],
  [NodeKind.UInt16Lit, ["'u16", 2]],
  [NodeKind.UInt32Lit, ["'u32", 4]],
  [NodeKind.UInt64Lit, ["'u64", 8]],
  [NodeKind.FloatLit, ["", 8]],
  [NodeKind.Float32Lit, ["'f32", 4]],
  [NodeKind.Float64Lit, ["'f64", 8]],
  [NodeKind.Float128Lit, ["'f128", 8]],
]);

const BASES = [
  { flag: NodeFlag.Base2, prefix: "0b", radix: 2, digitsPerByte: 8 },
  { flag: NodeFlag.Base8, prefix: "0o", radix: 8, digitsPerByte: 3 },
  { flag: NodeFlag.Base16, prefix: "0x", radix: 16, digitsPerByte: 2 },
];

const ESCAPES: Readonly<Partial<Record<string, string>>> = {
  "\x07": "\\a",
  "\b": "\\b",
  "\t": "\\t",
  "\n": "\\n",
  "\v": "\\v",
  "\f": "\\f",
  "\r": "\\r",
  "\x1b": "\\e",
  "\\": "\\\\",
  "'": "\\'",
  '"': '\\"',
};

function escape(character: string): string {
  const code = character.charCodeAt(0);
  return (
    ESCAPES[character] ??
    (code >= 32 && code < 127 ? character : `\\x${code.toString(16).toUpperCase().padStart(2, "0")}`)
  );
}

function floatBits(value: number, bytes: number): bigint {
  const view = new DataView(new ArrayBuffer(8));
  if (bytes === 4) view.setFloat32(4, value);
  else view.setFloat64(0, value);
  return view.getBigUint64(0);
}

/** `name` stands in for the digits of an enum or bool value. */
export function numberText(n: Node, name?: string): string {
  const [suffix, bytes] = NUMBERS.get(n.kind) ?? ["", 8];
  if (name !== undefined) return name + suffix;
  const base = BASES.find(({ flag }) => n.flags & flag);
  if (!base) return (isFloatLiteral(n) ? floatToString(n.float, false) : String(n.int)) + suffix;
  const bits = BigInt.asUintN(bytes * 8, isFloatLiteral(n) ? floatBits(n.float, bytes) : n.int);
  return (
    base.prefix +
    bits
      .toString(base.radix)
      .toUpperCase()
      .padStart(bytes * base.digitsPerByte, "0") +
    suffix
  );
}

export const characterText = (code: bigint): string => `'${escape(String.fromCharCode(Number(code)))}'`;

/** Bytes beyond ASCII stay as they are, so that UTF-8 remains legible. */
export const stringText = (text: string): string => `"${text.replace(/[^ !#-&(-[\]-~\x80-\uffff]/g, escape)}"`;

export const rawStringText = (text: string): string => `"${text.replaceAll('"', '""')}"`;
