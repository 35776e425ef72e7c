// Declarations and assignments, with the hooks that they call.
import { withoutGensym } from "../../ir/names.ts";
import { type Node, NodeKind, someNode } from "../../ir/node.ts";
import { type Sym, SymFlag } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { hasValue, isStatic } from "../../queries/lower/lowered.ts";
import { isSamePlace, lenders, pathOf } from "../../queries/lower/paths.ts";
import { emitCall } from "./calls.ts";
import { store } from "./collector.ts";
import { clear, zeroInitializer } from "./constants.ts";
import { assignDiscriminator } from "./discriminators.ts";
import { lastOf, read, stable } from "./expressions.ts";
import { globalPlace, variableDeclaration } from "./globals.ts";
import { copy, copyIntoEmpty, destroy, sink } from "./hooks.ts";
import { writesInPlace } from "./magics/tasks.ts";
import { mangle } from "./names.ts";
import { accessTo, requireCopyable, requireHook, take } from "./ownership.ts";
import { place } from "./places.ts";
import { onlyIfUnmoved } from "./routines.ts";
import { isCompound, run } from "./statements.ts";
import { hasStorage } from "./types.ts";
import type { Writer } from "./writer.ts";

const borrows = (fn: Writer, sym: Sym): boolean => sym.has(SymFlag.Cursor) || fn.routine.cursors.has(sym.key);

/**
 * Stores `expression` in `target`, which is zero or holds nothing that needs destroying. A call builds its result in
 * place, unless the target `isRead` by it.
 */
export function initialize(fn: Writer, target: string, type: Type, expression: Node, isRead = false): void {
  const value = lastOf(fn, expression);
  if (!hasValue(value)) return run(fn, value);
  if (isCompound(value)) return run(fn, value, (result) => initialize(fn, target, type, result, isRead));
  if (value.kind === NodeKind.Call && !isRead) return void emitCall(fn, value, { into: target });
  const access = fn.manages(type) ? accessTo(fn, value) : undefined;
  if (access !== "copied") return fn.act(store(fn.out, type, target, take(fn, value, access)));
  requireCopyable(fn, value, type, "=copy");
  fn.decisions?.wraps(value, "=dup");
  fn.act(copyIntoEmpty(fn.out, type, target, place(fn, value)));
}

/** Whether copying `value` over `target` piece by piece might destroy the source on the way. */
function mayOverlap(target: Node | undefined, value: Node): boolean {
  const roots = target ? lenders(target).map(({ root }) => root.key) : [];
  return lenders(value).some(
    ({ root, steps }) => roots.includes(root.key) && steps.length > (pathOf(target!)?.steps.length ?? 0),
  );
}

/** Stores `expression` in `target`, whose old value is destroyed. */
function replace(fn: Writer, target: string, type: Type, expression: Node, targetNode?: Node): void {
  const { out } = fn;
  const value = lastOf(fn, expression);
  if (!hasValue(value)) return run(fn, value);
  const access = accessTo(fn, value);
  const { kind } = out.types.owning(type);
  const whole = kind === TypeKind.Ref || kind === TypeKind.String || out.types.hooks(out.types.owning(type))["=copy"];
  if (access === "copied" && (whole || !(out.types.holdsItself(type) || mayOverlap(targetNode, value)))) {
    requireCopyable(fn, value, type, "=copy");
    fn.decisions?.assigns(expression, "=copy");
    return fn.act(copy(out, type, target, place(fn, value)));
  }
  requireHook(fn, value, type, "=sink");
  fn.decisions?.assigns(expression, "=sink");
  fn.act(sink(out, type, target, stable(fn, type, take(fn, value, access))));
}

export function declareVariable(fn: Writer, sym: Sym, value: Node | undefined): void {
  const { out, scope } = fn;
  const { type } = sym;
  if (!hasStorage(type)) return value && run(fn, value);
  if (isStatic(sym)) return declareStatic(fn, sym, value);
  const owns = fn.manages(type) && !borrows(fn, sym);
  const destroyed = owns && !sym.has(SymFlag.NoDestroy);
  const resident = fn.routine.resident.has(sym.key);
  let name = sym.external?.name ?? fn.fresh(`${mangle(withoutGensym(sym.name))}_`);
  if (resident) name = fn.frameSlot(name, type, destroyed);
  else if (!sym.external?.noDecl)
    scope.declarations.push(`${variableDeclaration(out, sym, name)}${owns ? `=${zeroInitializer(out, type)}` : ""};`);
  if (!resident && !sym.external) {
    out.stack.add(name);
    fn.variables.push({ sym, name, scope });
  }
  fn.names.set(sym.key, name);
  const reused = resident && destroyed && fn.loops > 0;
  if (!value) {
    if (reused) fn.act(destroy(out, type, name));
    if (resident || !(owns || sym.has(SymFlag.NoInit) || sym.external?.noDecl)) fn.act(clear(out, type, name));
  } else if (reused) replace(fn, name, type, value);
  else if (owns || !fn.manages(type)) initialize(fn, name, type, value);
  else fn.act(store(out, type, name, read(fn, value)));
  if (destroyed) fn.decisions?.destroys(resident ? fn.root : scope, sym);
  if (!destroyed || resident) return;
  scope.cleanups.push(() => {
    const moved = scope.block !== undefined && scope.jumps.length === 0 && fn.routine.flow.isMovedBy(sym, scope.block);
    if (moved) fn.decisions?.spares(scope, sym);
    return onlyIfUnmoved(scope.failure.used, moved, destroy(out, type, name));
  });
}

function declareStatic(fn: Writer, sym: Sym, value: Node | undefined): void {
  const { out, scope } = fn;
  const { type } = sym;
  const foreign = sym.external?.imported === true;
  const owns = fn.manages(type) && !sym.has(SymFlag.Cursor | SymFlag.ThreadVar) && !foreign;
  if (!value && !owns && (foreign || fn.loops === 0)) return;
  const name = globalPlace(out, sym);
  if (!value) {
    if (!owns) fn.act(clear(out, type, name));
  } else if (sym.has(SymFlag.Cursor)) fn.act(store(out, type, name, read(fn, value)));
  else initialize(fn, name, type, value);
  if (!owns) return;
  if (scope.storage === "static" || sym.has(SymFlag.Persistent)) fn.statics.globals.push(destroy(out, type, name));
  else {
    scope.declarations.push(clear(out, type, name));
    scope.cleanups.push(() => destroy(out, type, name));
  }
}

export function assign(fn: Writer, n: Node): void {
  const [target, value] = n.kids;
  const type = target.type!;
  if (!hasStorage(type)) return run(fn, value);
  const named = target.kind === NodeKind.DotExpr ? target.kids[1].sym : target.sym;
  if (target.kind === NodeKind.DotExpr && assignDiscriminator(fn, n)) return;
  const destination = place(fn, target, true);
  if (isSamePlace(target, value)) return;
  if (writesInPlace(value)) initialize(fn, destination, type, value);
  else if (!fn.manages(type) || (named && borrows(fn, named))) {
    if (hasValue(value)) fn.act(store(fn.out, type, destination, read(fn, value)));
    else run(fn, value);
  } else if (n.kind === NodeKind.FastAsgn || (target.kind === NodeKind.Sym && fn.routine.flow.isFirstWrite(target))) {
    const isRead = target.sym && someNode(value, ({ sym }) => sym?.key === target.sym!.key);
    initialize(fn, destination, type, value, isRead);
  } else replace(fn, destination, type, value, target);
}
