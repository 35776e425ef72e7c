// Builds arrays, sequences, tuples, objects and closures.
import { Types } from "../../../ir/builtin-types.ts";
import { extended } from "../../../ir/extended.ts";
import { fieldsOf } from "../../../ir/layout.ts";
import { hasStorage } from "../../../ir/lowered/types.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { resolveRoutine, runtimeType } from "../callees.ts";
import { objectValue } from "../javascript/objects.ts";
import { Trait } from "../type-facts.ts";
import type { Builder } from "./builder.ts";
import { constantOf, isConstant, read } from "./expressions.ts";
import { clearing, duplicate } from "./hook-uses.ts";
import { inOrder } from "./order.ts";
import { sharesConstants, take } from "./ownership.ts";
import { fieldOf, targetOf, textValue, zeroOf } from "./values.ts";
import { enterBranch } from "./variants.ts";

/** With `owning`, the result owns its parts; otherwise it only borrows them. */
export function construct(fn: Builder, n: Node, owning: boolean): Value {
  const { types } = fn;
  const type = types.plain(n.type!);
  // What has a destructor of the program's own is made each time, and so destroyed each time.
  const isShareable = owning ? sharesConstants(fn, type) : !types.has(type, Trait.UserHook);
  if (isShareable && !types.has(type, Trait.Class) && n.kids.length > 0 && isConstant(types, n))
    return constantOf(fn, n);
  if (n.kind === NodeKind.ObjConstr) return constructObject(fn, n, type, owning);
  if (type.kind === TypeKind.Seq) {
    const value = constructSequence(fn, n.kids, n.type!);
    return owning || n.kids.length === 0 ? value : fn.owned(type, value);
  }
  const stored = n.kids.filter((kid) => kid.type && hasStorage(kid.type) && kid.kind !== NodeKind.Type);
  const parts = inOrder(fn, stored, (kid) => partValue(fn, kid, owning));
  const result = fn.fresh(n.type!);
  fn.assign(result, { kind: "aggregate", type: n.type!, parts });
  return result;
}

const partValue = (fn: Builder, n: Node, owning: boolean): Value =>
  owning || !fn.manages(n.type) ? take(fn, n) : read(fn, n);

export function constructSequence(fn: Builder, elements: readonly Node[], type: Type): Value {
  if (elements.length === 0) return zeroOf(type);
  return fn.produce(
    "sequenceOf",
    type,
    inOrder(fn, elements, (element) => take(fn, element)),
  );
}

export function constructObject(fn: Builder, n: Node, type: Type, owning: boolean, into?: Value): Value {
  const { types } = fn;
  const isRef = type.kind === TypeKind.Ref;
  const object = isRef ? types.plain(type.elem) : type;
  const fields = n.kids.filter(({ label }) => hasStorage(label.sym!.type));
  const values = inOrder(fn, fields, ({ kids: [name, value] }) =>
    partValue(fn, value, (owning || isRef) && !name.sym!.has(SymFlag.Cursor)),
  );
  const sites = fields.map(({ label }, i) => extended(types.findField(object, label.sym!), { value: values[i] }));
  const result = isRef && !types.forJavaScript ? fn.produce("allocate", n.type!, []) : (into ?? fn.fresh(n.type!));
  const whole = isRef ? targetOf(result, object) : result;
  if (types.forJavaScript) {
    const value = objectValue(types, n.type!, object, sites);
    if (isRef || owning) fn.taken.add(value);
    fn.assign(result, value);
    if (isRef && !fields.some(({ label }) => label.sym!.name === "name")) nameException(fn, whole);
    return result;
  }
  if (!isRef) fn.emit(clearing(result));
  // Nothing else can see the new object yet.
  const { length: writes } = fn.writes;
  for (const { owner, member, value } of sites.toSorted((a, b) => a.guards.length - b.guards.length))
    if (member.kind === "variant") enterBranch(fn, whole, owner, member, value);
  for (const { owner, member, value } of sites)
    if (member.kind === "field") fn.assign(fieldOf(whole, owner, member.field), value);
  if (isRef && !fields.some(({ label }) => label.sym!.name === "name")) nameException(fn, whole);
  fn.writes.length = writes;
  return result;
}

function nameException(fn: Builder, object: Value): void {
  const { types } = fn;
  const root = types.lineage(object.type).at(1);
  if (root?.decl!.name !== "Exception" || root.canon !== runtimeType(types, "Exception").canon) return;
  const field = fieldsOf(types.layout(root).members).find(({ name }) => name === "name")!;
  fn.assign(fieldOf(object, root, field), textValue(object.type.decl!.name, Types.cstring));
}

export function closureValue(fn: Builder, n: Node, owning: boolean): Value {
  const [routine, captured] = n.kids as [Node, Node | undefined];
  const sym = resolveRoutine(fn.types, routine.sym!, n.pos);
  const [type, environment] = [n.type!, captured && read(fn, captured)];
  if (sym.kind === SymKind.Iterator) {
    const target = fn.fresh(type);
    fn.emit({ kind: "newIterator", target, sym, environment });
    return target;
  }
  const value: Value = { kind: "closure", type, sym, environment: environment! };
  if (!owning) return value;
  const owned = fn.fresh(type);
  duplicate(fn, owned, value);
  return owned;
}
