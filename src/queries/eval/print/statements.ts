// Prints statements. No hook runs at compile time, so blocks have no cleanup and nothing is destroyed.
import { notImplemented } from "../../../ir/diagnostic.ts";
import type { Block, Code, Statement } from "../../../ir/lowered/statements.ts";
import type { Value } from "../../../ir/lowered/values.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { RETURN } from "../../lower/translate/builder.ts";
import { Form } from "../forms.ts";
import { choice, conditional } from "./branches.ts";
import { call } from "./calls.ts";
import { check } from "./checks.ts";
import { handle, protect, raise } from "./exceptions.ts";
import { primitive } from "./primitives.ts";
import { copy, isInTemporary, owned, store, zero } from "./storage.ts";
import { ordinal, value } from "./values.ts";
import type { Writer } from "./writer.ts";

export function statement(w: Writer, s: Statement): void {
  switch (s.kind) {
    case "traceLine":
      w.previousPos = w.previousPos ? w.pos : s.pos;
      w.pos = s.pos;
      return;
    case "assign":
      return store(w, s.target, w.form(s.target.type) === Form.Int ? ordinal(w, s.value) : owned(w, s.value));
    case "sink":
      return store(w, s.target, owned(w, s.source));
    case "copy":
    case "duplicate":
      return store(
        w,
        s.target,
        s.source.kind === "text" ? value(w, s.source) : copy(w, value(w, s.source), s.target.type),
      );
    case "move":
      return move(w, s.target, s.source);
    case "wasMoved":
      return store(w, s.place, zero(w, s.place.type));
    case "call":
      return call(w, s);
    case "primitive":
      return primitive(w, s);
    case "check":
    case "checkOffset":
    case "checkBounds":
    case "checkField":
    case "checkedArithmetic":
      return check(w, s);
    case "block":
      return block(w, s);
    case "leave":
      if (s.label === RETURN) w.locals.returns();
      return w.line(`break ${w.exits.get(s.label)};`);
    case "if":
      return conditional(w, s);
    case "switch":
      return choice(w, s);
    case "loop":
      return loop(w, s.body);
    case "raise":
    case "reraise":
      return raise(w, s);
    case "try":
      return handle(w, s);
    case "finally":
      return protect(w, s);
    case "verbatim":
      return w.line(`${w.unavailable(EvaluationErrors.CannotEvaluate.construct("asm"))};`);
    case "newIterator":
      w.pos = s.sym.pos;
      return closureIterator(w);
    case "resumable":
    case "yield":
      return closureIterator(w);
    case "spawn":
    case "parallelLoop":
    case "initializeGlobal":
      return notImplemented(w.pos, `${s.kind} at compile time`);
    case "destroy":
    case "trace":
    case "visit":
    case "debugLine":
      return;
    default:
      return s satisfies never;
  }
}

const closureIterator = (w: Writer): void =>
  w.line(`${w.checked("fault", w.constant(EvaluationErrors.ClosureIterator()))};`);

/** Code that may not run, or may run again. */
export function nested(w: Writer, code: Code): void {
  w.locals.depth++;
  for (const each of code) statement(w, each);
  w.locals.depth--;
}

function move(w: Writer, target: Value, source: Value): void {
  const { type } = source;
  if (isInTemporary(w, source)) return store(w, target, value(w, source));
  const taken = w.hold(w.isAggregate(type) ? zero(w, type) : value(w, source));
  if (w.isAggregate(type)) w.line(`${taken}.assign(${value(w, source)});`);
  store(w, source, zero(w, type));
  store(w, target, taken);
}

function block(w: Writer, { label, locals, body }: Block): void {
  if (label !== undefined) {
    w.exits.set(label, w.label());
    w.line(`${w.exits.get(label)}:{`);
  }
  // What follows a block that may be left cannot rely on its stores. For the result, each `return` says so itself.
  const depth = label === undefined || label === RETURN ? 0 : 1;
  w.locals.depth += depth;
  withLocals(w, locals, () => body.forEach((each) => statement(w, each)));
  w.locals.depth -= depth;
  if (label !== undefined) w.line("}");
}

/** Prints code, before which those of the locals are zeroed that it does not initialise. */
export function withLocals(w: Writer, ids: readonly number[], print: () => void): void {
  if (ids.length === 0) return print();
  const opening = w.reserve();
  const zeroed = w.locals.within(ids, print);
  for (const [id, { type }] of zeroed)
    opening(`${w.locals.name(id)}=${w.locals.isBoxed(id) ? w.create("Box", zero(w, type)) : zero(w, type)};`);
}

function loop(w: Writer, body: Code): void {
  const { inLoop } = w;
  // As in Nim, an endless loop is reported at the code that leads into it. A note names the loop itself.
  const spend = `if(--running.fuel<0)${w.call("outOfFuel", w.constant(w.pos), w.at(w.previousPos))};`;
  w.inLoop = true;
  w.line("for(;;){");
  nested(w, body);
  w.line(`${spend}}`);
  w.inLoop = inLoop;
}
