// Prints `raise`, `try` and `finally`. A failed check or a compile error passes by all handlers.
import type { Control } from "../../../ir/lowered/statements.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { nested } from "./statements.ts";
import { value } from "./values.ts";
import type { Writer } from "./writer.ts";

type Of<Kind extends Control["kind"]> = Extract<Control, { kind: Kind }>;

export const CURRENT = "running.machine.exception";

export function raise(w: Writer, statement: Of<"raise" | "reraise">): void {
  const [exception, name] =
    statement.kind === "raise"
      ? [value(w, statement.exception), statement.typeName]
      : [`${CURRENT}??${w.checked("fault", w.constant(EvaluationErrors.NothingToReraise()))}`, ""];
  w.line(`throw ${w.checked("raised", exception, w.constant(name))};`);
}

/** Runs the section however the body is left, with any exception in flight as the current one. */
export function protect(w: Writer, { body, section }: Of<"finally">): void {
  const [flying, where, outer] = [w.variable(), w.variable(), w.variable()];
  w.line(`${flying}=null;try{`);
  nested(w, body);
  w.line(`}catch(thrown){throw ${flying}=thrown;}finally{`);
  w.line(`if(${flying}===null||${flying} instanceof ${w.helper("Raised")}){`);
  w.line(`${where}=at;${outer}=${CURRENT};if(${flying})${CURRENT}=${flying}.exception;try{`);
  nested(w, section);
  w.line(`}finally{${CURRENT}=${outer};}at=${where};}}`);
}

export function handle(w: Writer, { body, handlers }: Of<"try">): void {
  const [caught, outer, label] = [w.variable(), w.variable(), w.label()];
  w.line("try{");
  nested(w, body);
  w.line(`}catch(thrown){if(!(thrown instanceof ${w.helper("Raised")}))throw thrown;`);
  w.line(`${caught}=thrown.exception;${outer}=${CURRENT};${CURRENT}=${caught};${label}:try{`);
  for (const handler of handlers) {
    const tests = handler.catches.map((type) => w.call("isInstance", caught, w.typeId(type)));
    w.line(`if(${tests.join("||") || "true"}){`);
    nested(w, handler.body);
    w.line(`break ${label};}`);
  }
  w.line(`throw thrown;}finally{${CURRENT}=${outer};}}`);
}
