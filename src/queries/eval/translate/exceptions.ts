// Translates `raise`, `try` and `defer`. A failed check or a compile error passes by all handlers.
import { isPointerTo, skipTypeDesc } from "../../../ir/builtin-types.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import type { Type } from "../../../ir/type.ts";
import { value } from "./expressions.ts";
import { type Deliver, statement } from "./statements.ts";
import type { Js, Writer } from "./writer.ts";

const CURRENT = "running.machine.exception";

export function objectType(w: Writer, type: Type): Type {
  const base = w.base(skipTypeDesc(type));
  return isPointerTo(base) ? w.base(base.elem) : base;
}

export function raiseStatement(w: Writer, n: Node): void {
  const isReraise = n.kids.length === 0 || n.last.kind === NodeKind.Empty;
  const exception = isReraise
    ? `${CURRENT}??${w.checked(n.pos, "fault", w.constant(EvaluationErrors.NothingToReraise()))}`
    : value(w, n.last);
  const name = isReraise ? "" : objectType(w, n.last.type!).decl!.name;
  w.line(`throw ${w.checked(n.pos, "raised", exception, w.constant(name))};`);
}

export function tryStatement(w: Writer, n: Node, deliver?: Deliver): void {
  const handlers = n.kids.filter(({ kind }) => kind === NodeKind.ExceptBranch);
  const guarded = (): void => handle(w, n.tryBody, handlers, deliver);
  if (n.last.kind === NodeKind.Finally) protect(w, guarded, n.last.last);
  else guarded();
}

/** Runs `cleanup` however the body is left, with any exception in flight as the current one. */
export function protect(w: Writer, body: () => void, cleanup: Node): void {
  const [flying, where, outer] = [w.local(), w.local(), w.local()];
  w.line(`${flying}=null;try{`);
  body();
  w.line(`}catch(thrown){throw ${flying}=thrown;}finally{`);
  w.line(`if(${flying}===null||${flying} instanceof ${w.helper("Raised")}){`);
  w.line(`${where}=at;${outer}=${CURRENT};if(${flying})${CURRENT}=${flying}.exception;try{`);
  statement(w, cleanup);
  w.line(`}finally{${CURRENT}=${outer};}at=${where};}}`);
}

function handle(w: Writer, body: Node, handlers: readonly Node[], deliver?: Deliver): void {
  if (handlers.length === 0) return statement(w, body, deliver);
  const [caught, outer, label] = [w.local(), w.local(), w.label()];
  w.line("try{");
  statement(w, body, deliver);
  w.line(`}catch(thrown){if(!(thrown instanceof ${w.helper("Raised")}))throw thrown;`);
  w.line(`${caught}=thrown.exception;${outer}=${CURRENT};${CURRENT}=${caught};${label}:try{`);
  for (const handler of handlers) {
    const patterns = handler.leading;
    const test = (pattern: Node): Js => {
      const { type } = pattern.kind === NodeKind.Infix ? pattern.firstArg : pattern;
      return w.call("isInstance", caught, w.constant(objectType(w, type!).canon.id));
    };
    w.line(`if(${patterns.map(test).join("||") || "true"}){`);
    for (const pattern of patterns) if (pattern.kind === NodeKind.Infix) w.frame.initialize(pattern.last.sym!, caught);
    statement(w, handler.last, deliver);
    w.line(`break ${label};}`);
  }
  w.line(`throw thrown;}finally{${CURRENT}=${outer};}}`);
}
