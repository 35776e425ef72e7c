// Translates expressions. An aggregate that `value` gives may still belong to a variable; one from `owned` does not.
import { isPointerTo, skipTypeDesc } from "../../../ir/builtin-types.ts";
import { notImplemented } from "../../../ir/diagnostic.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import {
  isCall,
  isLiteral,
  isStringLiteral,
  type Node,
  NodeKind,
  type Pos,
  treeKey,
  typeNode,
} from "../../../ir/node.ts";
import { isRoutineKind, isVariable, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { fieldIndex, Form, setOffset } from "../forms.ts";
import { missingMessage } from "../runtime/faults.ts";
import { call } from "./calls.ts";
import { cast } from "./casts.ts";
import { convert } from "./conversions.ts";
import { isConversion } from "./frames.ts";
import { constantRanges } from "./ordinals.ts";
import { addressOf, place } from "./places.ts";
import { isPlainList, isStatement, statement } from "./statements.ts";
import { copy, zero } from "./storage.ts";
import { intLiteral, type Js, type Writer } from "./writer.ts";

export function value(w: Writer, n: Node): Js {
  if (n.type?.kind === TypeKind.TypeDesc) return w.constant(typeValue(n, n.type));
  if (isLiteral(n)) return literal(w, n, n.type);
  if (isCall(n)) return call(w, n);
  if (isConversion(n)) return convert(w, value(w, n.last), n.last.type!, n.type!, n.pos);
  if (isPlainList(n)) {
    for (const kid of n.leading) statement(w, kid);
    return value(w, n.last);
  }
  switch (n.kind) {
    case NodeKind.Sym:
      return symbol(w, n, n.sym!);
    case NodeKind.DotExpr:
    case NodeKind.CheckedFieldExpr:
    case NodeKind.BracketExpr:
    case NodeKind.DerefExpr:
    case NodeKind.HiddenDeref:
      return place(w, n).read;
    case NodeKind.Addr:
    case NodeKind.HiddenAddr:
      return addressOf(w, n.last);
    case NodeKind.Cast:
      return cast(w, n);
    case NodeKind.Bracket:
      return list(w, n);
    case NodeKind.Curly:
      return set(w, n);
    case NodeKind.TupleConstr:
      return tuple(w, n);
    case NodeKind.Par:
      return n.kids.length === 1 && n.last.kind !== NodeKind.ExprColonExpr ? value(w, n.last) : tuple(w, n);
    case NodeKind.ObjConstr:
      return object(w, n);
    case NodeKind.Lambda:
      return routineValue(w, n.name.sym!, n.pos);
    case NodeKind.NimNodeLit:
      return w.call("editableCopy", w.constant(n.last));
    case NodeKind.ExprColonExpr:
    case NodeKind.ExprEqExpr:
    case NodeKind.StaticExpr:
      return value(w, n.last);
    case NodeKind.Type:
      return w.constant(n);
    case NodeKind.Empty:
      return "null";
    default:
      return isStatement(n) ? branching(w, n) : notImplemented(n.pos, `${NodeKind[n.kind]} at compile time`);
  }
}

/** To `getType` and its kin, a type's bare name stands for that type, and any other type expression for a `typedesc`. */
function typeValue(n: Node, type: Type): Node {
  if (n.kind !== NodeKind.Sym) return typeNode(type, n.pos);
  return n.sym!.kind === SymKind.Type ? n.withType(skipTypeDesc(type)) : typeNode(skipTypeDesc(type), n.pos);
}

export function owned(w: Writer, n: Node): Js {
  return isFresh(w, n) ? value(w, n) : copy(w, value(w, n), n.type);
}

/** The value as a number, which a `bool` is not. */
export function ordinal(w: Writer, n: Node): Js {
  return w.form(n.type) === Form.Bool ? `(+${value(w, n)})` : value(w, n);
}

/** Whether `value` gives an aggregate that nothing else holds. */
function isFresh(w: Writer, n: Node): boolean {
  if (isLiteral(n) || isCall(n)) return true;
  if (isConversion(n)) return w.base(n.type).kind !== TypeKind.Object && isFresh(w, n.last);
  if (isPlainList(n) || n.kind === NodeKind.ExprColonExpr) return isFresh(w, n.last);
  return (
    n.kind === NodeKind.Bracket || n.kind === NodeKind.TupleConstr || n.kind === NodeKind.ObjConstr || isStatement(n)
  );
}

function branching(w: Writer, n: Node): Js {
  const result = w.local();
  statement(w, n, (tail) => w.line(`${result}=${owned(w, tail)};`));
  return result;
}

export function floatLiteral(w: Writer, value: number): Js {
  if (Number.isNaN(value)) return w.constant(value);
  return Object.is(value, -0) ? "(-0)" : `(${value})`;
}

function literal(w: Writer, n: Node, type: Type | undefined): Js {
  if (n.kind === NodeKind.NilLit) return "null";
  if (isStringLiteral(n)) return w.create("Str", w.constant(n.text));
  if (typeof n.value === "number" || w.form(type) === Form.Float) {
    const isSingle = type !== undefined && w.base(type).kind === TypeKind.Float32;
    return floatLiteral(w, isSingle ? Math.fround(Number(n.value)) : Number(n.value));
  }
  return w.form(type) === Form.Bool ? `${n.int !== 0n}` : intLiteral(n.int);
}

function symbol(w: Writer, n: Node, sym: Sym): Js {
  if (isVariable(sym)) return place(w, n).read;
  if (isRoutineKind(sym.kind)) return routineValue(w, sym, n.pos);
  const constant = sym.value ?? (sym.type.kind === TypeKind.Static ? sym.type.node : undefined);
  if (!constant) return w.frame.find(sym) ? place(w, n).read : w.unavailable(n.pos, missingMessage(sym));
  if (isLiteral(constant)) return literal(w, constant, n.type);
  return w.linked("linkConstant", sym.key, constant.withType(sym.type));
}

/** A routine, with the boxes of the variables that it captures. */
export function routineValue(w: Writer, sym: Sym, pos: Pos): Js {
  if (sym.kind === SymKind.Iterator) return w.checked(sym.pos, "fault", w.constant(EvaluationErrors.ClosureIterator()));
  const boxes = w.frame.capturesOf(sym).map((captured) => {
    const variable = w.frame.find(captured);
    return variable ? `(${variable.name})` : w.unavailable(pos, missingMessage(captured));
  });
  return w.create("Closure", w.sharedConstant(`routine ${sym.key}`, sym), `[${boxes.join()}]`);
}

const ownedAll = (w: Writer, parts: readonly Node[]): Js[] => w.operands(parts.map((part) => (): Js => owned(w, part)));

function list(w: Writer, n: Node): Js {
  const form = w.form(n.type);
  const nested = `${n.kids.length > 0 && w.isAggregate(w.base(n.type).elem)}`;
  const items = w.create(form === Form.Seq ? "Seq" : "FixedArray", `[${ownedAll(w, n.kids).join()}]`, nested);
  return form === Form.View ? w.call("viewOfList", items) : items;
}

/** The member number of `element` in a set of the given type. */
export function setMember(w: Writer, element: Node, set: Type): Js {
  const offset = setOffset(w.cx, set);
  return offset === 0 ? ordinal(w, element) : `(${ordinal(w, element)}-(${offset}))`;
}

function set(w: Writer, n: Node): Js {
  if (constantRanges(n.kids)) return w.linked("linkConstant", `${n.type!.id} ${treeKey(n)}`, n);
  const bounds = n.kids.flatMap((kid) => (kid.kind === NodeKind.Range ? kid.kids : [kid]));
  const members = w.operands(bounds.map((bound) => (): Js => setMember(w, bound, n.type!)));
  const additions = n.kids.map((kid) =>
    kid.kind === NodeKind.Range
      ? `.includeRange(${members.shift()},${members.shift()})`
      : `.include(${members.shift()})`,
  );
  return w.create("Bits") + additions.join("");
}

function tuple(w: Writer, n: Node): Js {
  const parts = n.kids.map((kid) => (kid.kind === NodeKind.ExprColonExpr ? kid.labelledValue : kid));
  return `(new ${w.structClass(n.type!)}(${ownedAll(w, parts).join()}))`;
}

function object(w: Writer, n: Node): Js {
  const base = w.base(n.type);
  const type = isPointerTo(base) ? base.elem : base;
  const info = w.struct(type);
  const pairs = n.fieldEntries;
  const indices = pairs.map((pair) => fieldIndex(info, pair.label.sym!));
  const inOrder = indices.every((index, i) => i === 0 || indices[i - 1] < index);
  const given = ownedAll(
    w,
    pairs.map((pair) => pair.labelledValue),
  ).map((code) => (inOrder ? code : w.hold(code)));
  const fields = info.types.map((field, index) => given[indices.indexOf(index)] ?? zero(w, field));
  return `(new ${w.structClass(type)}(${fields.join()}))`;
}
