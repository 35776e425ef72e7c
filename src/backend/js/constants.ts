// Constants as JavaScript expressions. Each gives a new value whenever it is evaluated.
import { notImplemented } from "../../ir/diagnostic.ts";
import { isSignSet } from "../../ir/float-sign.ts";
import { hasStorage } from "../../ir/lowered/types.ts";
import { joinedRanges } from "../../ir/lowered/values.ts";
import { isFloatLiteral, isIntLiteral, isStringLiteral, type Node, NodeKind } from "../../ir/node.ts";
import { isRoutineKind, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { resolveRoutine } from "../../queries/lower/callees.ts";
import { labelRanges } from "../../queries/lower/translate/statements.ts";
import { Form, formOf, isImportedBigInt, type Slot, typedArrayOf } from "./forms.ts";
import { bare, type Js, loose, quoteText, quoteUnits } from "./names.ts";
import type { Output } from "./output.ts";
import { recordLiteral, zero } from "./type-operations.ts";

/** V8 makes a longer string faster from a list of numbers too, but that takes four times the text. */
const LONGEST_LISTED = 16;

const signed = (text: string): Js => (text.startsWith("-") ? loose(text) : text);

export function floatLiteral(out: Output, value: number, type: Type): Js {
  if (Number.isNaN(value)) return signed(isSignSet(value) ? "-NaN" : "NaN");
  const rounded = out.types.plain(type).kind === TypeKind.Float32 ? Math.fround(value) : value;
  return signed(Object.is(rounded, -0) ? "-0" : `${rounded}`);
}

export function integerLiteral(out: Output, value: bigint, type: Type): Js {
  const [form, plain] = [formOf(out, type), out.types.plain(type)];
  if (form === Form.Bool) return value === 0n ? "false" : "true";
  if (form === Form.Float) return floatLiteral(out, Number(value), type);
  if (form === Form.Fat) return `[${value === 0n ? "null" : value},0]`;
  if (plain.kind === TypeKind.UInt64) value = BigInt.asUintN(64, value);
  return signed(`${value}${form === Form.Big || isImportedBigInt(plain) ? "n" : ""}`);
}

export function stringLiteral(out: Output, bytes: string): string {
  if (bytes.length > LONGEST_LISTED) return out.runtime("makeNimstrLit", quoteUnits(bytes));
  return `[${Array.from(bytes, (char) => char.charCodeAt(0)).join()}]`;
}

export const textLiteral = (out: Output, bytes: string, type: Type): string =>
  out.types.plain(type).kind === TypeKind.CString ? quoteText(bytes) : stringLiteral(out, bytes);

/** An array, sequence or open array. */
export function listLiteral(out: Output, type: Type, elements: readonly string[]): string {
  const typed = type.kind === TypeKind.Array && typedArrayOf(out, type.elem);
  return typed ? `new ${typed}([${elements.join()}])` : `[${elements.join()}]`;
}

const partValue = (n: Node): Node => (n.kind === NodeKind.ExprColonExpr ? n.labelledValue : n);

function setLiteral(out: Output, n: Node): string {
  const members = joinedRanges(labelRanges(n)).map(([low, high]) => (low === high ? `${low}` : `[${low},${high}]`));
  return members.length === 0 ? "({})" : out.runtime("setConstr", ...members);
}

function objectLiteral(out: Output, n: Node, type: Type): string {
  const given = n.kids.filter(({ kind }) => kind === NodeKind.ExprColonExpr);
  const valueOf = ({ field, type: own }: Slot): string => {
    const named = given.filter(({ label }) => label.sym!.name === field!.name);
    const found = named.find(({ label }) => label.sym!.owner === field!.owner) ?? named.at(0);
    return found ? constant(out, found.labelledValue, own) : zero(out, own);
  };
  return `(${recordLiteral(out, type, valueOf)})`;
}

/** The constant `n`, typed or lowered, as a value of `declared`. */
export function constant(out: Output, n: Node, declared: Type): string {
  const type = out.types.plain(declared);
  if (n.sym?.value && !isRoutineKind(n.sym.kind)) return constant(out, n.sym.value, declared);
  if (isFloatLiteral(n)) return bare(floatLiteral(out, Number(n.value), type));
  if (isIntLiteral(n)) return bare(integerLiteral(out, n.int, type));
  if (isStringLiteral(n)) return textLiteral(out, n.text, type);
  switch (n.kind) {
    case NodeKind.NilLit:
    case NodeKind.Empty:
      return zero(out, type);
    case NodeKind.Lambda:
    case NodeKind.Sym: {
      const routine = n.sym ?? n.name.sym!;
      if (!isRoutineKind(routine.kind) || routine.kind === SymKind.Iterator) break;
      return out.routine(resolveRoutine(out.types, routine, n.pos));
    }
    case NodeKind.Curly:
      return setLiteral(out, n);
    case NodeKind.Bracket:
      return listLiteral(
        out,
        type,
        n.kids.map((kid) => constant(out, partValue(kid), type.elem)),
      );
    case NodeKind.Par:
    case NodeKind.TupleConstr: {
      const stored = n.kids.filter((_, index) => hasStorage(type.kids[index]));
      return `(${recordLiteral(out, type, (slot, index) => constant(out, partValue(stored[index]), slot.type))})`;
    }
    case NodeKind.ObjConstr:
      if (type.kind !== TypeKind.Object) break;
      return objectLiteral(out, n, type);
    case NodeKind.HiddenStdConv:
    case NodeKind.HiddenSubConv:
    case NodeKind.Conv:
      return constant(out, n.last, declared);
  }
  return notImplemented(n.pos, `a constant ${NodeKind[n.kind]} of this type at run time`);
}
