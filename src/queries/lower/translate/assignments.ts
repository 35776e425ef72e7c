// Declarations and assignments, with the hooks that they call.
import { isMutableView, isOpenArray, isPointerTo, Types } from "../../../ir/builtin-types.ts";
import type { Local } from "../../../ir/lowered/routine.ts";
import { hasStorage, isReference, isStatic } from "../../../ir/lowered/types.ts";
import type { LocalValue, Value } from "../../../ir/lowered/values.ts";
import { withoutGensym } from "../../../ir/names.ts";
import { type Node, NodeKind, someNode } from "../../../ir/node.ts";
import { type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { isSamePlace, lenders, pathOf } from "../analysis/paths.ts";
import { writesInPlace } from "../magics/tasks.ts";
import { hasValue, isCompound, magicOf } from "../simplify/tree.ts";
import type { Builder } from "./builder.ts";
import { lowerCall } from "./calls.ts";
import { constructObject } from "./constructors.ts";
import { lastOf, read } from "./expressions.ts";
import { clearing, copy, copyIntoEmpty, destroy, destruction, sink } from "./hook-uses.ts";
import { placeSince } from "./order.ts";
import { mayBeDescendant, moveFrom, requireCopyable, requireHook, sourceOf, take } from "./ownership.ts";
import { globalValue, place, viewOf } from "./places.ts";
import { run } from "./statements.ts";
import { tagOf, zeroOf } from "./values.ts";
import { assignDiscriminator } from "./variants.ts";

const borrows = (fn: Builder, sym: Sym): boolean =>
  sym.has(SymFlag.Cursor) || fn.routine.ownership().cursors.has(sym.key);

/**
 * Stores `expression` in `target`, which is zero or holds nothing that needs destroying. A call builds its result in
 * place, unless the target `isSeen` meanwhile: by the call itself, or by a handler if it raises.
 */
export function initialize(fn: Builder, target: Value, expression: Node, isSeen = false): void {
  const value = lastOf(fn, expression);
  const { type } = target;
  if (!hasValue(value)) return run(fn, value);
  if (value.kind === NodeKind.TryStmt && fn.manages(type)) return fn.assign(target, take(fn, value));
  if (isCompound(value)) return run(fn, value, (result) => initialize(fn, target, result, isSeen));
  if (value.kind === NodeKind.Call && !isSeen) return void lowerCall(fn, value, { into: target });
  const source = fn.manages(type) ? sourceOf(fn, value) : undefined;
  if (source === "moved" && !isSeen && !mayBeDescendant(fn, value)) return void moveFrom(fn, value, target);
  if (source !== "copied") return fn.assign(target, take(fn, value, source));
  requireCopyable(fn, value, type, "=copy");
  copyIntoEmpty(fn, target, read(fn, value));
  if (mayBeDescendant(fn, value)) fn.perform("retag", target);
}

/** Whether copying `value` over `target` piece by piece might destroy the source on the way. */
function mayOverlap(target: Node | undefined, value: Node): boolean {
  const roots = target ? lenders(target).map(({ root }) => root.key) : [];
  return lenders(value).some(
    ({ root, steps }) => roots.includes(root.key) && steps.length > (pathOf(target!)?.steps.length ?? 0),
  );
}

/** Overwrites an object by `write`. It keeps the type that it has, whatever type the source really has. */
function keepingTag(fn: Builder, target: Value, isNeeded: boolean, write: () => void): void {
  const tag = isNeeded && fn.temp(Types.pointer, tagOf(target));
  write();
  if (tag) fn.perform("retag", target, tag);
}

/** Stores `expression` in `place`, whose old value is destroyed. `node` is what names the place, if anything does. */
export function replace(fn: Builder, place: Value, expression: Node, node?: Node): void {
  const { types } = fn;
  const { type } = place;
  const since = fn.now();
  const value = lastOf(fn, expression);
  if (!hasValue(value)) return run(fn, value);
  const source = sourceOf(fn, value);
  const owning = types.owning(type);
  const isWhole = owning.kind === TypeKind.Ref || owning.kind === TypeKind.String || types.hooks(owning)["=copy"];
  const copies = source === "copied" && (isWhole || !(types.holdsItself(type) || mayOverlap(node, value)));
  if (copies) requireCopyable(fn, value, type, "=copy");
  else requireHook(fn, value, type, "=sink");
  const operand = copies ? read(fn, value) : fn.stable(take(fn, value, source));
  const target = placeSince(fn, since, place);
  keepingTag(fn, target, mayBeDescendant(fn, value), () => (copies ? copy : sink)(fn, target, operand));
}

/** Stores the bits of `expression`. */
function overwrite(fn: Builder, place: Value, expression: Node): void {
  const since = fn.now();
  const value = lastOf(fn, expression);
  if (!hasValue(value)) return run(fn, value);
  const operand = isWritableView(fn, value) ? viewOf(fn, value, "write") : read(fn, value);
  const target = placeSince(fn, since, place);
  keepingTag(fn, target, mayBeDescendant(fn, value), () => fn.assign(target, operand));
}

/**
 * A stored view of a mutable string may be written through, so the string must not share a constant's text.
 * JavaScript copies any slice that is not known to be written.
 */
function isWritableView({ types }: Builder, view: Node): boolean {
  if (!isOpenArray(view.type!) || (view.kind !== NodeKind.Conv && magicOf(view) !== "Slice")) return false;
  const viewed = view.kids[view.kind === NodeKind.Conv ? 0 : 1];
  const root = pathOf(viewed)?.root;
  if (!root || !(types.forJavaScript || types.plain(viewed.type!).kind === TypeKind.String)) return false;
  return (
    root.kind === SymKind.Var || root.kind === SymKind.Result || isMutableView(root.type) || isPointerTo(root.type)
  );
}

/** The declaration that printers need to see of a variable or parameter, if they need any. */
export function shownDeclaration({ types, routine }: Builder, sym: Sym): Sym | undefined {
  const hasPragmas = sym.external || sym.notes?.align || sym.has(SymFlag.Volatile | SymFlag.NoAlias);
  return hasPragmas || (!routine.isCompileTime && types.code.switches.debuginfo === "on") ? sym : undefined;
}

/** A variable that every normal path has moved needs its destructor only when an exception cuts the path short. */
export function destroyWithScope(fn: Builder, sym: Sym, place: Value, block: Node | undefined): void {
  const { scope } = fn;
  scope.cleanups.push(() => {
    const isMoved = block !== undefined && !scope.isLeft && fn.routine.ownership().flow.isMovedBy(sym, block);
    if (isMoved && scope.raisesBefore === fn.raises) return undefined;
    return { when: isMoved ? "raised" : "always", code: destruction(fn, place) };
  });
}

function bindView(fn: Builder, variable: LocalValue, address: Node): void {
  const view = read(fn, address);
  fn.assign(variable, view);
  fn.origins.set(variable.id, { view, isRough: false });
}

function constructVariable(fn: Builder, variable: Value, value: Node | undefined): void {
  if (value?.kind === NodeKind.ObjConstr) constructObject(fn, value, fn.types.plain(variable.type), true, variable);
  else if (value) initialize(fn, variable, value);
  else fn.assign(variable, zeroOf(variable.type));
}

export function declareVariable(fn: Builder, sym: Sym, value: Node | undefined): void {
  const { type } = sym;
  if (!hasStorage(type)) return value && run(fn, value);
  if (isStatic(sym)) return declareStatic(fn, sym, value);
  const isManaged = fn.manages(type);
  const owns = isManaged && !borrows(fn, sym);
  const isDestroyed = owns && !sym.has(SymFlag.NoDestroy);
  const isResident = fn.routine.resident.has(sym.key);
  const local: Local = {
    name: withoutGensym(sym.name) || "_",
    type,
    role: isDestroyed || !fn.types.isManaged(type) ? "variable" : "cursor",
    storage: isResident ? "frame" : "stack",
    startsZero: owns,
    sym: shownDeclaration(fn, sym),
  };
  const variable = fn.addLocal(local, fn.scope);
  fn.bind(sym, variable);
  // The temporaries of its value are destroyed before it.
  if (isDestroyed && !isResident) destroyWithScope(fn, sym, variable, fn.scope.node);
  const isReused = isResident && isDestroyed && fn.within.loops > 0;
  if (!isResident && !sym.external?.noDecl && fn.types.isConstructed(type))
    constructVariable(fn, { ...variable, isNew: true }, value);
  else if (!value) {
    if (isReused) destroy(fn, variable);
    if (isResident || !(owns || sym.has(SymFlag.NoInit) || sym.external?.noDecl)) fn.assign(variable, zeroOf(type));
  } else if (isReused) replace(fn, variable, value);
  else if (isReference(type) && value.kind === NodeKind.Addr) bindView(fn, variable, value);
  else if (owns || !(isManaged || (isOpenArray(type) && sym.kind === SymKind.Var))) initialize(fn, variable, value);
  else overwrite(fn, variable, value);
}

function declareStatic(fn: Builder, sym: Sym, value: Node | undefined): void {
  const { type } = sym;
  const isForeign = sym.external?.imported === true;
  // JavaScript has given it its value, and may not allow another.
  if (isForeign && fn.types.forJavaScript) return;
  const owns = fn.manages(type) && !sym.has(SymFlag.Cursor | SymFlag.ThreadVar) && !isForeign;
  if (!isForeign && !sym.has(SymFlag.ThreadVar) && fn.types.isConstructed(type))
    return constructVariable(fn, { kind: "global", type, sym, isNew: true }, value);
  const variable: Value = fn.types.forJavaScript ? { kind: "global", type, sym, isNew: true } : globalValue(sym);
  // A template repeats a checked argument, with what it declares, in blocks that the variable outlives.
  const isRepeated = fn.destroyedAtExit.has(sym.key);
  const outlivesScope = fn.scope.storage === "static" || sym.has(SymFlag.Persistent) || !sym.has(SymFlag.Scoped);
  if (owns && !isRepeated && !outlivesScope) {
    fn.scope.opening.push(clearing(variable));
    // An inlined iterator may declare it again in the midst of its own initialiser, which must still find it empty.
    const ending = destruction(fn, variable);
    // A callback of JavaScript may name it long after.
    if (ending.length > 0 || !fn.types.forJavaScript) fn.onExit([...ending, clearing(variable)]);
  }
  if (owns && value && (isRepeated || (outlivesScope && fn.within.loops > 0))) replace(fn, variable, value);
  else if (!value) {
    if (!owns && !isForeign && fn.within.loops > 0) fn.assign(variable, zeroOf(type));
  } else if (isOpenArray(type) && sym.kind === SymKind.Var) overwrite(fn, variable, value);
  else if (sym.has(SymFlag.Cursor)) fn.assign(variable, read(fn, value));
  else initialize(fn, variable, value);
  if (!owns || isRepeated || !outlivesScope) return;
  fn.destroyedAtExit.add(sym.key);
  fn.atExit.push(...destruction(fn, variable));
}

export function assign(fn: Builder, n: Node): void {
  const { target, source: value } = n;
  const type = target.type!;
  if (!hasStorage(type)) return run(fn, value);
  const named = target.kind === NodeKind.DotExpr ? target.member.sym : target.sym;
  if (target.kind === NodeKind.DotExpr && assignDiscriminator(fn, n)) return;
  const destination = place(fn, target, "write");
  if (isSamePlace(target, value)) return;
  if (writesInPlace(value)) initialize(fn, destination, value);
  else if (!fn.manages(type) || (named && borrows(fn, named))) overwrite(fn, destination, value);
  else if (n.kind === NodeKind.FastAsgn) initialize(fn, destination, value);
  else if (target.kind === NodeKind.Sym && fn.routine.ownership().flow.isFirstWrite(target)) {
    const isSeen = fn.within.attempts > 0 || someNode(value, ({ sym }) => sym?.key === target.sym!.key);
    initialize(fn, destination, value, isSeen);
  } else replace(fn, destination, value, target);
}
