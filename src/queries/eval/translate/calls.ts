// Translates calls: of magics, of natively supplied procs, of ordinary routines, and of routine values.
import { isOpenArray, isVoid, skipModifiers } from "../../../ir/builtin-types.ts";
import { type Node, NodeFlag } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import type { NativeSite } from "../natives/native.ts";
import { nativeNameOf } from "../natives/table.ts";
import { toView } from "./conversions.ts";
import { owned, routineValue, value } from "./expressions.ts";
import { MAGIC_TRANSLATORS } from "./magics.ts";
import type { Js, Writer } from "./writer.ts";

export function call(w: Writer, n: Node): Js {
  const callee = n.callee.sym;
  if (!callee || !isRoutineKind(callee.kind)) return indirectCall(w, n);
  const inline = callee.magic && MAGIC_TRANSLATORS[callee.magic]?.(w, n.args, n);
  if (inline !== undefined) return inline;
  const native = nativeNameOf(w.cx, callee);
  return native === undefined ? directCall(w, n, callee) : nativeCall(w, n, callee, native);
}

/** Plain values of the operands, in order. */
export const values = (w: Writer, args: readonly Node[]): Js[] =>
  w.operands(args.map((arg) => (): Js => value(w, arg)));

const argumentTranslators = (w: Writer, n: Node): (() => Js)[] =>
  n.args.map((arg, index) => (): Js => {
    const parameter = w.base(n.callee.type ?? n.callee.sym!.type).param(index);
    if (parameter && isOpenArray(skipModifiers(parameter))) return toView(w, value(w, arg), arg.type!);
    return parameter?.kind === TypeKind.Sink ? owned(w, arg) : value(w, arg);
  });

export const argumentValues = (w: Writer, n: Node): Js[] => w.operands(argumentTranslators(w, n));
const nextDepth = (w: Writer, n: Node): Js => `(${w.at(n.pos)},depth+1)`;

function directCall(w: Writer, n: Node, callee: Sym): Js {
  const args = [...argumentValues(w, n), nextDepth(w, n)];
  if (callee.kind === SymKind.Method && (n.flags & NodeFlag.StaticCall) === 0) {
    return `${w.bind(w.call("dispatch", w.constant(callee), w.constant(n.pos)))}(${args.join()})`;
  }
  if (w.frame.capturesOf(callee).length > 0) args.push(routineValue(w, callee, n.pos));
  return `(${w.at(n.pos)},${w.linked("linkRoutine", callee.key, callee)})(${args.join()})`;
}

function indirectCall(w: Writer, n: Node): Js {
  const [closure, ...args] = w.operands([(): Js => value(w, n.callee), ...argumentTranslators(w, n)]);
  const held = w.local();
  return `${w.checked(n.pos, "calleeOf", `${held}=${closure}`)}(${[...args, nextDepth(w, n), held].join()})`;
}

function nativeCall(w: Writer, n: Node, callee: Sym, name: string): Js {
  const site: NativeSite = { callee, pos: n.pos };
  const native = w.bind(`${w.helper("natives")}[${w.sharedConstant(`native ${name}`, name)}]`);
  const args = argumentValues(w, n);
  // The position is recorded once the arguments, which may hold calls of their own, are known.
  const last = args.pop();
  const held = w.local();
  if (last !== undefined) args.push(`(${held}=${last},${w.at(n.pos)},${held})`);
  const code = `(${w.at(n.pos)},${native})(${["running.machine", w.constant(site), ...args].join()})`;
  return !isVoid(n.type) && w.base(n.type).kind === TypeKind.Float32 ? `Math.fround(${code})` : code;
}
