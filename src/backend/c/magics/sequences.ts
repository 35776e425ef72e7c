// Sequences, arrays and open arrays.
import { Types } from "../../../ir/builtin-types.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { ordinalBounds, ordinalCount } from "../../../queries/types/structure.ts";
import { store } from "../collector.ts";
import { integer, isConstant } from "../constants.ts";
import { constructSequence, newSequence } from "../constructors.ts";
import { brief, inOrder, read, spanOf } from "../expressions.ts";
import { append, lifted } from "../hooks.ts";
import { addressOf, cast } from "../names.ts";
import { take } from "../ownership.ts";
import { elements, place } from "../places.ts";
import { cType } from "../types.ts";
import type { Writer } from "../writer.ts";
import { type Magic, type Magics, pointee, sameFor } from "./magic.ts";

/** A constant array with more elements than this is copied as a whole. */
const FEW = 8;

function lengthOf(fn: Writer, container: Node): string {
  if (fn.out.types.plain(container.type!).kind !== TypeKind.CString) return cast("NI", elements(fn, container).length);
  const text = brief(fn, Types.cstring, read(fn, container));
  return fn.temp(Types.int, `${text}?__builtin_strlen(${text}):0`);
}

/** The sequence that a `var` argument names, and its type. */
function sequenceAt(fn: Writer, arg: Node): [string, Type] {
  const target = pointee(arg);
  return [addressOf(place(fn, target, true)), fn.out.types.plain(target.type!).canon];
}

const resize =
  (fromEmpty: boolean): Magic =>
  (fn, _, [variable, length]) => {
    const [target, type] = sequenceAt(fn, variable);
    const count = fn.temp(Types.int, read(fn, length));
    const setLen = lifted(fn.out, "setLen", type);
    fn.act(`${fromEmpty ? `${setLen}(${target},0);` : ""}${setLen}(${target},${count});`);
    return "";
  };

const fromArray: Magic = (fn, n, [array]) => {
  const { out } = fn;
  const type = out.types.plain(n.type!);
  if (array.kind === NodeKind.Bracket && (array.kids.length <= FEW || !isConstant(out, array)))
    return constructSequence(fn, array.kids, type);
  const count = integer(ordinalCount(out.cx, out.types.plain(array.type!)));
  const source = take(fn, array);
  const result = newSequence(fn, type, count, count);
  const target = `(*Q_AT(${cType(out, array.type!)},${result}))`;
  if (count !== "0") fn.emit(store(out, array.type!, target, source));
  return result;
};

function bound(fn: Writer, n: Node, container: Node, which: 0 | 1): string {
  const type = fn.out.types.plain(container.type!);
  const dynamic = [TypeKind.String, TypeKind.CString, TypeKind.Seq, TypeKind.OpenArray, TypeKind.Varargs].includes(
    type.kind,
  );
  if (dynamic) return which === 0 ? "0LL" : `(${lengthOf(fn, container)}-1)`;
  return integer(ordinalBounds(fn.out.cx, container.type!)[which], fn.out.types.plain(n.type!));
}

export const SEQUENCES: Magics = {
  ...sameFor("LengthStr LengthSeq LengthOpenArray LengthArray", (fn, _, [container]) => lengthOf(fn, container)),
  Low: (fn, n, [container]) => bound(fn, n, container, 0),
  High: (fn, n, [container]) => bound(fn, n, container, 1),
  Slice: (fn, n) => spanOf(fn, n),
  DotDot: (fn, n, bounds) =>
    bounds.length === 2
      ? fn.temp(n.type!, `(${cType(fn.out, n.type!)}){${inOrder(fn, bounds, (end) => take(fn, end), "call").join()}}`)
      : undefined,
  ArrToSeq: fromArray,
  NewSeq: resize(true),
  SetLengthSeq: resize(false),
  NewSeqOfCap: (fn, n, [capacity]) => newSequence(fn, fn.out.types.plain(n.type!), "0", read(fn, capacity)),
  AppendSeqElem: (fn, _, [variable, element]) => {
    const [target, type] = sequenceAt(fn, variable);
    const value = take(fn, element);
    fn.act(append(fn.out, type, target, value));
    return "";
  },
};
