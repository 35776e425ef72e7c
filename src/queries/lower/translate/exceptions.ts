// `raise` and `try`.
import { Types } from "../../../ir/builtin-types.ts";
import type { Code, Handler } from "../../../ir/lowered/statements.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { TypeFlag } from "../../../ir/type.ts";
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
  const { name, flags } = types.plain(types.plain(value.type!).elem).decl!;
  const typeName = flags & TypeFlag.Anonymous ? `${name}:ObjectType` : name;
  const mayBeHandled = fn.handling && value.kind !== NodeKind.ObjConstr;
  fn.emit({ kind: "raise", exception, typeName, mayBeHandled, pos: n.pos });
}

export function runTry(fn: Builder, n: Node, tail: Tail | undefined): void {
  const handlers = n.kids.filter((kid) => kid.kind === NodeKind.ExceptBranch);
  const guarded = (): void =>
    handlers.length > 0 ? runHandled(fn, n.tryBody, handlers, tail) : run(fn, n.tryBody, tail);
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
  fn.handling = false;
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
