// Builds arrays, sequences, tuples, objects and closures.
import { type Node, NodeKind } from "../../ir/node.ts";
import { SymFlag, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { calleeOf, iteratorMaker, runtime } from "./callees.ts";
import { store } from "./collector.ts";
import { clear, constantValue, isConstant, startingValue } from "./constants.ts";
import { enterBranch } from "./discriminators.ts";
import { inOrder, read } from "./expressions.ts";
import { fieldPlace, findField, headerPath, memberPath } from "./fields.ts";
import { duplicate } from "./hooks.ts";
import { quote } from "./names.ts";
import type { Output } from "./output.ts";
import { sharesConstants, take } from "./ownership.ts";
import { reflection } from "./reflection.ts";
import { typeInfo } from "./type-info.ts";
import { cType, hasStorage, runtimeType } from "./types.ts";
import type { Writer } from "./writer.ts";

/** With `owning`, the result owns its parts; otherwise it only borrows them. */
export function construct(fn: Writer, n: Node, owning: boolean): string {
  const { out } = fn;
  const type = out.types.plain(n.type!);
  const shareable = !owning || sharesConstants(fn, type);
  if (shareable && n.kids.length > 0 && isConstant(out, n)) return constantValue(out, n);
  if (n.kind === NodeKind.ObjConstr) return constructObject(fn, n, type, owning);
  if (type.kind === TypeKind.Seq) {
    const value = constructSequence(fn, n.kids, type);
    return owning || n.kids.length === 0 ? value : fn.owned(type, value);
  }
  const stored = n.kids.filter((kid) => kid.type && hasStorage(kid.type) && kid.kind !== NodeKind.Type);
  const parts = inOrder(fn, stored, (kid) => (owning ? take(fn, kid) : read(fn, kid)), "call").join();
  return fn.temp(type, `(${cType(out, type)}){${type.kind === TypeKind.Array ? `{${parts}}` : parts}}`);
}

export function newSequence(fn: Writer, type: Type, length: string, capacity: string): string {
  const elem = cType(fn.out, type.elem.canon);
  if (fn.out.collected) {
    const make = runtime(fn.out, length === capacity ? "newSeq" : "nimNewSeqOfCap");
    return fn.temp(type, `${make}(&${reflection(fn.out, type)},${capacity})`);
  }
  return fn.temp(
    type,
    `(NS){${length},${runtime(fn.out, "newSeqPayloadUninit")}(${capacity},sizeof(${elem}),__alignof__(${elem}))}`,
  );
}

export function constructSequence(fn: Writer, elements: readonly Node[], type: Type): string {
  if (elements.length === 0) return "((NS){0})";
  const values = inOrder(fn, elements, (element) => take(fn, element), "call");
  const result = newSequence(fn, type, `${values.length}`, `${values.length}`);
  const elem = cType(fn.out, type.elem.canon);
  fn.emit(values.map((value, i) => store(fn.out, type.elem, `Q_AT(${elem},${result})[${i}]`, value)).join(""));
  return result;
}

/** A call that gives zeroed memory for a `ref` to point at. */
export function allocation(out: Output, reference: Type, size?: string): string {
  const c = cType(out, out.types.plain(reference.elem));
  if (out.collected) return `${runtime(out, "newObj")}(&${reflection(out, reference)},${size ?? `sizeof(${c})`})`;
  return `${runtime(out, "nimNewObj")}(${size ?? `sizeof(${c})`},__alignof__(${c}))`;
}

/** A new, zeroed target for a `ref`. */
export function allocate(fn: Writer, reference: Type, size?: string): string {
  const { out } = fn;
  const target = out.types.plain(reference.elem);
  const c = cType(out, target);
  const cell = fn.temp(reference, allocation(out, reference, size));
  const headers = startingValue(out, target, false);
  const simple = out.types.hasHeader(target) && headers === `{${headerPath(out, target)}=&${typeInfo(out, target)}}`;
  if (simple) fn.emit(`(*${cell})${headers.slice(1, -1)};`);
  else if (headers) fn.emit(`*${cell}=(${c})${headers};`);
  return cell;
}

function constructObject(fn: Writer, n: Node, type: Type, owning: boolean): string {
  const { out } = fn;
  const isRef = type.kind === TypeKind.Ref;
  const object = isRef ? out.types.plain(type.elem) : type;
  const fields = n.kids.filter(({ kids }) => hasStorage(kids[0].sym!.type));
  const evaluate = (value: Node, i: number): string =>
    (owning || isRef) && !fields[i].kids[0].sym!.has(SymFlag.Cursor) ? take(fn, value) : read(fn, value);
  const values = inOrder(
    fn,
    fields.map(({ last }) => last),
    evaluate,
    "call",
  );
  const result = isRef ? allocate(fn, type) : fn.temp(type);
  const whole = isRef ? `(*${result})` : result;
  if (!isRef) fn.emit(clear(out, type, result));
  const sites = fields.map(({ kids }, i) => ({ ...findField(out, object, kids[0].sym!), value: values[i] }));
  for (const { owner, member, value } of sites.toSorted((a, b) => a.guards.length - b.guards.length))
    if (member.kind === "variant")
      fn.emit(enterBranch(out, owner, member, whole + memberPath(out, object, owner), value));
  for (const site of sites)
    if (site.member.kind === "field")
      fn.emit(store(out, site.member.field.type, fieldPlace(out, object, whole, site), site.value));
  const exception = out.types.lineage(object)[1] as Type | undefined;
  const named = fields.some(({ kids }) => kids[0].sym!.name === "name");
  if (
    isRef &&
    !named &&
    exception?.decl!.name === "Exception" &&
    exception.canon === runtimeType(out, "Exception").canon
  )
    fn.emit(`${whole}${memberPath(out, object, exception)}.name=${quote(object.decl!.name)};`);
  fn.emit("\n");
  return result;
}

export function closureValue(fn: Writer, n: Node, owning: boolean): string {
  const [routine, environment] = n.kids as [Node, Node | undefined];
  const { name } = calleeOf(fn.out, routine.sym!, n.pos, environment?.type);
  if (routine.sym!.kind === SymKind.Iterator)
    return fn.temp(n.type!, `(NClosure){${name},${iteratorMaker(name)}(${environment ? read(fn, environment) : 0})}`);
  const value = `((NClosure){${name},${read(fn, environment!)}})`;
  if (!owning) return value;
  const owned = fn.temp(n.type!);
  fn.emit(duplicate(fn.out, n.type!, owned, value));
  return owned;
}
