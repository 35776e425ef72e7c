// Allocation, explicit hooks, and questions about a value's type and layout.
import { skipTypeDesc } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { observedBy, SOURCE_LINE } from "../../../queries/types/source-line.ts";
import { runtime } from "../callees.ts";
import { store } from "../collector.ts";
import { clear } from "../constants.ts";
import { allocate } from "../constructors.ts";
import { brief, read } from "../expressions.ts";
import { fieldPlace, findField, headerPath } from "../fields.ts";
import { copy, destroy, duplicate, sink, trace, wasMoved } from "../hooks.ts";
import { addressOf, cast } from "../names.ts";
import { ensureMove, moveOut, requireCopyable } from "../ownership.ts";
import { place } from "../places.ts";
import { reflection } from "../reflection.ts";
import { isInstance, typeInfo } from "../type-info.ts";
import { cType } from "../types.ts";
import type { Writer } from "../writer.ts";
import { type Magic, type Magics, pointee, sameFor } from "./magic.ts";

/** A magic that is one statement about the place in its first argument. */
const onPlace =
  (code: (fn: Writer, type: Type, target: string, others: readonly Node[], call: Node) => string): Magic =>
  (fn, n, [first, ...others]) => {
    const target = pointee(first);
    fn.act(code(fn, target.type!, place(fn, target, first !== target), others, n));
    return "";
  };

function storeNew(fn: Writer, type: Type, target: string, size?: Node): string {
  const cell = allocate(fn, fn.out.types.plain(type), size && read(fn, size));
  return fn.manages(type) ? sink(fn.out, type, target, cell) : store(fn.out, type, target, cell);
}

const objectIn = (fn: Writer, type: Type): Type => {
  const plain = fn.out.types.plain(skipTypeDesc(type));
  return plain.kind === TypeKind.Ref || plain.kind === TypeKind.Ptr ? objectIn(fn, plain.elem) : plain;
};

const isOf: Magic = (fn, n, [value, wanted]) => {
  const { out } = fn;
  const [type, object] = [out.types.plain(value.type!), objectIn(fn, value.type!)];
  if (!out.types.hasHeader(object)) fail(n.pos, "no 'of' operator available for pure objects");
  cType(out, object);
  const test = (whole: string): string => isInstance(out, whole + headerPath(out, object), objectIn(fn, wanted.type!));
  if (type.kind === TypeKind.Object) return test(place(fn, pointee(value)));
  const pointer = brief(fn, type, read(fn, pointee(value)));
  return `(${pointer}&&${test(`(*${pointer})`)})`;
};

const sourceLine: Magic = (fn, n) => {
  const { anchor, line } = observedBy(n)!;
  return `(${fn.out.item(anchor)}.line+${line})`;
};

const offsetOf: Magic = (fn, _, [access]) => {
  const { out } = fn;
  const type = out.types.plain(access.kids[0].type!);
  const origin = `(*(${cType(out, type)}*)0)`;
  const member =
    access.kind === NodeKind.DotExpr
      ? fieldPlace(out, type, origin, findField(out, type, access.kids[1].sym!))
      : `${origin}.Field${access.kids[1].int}`;
  return cast("NI", addressOf(member));
};

const zero: Magic = (fn, n) => {
  const value = fn.temp(n.type!);
  fn.emit(clear(fn.out, n.type!, value));
  return value;
};

export const MEMORY: Magics = {
  [SOURCE_LINE]: sourceLine,
  New: onPlace((fn, type, target, [size]) => storeNew(fn, type, target, size)),
  NewFinalize: onPlace((fn, type, target) => storeNew(fn, type, target)),
  ...sameFor("Default ZeroDefault", zero),
  Move: (fn, n, [variable]) => moveOut(fn, n.type!, place(fn, pointee(variable), true)),
  EnsureMove: (fn, _, [value]) => ensureMove(fn, value),
  WasMoved: onPlace((fn, type, target) => wasMoved(fn.out, type, target)),
  Destroy: onPlace((fn, type, target) => destroy(fn.out, type, target)),
  Trace: onPlace((fn, type, target, [env]) => trace(fn.out, type, target, read(fn, env))),
  Asgn: onPlace((fn, type, target, [source], call) => {
    if (call.kids[0].sym!.name === "=sink") return sink(fn.out, type, target, place(fn, source));
    requireCopyable(fn, source, type, "=copy");
    return copy(fn.out, type, target, place(fn, source));
  }),
  Dup: (fn, n, [source]) => {
    requireCopyable(fn, source, n.type!, "=dup");
    const [original, value] = [place(fn, source), fn.temp(n.type!)];
    fn.emit(duplicate(fn.out, n.type!, value, original));
    return value;
  },
  Swap: onPlace((fn, type, a, [other]) => {
    const b = place(fn, pointee(other), true);
    const c = cType(fn.out, type);
    // Either place may be reached through the other, so both are found before either changes.
    const field = pointee(other).kids[1]?.sym;
    if (field?.notes?.bitSize) return `{${c} x_=${a};${a}=${b};${b}=x_;}`;
    const exchange = store(fn.out, type, "(*a_)", "(*b_)") + store(fn.out, type, "(*b_)", "x_");
    return `{${c}*a_=${addressOf(a)};${c}*b_=${addressOf(b)};${c} x_=*a_;${exchange}}`;
  }),
  DeepCopy: onPlace((fn, type, target, [source], call) => {
    const { out } = fn;
    if (!out.collected && out.settings.switches.deepcopy !== "on")
      fail(call.pos, "for --mm:arc|atomicArc|orc 'deepcopy' support has to be enabled with --deepcopy:on");
    const [original, result] = [place(fn, source), fn.temp(type)];
    const fill = `${runtime(out, "genericDeepCopy")}(&${result},(void*)${addressOf(original)},&${reflection(out, type)});`;
    return clear(out, type, result) + fill + sink(out, type, target, result);
  }),
  Of: isOf,
  SizeOf: (fn, _, [value]) => `((NI)sizeof(${cType(fn.out, skipTypeDesc(value.type!))}))`,
  AlignOf: (fn, _, [value]) => `((NI)__alignof__(${cType(fn.out, skipTypeDesc(value.type!))}))`,
  OffsetOf: offsetOf,
  GetTypeInfo: (fn, _, [value]) => `((void*)&${reflection(fn.out, value.type!)})`,
  GetTypeInfoV2: (fn, _, [value]) => {
    const type = fn.out.types.plain(value.type!);
    return fn.out.types.isOpen(type) ? place(fn, value) + headerPath(fn.out, type) : `(&${typeInfo(fn.out, type)})`;
  },
  Finished: (fn, _, [iterator]) => `(((NI*)${read(fn, iterator)}.ClE_0)[1]<0)`,
  CurrentException: (fn, n) => fn.temp(n.type!, `(void*)${runtime(fn.out, "getCurrentException")}()`),
};
