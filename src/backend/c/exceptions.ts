// `raise` and `try`. A raise sets the error flag, and code tests it after each call that may have raised.
import { Types } from "../../ir/builtin-types.ts";
import { type Node, NodeKind } from "../../ir/node.ts";
import { TypeFlag } from "../../ir/type.ts";
import { runtime } from "./callees.ts";
import { quote } from "./names.ts";
import type { Output } from "./output.ts";
import { take } from "./ownership.ts";
import { frameName } from "./routines.ts";
import { run, type Tail } from "./statements.ts";
import { isInstance } from "./type-info.ts";
import { cType, runtimeType, typeInfoStruct } from "./types.ts";
import type { Writer } from "./writer.ts";

export function emitRaise(fn: Writer, n: Node): void {
  const { out } = fn;
  const [value] = n.kids;
  const exception = value && take(fn, value);
  fn.mark(n);
  if (!value) fn.act(`${runtime(out, "reraiseException")}();`);
  else {
    const { name, flags } = out.types.plain(out.types.plain(value.type!).elem).decl!;
    // Raising the exception that is being handled must not put it on the stack twice.
    if (fn.handling && value.kind !== NodeKind.ObjConstr)
      fn.emit(
        `if((void*)${exception}==${runtime(out, "nimBorrowCurrentException")}())${runtime(out, "popCurrentException")}();`,
      );
    const item = out.item(n.pos.anchor);
    const where = `${quote(frameName(fn.routine.definition))},${item}.file,${item}.line+${n.pos.line}`;
    fn.act(
      `${runtime(out, "raiseExceptionEx")}((void*)${exception},${quote(flags & TypeFlag.Anonymous ? `${name}:ObjectType` : name)},${where});`,
    );
  }
  fn.failing((label) => `goto ${label};`);
}

export function emitTry(fn: Writer, n: Node, tail: Tail | undefined): void {
  const handlers = n.kids.filter((kid) => kid.kind === NodeKind.ExceptBranch);
  const guarded = (): void =>
    handlers.length > 0 ? emitHandled(fn, n.kids[0], handlers, tail) : run(fn, n.kids[0], tail);
  if (n.last.kind === NodeKind.Finally) emitFinally(fn, guarded, n.last.last);
  else guarded();
}

function emitHandled(fn: Writer, body: Node, handlers: readonly Node[], tail: Tail | undefined): void {
  const { out } = fn;
  const outer = fn.handling;
  const scope = fn.open();
  fn.handling = false;
  run(fn, body, tail);
  fn.handling = true;
  // Calls that are trusted not to raise have no test of their own, so a Defect from one is noticed here.
  fn.failing((label) => `Q_CK(${label})`);
  fn.abandon(scope);
  const done = fn.fresh("D");
  fn.emit(`goto ${done};`);
  fn.placeFailure(scope.failure);
  const exception = fn.temp(Types.pointer, `${runtime(out, "nimBorrowCurrentException")}()`);
  const info = `(*(${typeInfoStruct(out)}**)${exception})`;
  for (const handler of handlers) {
    const tests = handler.kids.slice(0, -1).map((caught) => isInstance(out, info, out.types.plain(caught.type!)));
    fn.join(`if(${tests.join("||") || 1}){nqError=0;`);
    // A bare `except` does not handle a Defect: the program ends there.
    if (tests.length === 0 && !out.settings.legacy.includes("nopaniconexcept"))
      fn.emit(`${runtime(out, "raiseDefect")}();`);
    const handling = fn.open();
    handling.cleanups.push(() => `${handlerExit(out)}(${exception});`);
    fn.handlers++;
    run(fn, handler.last, tail);
    fn.handlers--;
    fn.close(handling);
    fn.emit(`goto ${done};}\n`);
  }
  fn.handling = outer;
  if (handlers.every(({ kids }) => kids.length > 1)) fn.failing((label) => `goto ${label};`);
  fn.join(`${done}:;`);
}

/** A function that takes a handled exception off the stack, also from under one that the handler has raised. */
function handlerExit(out: Output): string {
  const [borrow, get, pop, push] = ["nimBorrowCurrent", "getCurrent", "popCurrent", "pushCurrent"].map((name) =>
    runtime(out, `${name}Exception`),
  );
  const exception = cType(out, runtimeType(out, "Exception"));
  const unlink = `if(e->up==handled&&e!=handled){e=${get}();${pop}();${pop}();${push}(e);}`;
  return out.literal(
    "handlerExit",
    (name) =>
      `static void ${name}(void*handled){${exception}*e=${borrow}();if(!e)return;if(!nqError)${pop}();else ${unlink}}`,
  );
}

function emitFinally(fn: Writer, guarded: () => void, cleanup: Node): void {
  const scope = fn.open();
  guarded();
  const onward = fn.gather(scope);
  const raised = fn.temp(Types.bool, "nqError");
  const pending = onward.length > 0 ? fn.temp(Types.int, "J_") : undefined;
  fn.act(pending ? "nqError=0;J_=0;" : "nqError=0;");
  const section = fn.open();
  fn.handlers++;
  run(fn, cleanup);
  fn.handlers--;
  // Jumping out of the section drops the exception that was in flight.
  if (section.jumps.length > 0) {
    fn.emit(`if(${raised}){${raised}=0;nqError=1;}`);
    section.cleanups.push(() => `if(${raised}&&!nqError)${runtime(fn.out, "popCurrentException")}();`);
    fn.failing((label) => `Q_CK(${label})`);
    fn.close(section);
  } else {
    fn.close(section);
    fn.failing((label) => `if(Q_RARE(${raised})){nqError=1;goto ${label};}`);
  }
  fn.resumeJumps(onward, pending);
}
