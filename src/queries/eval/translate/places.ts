// Translates the expressions that can be assigned to: variables, fields, elements and the targets of pointers.
import { isPointerTo } from "../../../ir/builtin-types.ts";
import type { Variant } from "../../../ir/layout.ts";
import { type Node, NodeKind, type Pos } from "../../../ir/node.ts";
import { isVariable, type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { findMember, type Guard } from "../../../ir/variants.ts";
import { ordinalBounds, ordinalCount } from "../../types/structure.ts";
import { spelledOut } from "../constants.ts";
import { fieldIndex, Form, isOwnAddress } from "../forms.ts";
import { missingMessage } from "../runtime/faults.ts";
import { ordinal, value } from "./expressions.ts";
import { bounded } from "./fast-paths.ts";
import { isConversion } from "./frames.ts";
import { inRanges, ordinalText } from "./ordinals.ts";
import { statement } from "./statements.ts";
import { intLiteral, type Js, type Writer } from "./writer.ts";

/** Use only one of the three expressions, once, unless the place was asked for as repeatable. */
export interface Place {
  readonly read: Js;
  write(code: Js): Js;
  /** A pointer to it, if it holds a scalar. */
  address(): Js;
  readonly replaceable?: boolean;
}

type Fix = (code: Js) => Js;

const slot = (read: Js, address: () => Js): Place => ({ read, write: (code) => `(${read}=${code})`, address });
const boxPlace = (box: Js): Place => slot(`${box}.value`, () => box);

export function place(w: Writer, n: Node, repeatable = false): Place {
  const fix: Fix = repeatable ? (code): Js => w.hold(code) : (code): Js => code;
  switch (n.kind) {
    case NodeKind.Sym:
      return isVariable(n.sym!) ? variablePlace(w, n.sym!, n.pos) : temporary(w, n);
    case NodeKind.DotExpr:
      return field(w, n, fix);
    case NodeKind.CheckedFieldExpr:
      return place(w, n.operand, repeatable);
    case NodeKind.BracketExpr:
      return element(w, n, fix);
    case NodeKind.DerefExpr:
    case NodeKind.HiddenDeref:
      return target(w, n, fix);
    case NodeKind.StmtListExpr:
      for (const kid of n.leading) statement(w, kid);
      return place(w, n.last, repeatable);
    case NodeKind.Par:
      return place(w, n.last, repeatable);
    default:
      return keepsPlace(w, n) ? place(w, n.last, repeatable) : temporary(w, n);
  }
}

const keepsPlace = (w: Writer, n: Node): boolean =>
  (isConversion(n) || n.kind === NodeKind.Cast) && w.form(n.type) === w.form(n.last.type);

function temporary(w: Writer, n: Node): Place {
  return boxPlace(w.hold(w.create("Box", value(w, n))));
}

export function variablePlace(w: Writer, sym: Sym, pos: Pos): Place {
  const variable = w.frame.find(sym);
  if (variable?.boxed) return boxPlace(variable.name);
  if (variable)
    return { ...slot(variable.name, () => w.create("Box", variable.name)), replaceable: variable.replaceable };
  const mayExist = sym.has(SymFlag.CompileTime) || (sym.has(SymFlag.Global) && !sym.external?.imported && !w.immediate);
  if (!mayExist) return boxPlace(w.unavailable(pos, missingMessage(sym)));
  return boxPlace(`(${w.at(pos)},${w.linked("linkGlobal", sym.key, sym)})`);
}

/** A pointer to the place, or a `var` or `lent` view of it. */
export function addressOf(w: Writer, n: Node): Js {
  if (isOwnAddress(w.cx, n.type!)) return value(w, n);
  return place(w, n).address();
}

function target(w: Writer, n: Node, fix: Fix): Place {
  const source = n.operand;
  const mayBeNil =
    n.kind === NodeKind.DerefExpr || (isPointerTo(w.base(source.type)) && w.base(source.type) !== w.base(n.type));
  const code = value(w, source);
  const pointer = fix(mayBeNil ? `(${code}??${w.checked(n.pos, "nilAccess")})` : code);
  if (isOwnAddress(w.cx, n.type!)) return slot(pointer, () => pointer);
  return { read: `${pointer}.get()`, write: (code) => `${pointer}.set(${code})`, address: () => code };
}

function fieldPlace(w: Writer, owner: Js, index: number): Place {
  return slot(`${owner}.f${index}`, () => w.create("FieldPointer", owner, `"f${index}"`));
}

function field(w: Writer, n: Node, fix: Fix): Place {
  const {
    receiver: object,
    member: { sym },
  } = n;
  const type = w.base(object.type);
  const owner = value(w, object);
  if (type.kind === TypeKind.Tuple) return fieldPlace(w, fix(owner), sym!.position);
  const info = w.struct(type);
  const index = fieldIndex(info, sym!);
  const guards = findMember(info.members, ({ key }) => key === info.fields[index].key)?.guards ?? [];
  if (guards.length === 0) return fieldPlace(w, fix(owner), index);
  const held = w.local();
  const stored = ({ field }: Variant): Js => `${held}.f${fieldIndex(info, field)}`;
  const selects = ({ variant, branch }: Guard): Js => {
    const selector = w.form(variant.field.type) === Form.Bool ? `(+${stored(variant)})` : stored(variant);
    const others = variant.branches.flatMap(({ ranges }) => ranges ?? []);
    return branch.ranges ? inRanges(selector, branch.ranges) : `!${inRanges(selector, others)}`;
  };
  const checks = guards.map((guard) => {
    const { name, type: selectorType } = guard.variant.field;
    const active = [...(guard.when ?? []).map((outer) => `!(${selects(outer)})`), selects(guard)].join("||");
    const names = [sym!.name, type.decl!.name, name];
    const shown = ordinalText(w, stored(guard.variant), selectorType);
    return `${active}||${w.checked(n.pos, "wrongBranch", w.constant(names), shown)}`;
  });
  return fieldPlace(w, fix(`(${held}=${owner},${checks.join()},${held})`), index);
}

function element(w: Writer, n: Node, fix: Fix): Place {
  const { receiver: container, index: subscript } = n;
  const type = w.base(container.type);
  if (type.kind === TypeKind.Tuple) return fieldPlace(w, fix(value(w, container)), Number(spelledOut(subscript).int));
  const [whole, index] = w.operands([(): Js => value(w, container), (): Js => indexValue(w, subscript)]);
  const form = w.form(type);
  const isList = form === Form.Seq || form === Form.Array;
  const held = w.local();
  const nonNil = type.kind === TypeKind.CString ? `(${whole}??${w.checked(n.pos, "nilAccess")})` : whole;
  const owner = fix(`(${held}=${isList ? `${whole}.items` : nonNil})`);
  const offset = fix(checkedOffset(w, type, index, `${held}.length`, n.pos));
  if (isList) return slot(`${owner}[${offset}]`, () => w.create("ItemPointer", owner, offset));
  return {
    // A C string's terminator can be read, though it is not stored.
    read: type.kind === TypeKind.CString ? `${w.call("cByte", owner, offset)}` : `${owner}.get(${offset})`,
    write: (code) => `${owner}.set(${offset},${code})`,
    address: () => (form === Form.View ? `${owner}.address(${offset})` : w.create("CharPointer", owner, offset)),
  };
}

/** An index's implicit conversion is left to the bounds check, whose message says more. */
function indexValue(w: Writer, subscript: Node): Js {
  const isImplicit =
    isConversion(subscript) && subscript.kind !== NodeKind.Conv && w.form(subscript.last.type) === Form.Int;
  return ordinal(w, isImplicit ? subscript.last : subscript);
}

function checkedOffset(w: Writer, type: Type, index: Js, length: Js, pos: Pos): Js {
  if (type.kind === TypeKind.CString) return bounded(w, pos, index, `${length}+1`);
  const low = type.kind === TypeKind.Array ? ordinalBounds(w.cx, type)[0] : 0n;
  if (low === 0n) return bounded(w, pos, index, length);
  return w.checked(pos, "offsetFrom", index, intLiteral(low), intLiteral(ordinalCount(w.cx, type)));
}

/** The place that a `var` argument of a magic names. */
export function operandPlace(w: Writer, n: Node): { place: Place; type: Type } {
  if (n.kind === NodeKind.HiddenAddr) return { place: place(w, n.last, true), type: n.last.type! };
  if (isConversion(n)) return operandPlace(w, n.last);
  return { place: place(w, n, true), type: n.type! };
}
