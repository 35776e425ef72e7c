// Prints the values of the lowered IR.
import { isFloat, isPointerTo } from "../../ir/builtin-types.ts";
import { notImplemented } from "../../ir/diagnostic.ts";
import { isReference } from "../../ir/lowered/types.ts";
import type { Value } from "../../ir/lowered/values.ts";
import type { Node } from "../../ir/node.ts";
import { SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { sizeAndAlign } from "../../queries/types/size.ts";
import { closure, dispatcherName } from "./calls.ts";
import { constant, floatLiteral, integerLiteral, listLiteral, textLiteral } from "./constants.ts";
import { cast, convertNumber, inForm } from "./conversions.ts";
import { Form, formOf, isNumeric, type Slot, typedArrayOf } from "./forms.ts";
import { readLocal } from "./locals.ts";
import { bare, type Js, loose, symbolId, tight } from "./names.ts";
import { binary, complement, inRanges, negated, STATE } from "./operators.ts";
import { pair, readElement, readField, readGlobal, readTarget } from "./pointers.ts";
import { isInstance, reflection, tagOf } from "./reflection.ts";
import { resultOf } from "./statements.ts";
import { owned } from "./storage.ts";
import { recordLiteral, zero } from "./type-operations.ts";
import type { Writer } from "./writer.ts";

type Of<Kind extends Value["kind"]> = Extract<Value, { kind: Kind }>;

export const operand = (w: Writer, value: Value): string => tight(expression(w, value));
export const argument = (w: Writer, value: Value): string => bare(expression(w, value));

/** An ordinal as a number, and as a `BigInt`. */
export const number = (w: Writer, value: Value): Js => ordinal(w, value, Form.Int);
export const big = (w: Writer, value: Value): Js => ordinal(w, value, Form.Big);

function ordinal(w: Writer, value: Value, form: Form.Int | Form.Big): Js {
  if (value.kind !== "integer") return inForm(expression(w, value), formOf(w.out, value.type), form);
  const digits = `${value.value}${form === Form.Big ? "n" : ""}`;
  return value.value < 0n ? loose(digits) : digits;
}

/** The text that evaluates the value, and one that names it again. */
export function once(w: Writer, value: Value): [first: string, again: string] {
  const text = operand(w, value);
  if (value.kind === "integer" || (value.kind === "local" && !w.nested.has(value.id))) return [text, text];
  const spare = w.spare();
  return [`(${spare}=${text})`, spare];
}

/** A constant with more nodes is made once, and not at each use. */
const MOST_NODES_IN_PLACE = 24;

const nodeCount = (n: Node): number => n.kids.reduce((sum, kid) => sum + nodeCount(kid), 1);

export function isMadeInPlace({ out }: Writer, { type, tree }: Of<"literal">): boolean {
  const plain = out.types.plain(type);
  const isSlowToMake =
    plain.kind === TypeKind.Set ? tree.kids.length > 0 : plain.kind === TypeKind.Array && typedArrayOf(out, plain.elem);
  return !isSlowToMake && nodeCount(tree) <= MOST_NODES_IN_PLACE;
}

function aggregate(w: Writer, { type: declared, parts, fields }: Of<"aggregate">): Js {
  const { out } = w;
  const type = out.types.plain(declared);
  const values = parts.map((part) => bare(owned(w, part)));
  if (!fields && type.kind !== TypeKind.Tuple) return listLiteral(out, type, values);
  const given = ({ field, owner, type: own }: Slot, index: number): string => {
    const at = fields
      ? fields.findIndex((each) => each.name === field!.name && each.owner.canon === owner!.canon)
      : index;
    return values[at] ?? zero(out, own);
  };
  return loose(recordLiteral(out, isPointerTo(type) ? out.types.plain(type.elem) : type, given));
}

/** The array that a container is, or stands for. */
const listOf = (w: Writer, container: Value): Js =>
  w.out.types.plain(container.type).kind === TypeKind.CString
    ? w.out.runtime("makeNimstrLit", `${operand(w, container)}||""`)
    : expression(w, container);

/** `from` as the type of `to`, by a conversion or else by its bits. */
function changeType(w: Writer, from: Value, to: Type, isConversion: boolean): Js {
  const { out } = w;
  const [source, target] = [formOf(out, from.type), formOf(out, to)];
  const [given, wanted] = [out.types.plain(from.type), out.types.plain(to)];
  if (target === Form.Fat) return source === Form.Fat ? expression(w, from) : `[${pair(w, from).join()}]`;
  if (source === Form.Fat) {
    const [object, key] = pair(w, from);
    const isRun = wanted.kind === TypeKind.Ptr && out.types.plain(wanted.elem).kind === TypeKind.UncheckedArray;
    return isRun && given.kind === TypeKind.Ptr ? out.helper("window", object, key) : object;
  }
  if (!isConversion) return cast(out, expression(w, from), from.type, to);
  if (isNumeric(source) && isNumeric(target)) {
    if (from.kind === "integer" && isFloat(wanted)) return floatLiteral(out, Number(from.value), wanted);
    return convertNumber(out, expression(w, from), given, wanted);
  }
  const isText = given.kind === TypeKind.String && wanted.kind === TypeKind.CString && !isReference(to);
  return isText ? out.runtime("toJSStr", argument(w, from)) : expression(w, from);
}

function unary(w: Writer, { operator, operand: inner, type }: Of<"unary">): Js {
  switch (operator) {
    case "negate":
      return loose(`-${operand(w, inner)}`);
    case "bitNot":
      return complement(w, inner);
    case "not":
      return negated(w, inner);
    case "isNil":
      return loose(`${pair(w, inner)[0]}==null`);
    case "isInfinite":
      return loose(`Math.abs(${argument(w, inner)})==Infinity`);
    case "length":
      if (w.out.types.plain(inner.type).kind === TypeKind.CString) return `(${operand(w, inner)}||"").length`;
      return inner.kind === "text" ? `${inner.value.length}` : `${operand(w, inner)}.length`;
    case "cardinality":
      return w.out.runtime("SetCard", argument(w, inner));
    case "isFinished":
      return loose(`${operand(w, inner)}.ClE_0.${STATE}<0`);
    case "tagOf":
      return `${operand(w, inner)}.m_type`;
    case "offsetOf":
      return notImplemented(w.routine.sym.pos, "offsetOf in JavaScript");
    case "convert":
    case "cast":
      return changeType(w, inner, type, operator === "convert");
  }
}

function typeProperty(w: Writer, { property, of }: Of<"typeProperty">): string {
  if (property === "reflection") return reflection(w.out, of);
  if (property === "tag") return tagOf(w.out, of);
  const extent =
    sizeAndAlign(w.out.cx, of) ?? notImplemented(w.routine.sym.pos, "the size of an imported type in JavaScript");
  return `${property === "size" ? extent.size : extent.align}`;
}

/** Whether the value has the type `pointer` only for want of another, and is the tag of an object. */
export const isTag = (value: Value): boolean =>
  (value.kind === "unary" && value.operator === "tagOf") ||
  (value.kind === "typeProperty" && value.property !== "size" && value.property !== "alignment");

export function expression(w: Writer, value: Value): Js {
  const { out } = w;
  if (isTag(value) && formOf(out, value.type) === Form.Fat) return `[${bare(ownExpression(w, value))},0]`;
  return ownExpression(w, value);
}

export function ownExpression(w: Writer, value: Value): Js {
  const { out } = w;
  switch (value.kind) {
    case "local": {
      const source = w.nested.get(value.id);
      return source ? resultOf(w, source) : readLocal(w, value.id);
    }
    case "global":
      return readGlobal(out, value.sym);
    case "field":
      return readField(w, value);
    case "part":
      return `${operand(w, value.tuple)}.Field${value.index}`;
    case "element":
      return readElement(w, value);
    case "target":
      return readTarget(w, value.pointer);
    case "retyped":
      return changeType(w, value.place, value.type, false);
    case "integer":
      return integerLiteral(out, value.value, value.type);
    case "float":
      return floatLiteral(out, value.value, value.type);
    case "text":
      return textLiteral(out, value.value, value.type);
    case "zero":
      return zero(out, value.type);
    case "literal": {
      const text = constant(out, value.tree, value.type);
      return isMadeInPlace(w, value) ? text : out.shared(text);
    }
    case "constant":
      return out.need(symbolId(value.sym), { kind: "constant", sym: value.sym });
    case "routine":
      return value.sym.kind === SymKind.Method ? dispatcherName(out, value.sym) : out.routine(value.sym);
    case "sourceLine":
      return loose(out.line(value.pos));
    case "typeProperty":
      return typeProperty(w, value);
    case "address":
      return formOf(out, value.type) === Form.Fat ? `[${pair(w, value).join()}]` : expression(w, value.place);
    case "view":
      return listOf(w, value.container);
    case "slice": {
      const bounds = [value.offset, value.length].map((each) => bare(number(w, each)));
      return out.helper(value.isWritable ? "window" : "slice", bare(listOf(w, value.container)), ...bounds);
    }
    case "closure":
      return closure(w, value);
    case "aggregate":
      return aggregate(w, value);
    case "unary":
      return unary(w, value);
    case "binary":
      return binary(w, value);
    case "inRanges":
      return inRanges(w, value.operand, value.ranges);
    case "isInstance":
      return isInstance(out, operand(w, value.object), value.ancestor);
  }
}
