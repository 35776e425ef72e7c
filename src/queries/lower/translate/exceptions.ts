// `raise` and `try`.
import { compound, Types } from "../../../ir/builtin-types.ts";
import type { Code, Handler } from "../../../ir/lowered/statements.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { SymFlag } from "../../../ir/symbol.ts";
import { TypeFlag, TypeKind } from "../../../ir/type.ts";
import { runtimeType } from "../callees.ts";
import type { Builder } from "./builder.ts";
import { take } from "./ownership.ts";
import { run, type Tail } from "./statements.ts";

export function runRaise(fn: Builder, n: Node): void {
  const { types } = fn;
  const value = n.kids.at(0);
  const exception = value && fn.brief(take(fn, value));
  fn.lines.trace(n);
  fn.raises++;
  if (!value || !exception) return fn.emit({ kind: "reraise" });
  if (types.plain(value.type!).kind !== TypeKind.Ref)
    return fn.emit({ kind: "verbatim", language: "emit", parts: ["throw ", exception, ";"] });
  const { name, flags } = types.plain(types.plain(value.type!).elem).decl!;
  const typeName = flags & TypeFlag.Anonymous ? `${name}:ObjectType` : name;
  const mayBeHandled = fn.handling && value.kind !== NodeKind.ObjConstr;
  fn.emit({ kind: "raise", exception, typeName, mayBeHandled, pos: n.pos });
}

const raisesAgain = (n: Node): boolean =>
  n.kind === NodeKind.RaiseStmt ? n.kids.length === 0 : n.kind !== NodeKind.ExceptBranch && n.kids.some(raisesAgain);

/** A `try` may catch the very exception that is being handled around it, and its handler then takes that off the stack. */
function mayCatchCurrent(fn: Builder, body: Node): boolean {
  if (fn.routine.isCompileTime || fn.types.forJavaScript) return false;
  if (fn.routine.definition.sym.has(SymFlag.NoDestroy)) return false;
  return fn.handling || (fn.scope.storage !== "frame" && raisesAgain(body));
}

/** Makes the exception that is the current one now so again when the scope ends, unless another is then in flight. */
export function keepCurrentException(fn: Builder): void {
  const type = compound(TypeKind.Ref, runtimeType(fn.types, "Exception"));
  const outer = fn.owned(type, fn.produce("currentException", type, []));
  fn.onExit([{ kind: "primitive", name: "setCurrentException", operands: [outer], target: undefined }], "not raised");
}

export function runTry(fn: Builder, n: Node, tail: Tail | undefined): void {
  const handlers = n.kids.filter((kid) => kid.kind === NodeKind.ExceptBranch);
  const handled = (): void => runHandled(fn, n.tryBody, handlers, tail);
  const guarded = (): void => {
    if (handlers.length === 0) run(fn, n.tryBody, tail);
    else if (mayCatchCurrent(fn, n.tryBody)) fn.scoped(() => (keepCurrentException(fn), handled()));
    else handled();
  };
  if (n.last.kind === NodeKind.Finally) runFinally(fn, guarded, n.last.last);
  else guarded();
}

function attempt(fn: Builder, body: () => void): Code {
  fn.within.attempts++;
  const code = fn.branch(body);
  fn.within.attempts--;
  // A call that is trusted not to raise may still raise a `Defect`, which the end of a `try` notices.
  fn.raises++;
  return code;
}

/** An `except` or `finally` section. */
function section(fn: Builder, body: Node, tail?: Tail): Code {
  fn.join();
  fn.within.handlers++;
  const code = fn.branch(() => run(fn, body, tail));
  fn.within.handlers--;
  return code;
}

function runHandled(fn: Builder, guarded: Node, branches: readonly Node[], tail: Tail | undefined): void {
  const { types, handling } = fn;
  const body = attempt(fn, () => run(fn, guarded, tail));
  fn.handling = true;
  const handlers = branches.map(({ kids, last }): Handler => {
    const catches = kids.slice(0, -1).map((caught) => types.plain(caught.type!));
    const panicsOnDefect = catches.length === 0 && !types.settings.legacy.includes("nopaniconexcept");
    return { catches, panicsOnDefect, body: section(fn, last, tail) };
  });
  fn.handling = handling;
  fn.emit({ kind: "try", body, handlers, caught: fn.temp(Types.pointer) });
}

function runFinally(fn: Builder, guarded: () => void, cleanup: Node): void {
  const body = attempt(fn, guarded);
  const [inFlight, leaving] = [fn.temp(Types.pointer), fn.temp(Types.int)];
  fn.emit({ kind: "finally", body, section: section(fn, cleanup), inFlight, leaving });
}
