// Prints `raise` and `try`. A raise sets the error flag, and code tests it after each call that may have raised.
import type { Control } from "../../ir/lowered/statements.ts";
import type { Type } from "../../ir/type.ts";
import { runtimeType } from "../../queries/lower/callees.ts";
import { runtime } from "./callees.ts";
import { catchesCpp, caughtAs, isForeignException } from "./cpp/exceptions.ts";
import { quote } from "./names.ts";
import type { Output } from "./output.ts";
import { printCode } from "./statements.ts";
import { isInstance } from "./type-info.ts";
import { cType, typeInfoStruct } from "./types.ts";
import { valueText } from "./values.ts";
import type { Writer } from "./writer.ts";

type ControlOf<Kind> = Extract<Control, { kind: Kind }>;

/** Under `--exceptions:quirky` nothing unwinds: code goes on after a `raise`, until it comes to the end of a `try`. */
const isQuirky = (out: Output): boolean => out.code.switches.exceptions === "quirky";

export function printRaise(fn: Writer, raise: ControlOf<"raise" | "reraise">): void {
  const { out } = fn;
  if (raise.kind === "reraise") fn.emit(`${runtime(out, "reraiseException")}();`);
  else {
    const exception = `(void*)${valueText(fn, raise.exception)}`;
    // Raising the exception that is being handled must not put it on the stack twice.
    if (raise.mayBeHandled)
      fn.emit(
        `if(${exception}==${runtime(out, "nimBorrowCurrentException")}())${runtime(out, "popCurrentException")}();`,
      );
    const item = out.item(raise.pos.anchor);
    const where = `${quote(fn.routine.name)},${item}.file,${item}.line+${raise.pos.line}`;
    fn.emit(`${runtime(out, "raiseExceptionEx")}(${exception},${quote(raise.typeName)},${where});`);
  }
  if (!isQuirky(out)) fn.failing((label) => `goto ${label};`);
}

/** A function that takes a handled exception off the stack, also from under one that has been raised since. */
function handlerExit(out: Output): string {
  const [borrow, get, pop, push] = (["nimBorrow", "get", "pop", "push"] as const).map((verb) =>
    runtime(out, `${verb}CurrentException`),
  );
  const exception = cType(out, runtimeType(out.types, "Exception"));
  const unlink = `if(e->up==handled&&e!=handled){e=${get}();${pop}();${pop}();${push}(e);}`;
  const forget = catchesCpp(out) ? "nqForget();" : "";
  return out.literal(
    "handlerExit",
    (name) =>
      `static void ${name}(void*handled){${exception}*e=${borrow}();if(!e)return;if(!nqError)${pop}();else ${unlink}${forget}}`,
  );
}

/** What C++ has thrown travels in an `Exception`, but is none. */
function handles(out: Output, exception: string, type: Type): string {
  if (catchesCpp(out) && isForeignException(type)) return caughtAs(out, type);
  const test = isInstance(out, `(*(${typeInfoStruct(out)}**)${exception})`, type);
  return catchesCpp(out) && out.types.lineage(type).length <= 2 ? `(!nqIsForeign(${exception})&&${test})` : test;
}

export function printTry(fn: Writer, { body, handlers, caught }: ControlOf<"try">): void {
  const { out } = fn;
  const scope = fn.open();
  printCode(fn, body, true);
  const current = `${runtime(out, "nimBorrowCurrentException")}()`;
  // Calls that are trusted not to raise have no test of their own, so a Defect from one is noticed here.
  if (isQuirky(out)) fn.failing((label) => `Q_IF(${current},${label})`);
  else fn.testFlag();
  fn.abandon(scope);
  const done = fn.fresh("D");
  fn.emit(`goto ${done};`);
  fn.placeFailure(scope.failure, false);
  const exception = valueText(fn, caught);
  fn.emit(`${exception}=${current};`);
  for (const handler of handlers) {
    fn.join(`if(${handler.catches.map((type) => handles(out, exception, type)).join("||") || 1}){nqError=0;`);
    if (handler.panicsOnDefect) fn.emit(`${runtime(out, "raiseDefect")}();`);
    const handling = fn.open();
    printCode(fn, handler.body);
    fn.close(handling, () => fn.emit(`${handlerExit(out)}(${exception});`));
    fn.emit(`goto ${done};}${fn.newline}`);
  }
  if (!isQuirky(out) && handlers.every(({ catches }) => catches.length > 0)) fn.failing((label) => `goto ${label};`);
  fn.join(`${done}:;`);
}

export function printFinally(fn: Writer, { body, section, inFlight, leaving }: ControlOf<"finally">): void {
  const { out } = fn;
  const guarded = fn.open();
  printCode(fn, body, true);
  const onward = fn.gather(guarded);
  const [exception, pending] = [valueText(fn, inFlight), valueText(fn, leaving)];
  fn.emit(`${exception}=Q_RARE(nqError)?${runtime(out, "nimBorrowCurrentException")}():0;nqError=0;`);
  if (onward.length > 0) fn.emit(`${pending}=J_;J_=0;`);
  const scope = fn.open();
  printCode(fn, section);
  fn.failing((label) => `if(Q_RARE(${exception})){nqError=1;goto ${label};}`, undefined, scope.parent);
  const drop = (): void => fn.emit(`if(${exception})${handlerExit(out)}(${exception});`);
  if (scope.jumps.length > 0) fn.close(scope, drop);
  else fn.closeUnwinding(scope, drop);
  fn.resumeJumps(onward, pending);
}
