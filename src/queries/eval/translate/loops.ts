// Translates loops. A `for` loop becomes its iterator's body, with the loop's own body in place of each `yield`.
import type { Definition } from "../../../ir/definition.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { CallErrors } from "../../../ir/messages/calls.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { isCall, type Node, NodeKind } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { definitions } from "../../catalog.ts";
import { isOwnAddress, isViewModifier } from "../forms.ts";
import { missingMessage } from "../runtime/faults.ts";
import { argumentValues } from "./calls.ts";
import { bind, declaredSym } from "./declarations.ts";
import { owned, value } from "./expressions.ts";
import { Frame } from "./frames.ts";
import { statement } from "./statements.ts";
import { copy } from "./storage.ts";
import type { Js, Writer } from "./writer.ts";

function loopBody(w: Writer, body: Node, label: string): void {
  const next = w.label();
  w.frame.exits.push({ label, next });
  w.line(`${next}:{`);
  statement(w, body);
  w.line("}");
  w.frame.exits.pop();
}

export function whileLoop(w: Writer, n: Node): void {
  const label = w.label();
  const { inLoop } = w;
  w.inLoop = true;
  w.line(`${label}:for(;;){`);
  w.line(`if(!${value(w, n.condition)})break;`);
  w.line(`if(--running.fuel<0)${w.checked(n.pos, "outOfFuel")};`);
  loopBody(w, n.last, label);
  w.line("}");
  w.inLoop = inLoop;
}

export function forLoop(w: Writer, n: Node): void {
  const call = n.iterated;
  const iterator = isCall(call) ? call.callee.sym : undefined;
  if (iterator?.kind !== SymKind.Iterator || iterator.type.traits?.callConv === "closure")
    fail(call.pos, EvaluationErrors.ClosureIterator());
  const definition = w.cx.latest(definitions, iterator.key);
  if (!definition) return w.line(`${w.unavailable(call.pos, missingMessage(iterator))};`);
  for (let frame = w.frame; frame.inlined; frame = frame.inlined.into) {
    if (frame.inlined.key === iterator.key) fail(call.pos, CallErrors.RecursiveIterator(iterator.name));
  }
  inline(w, n, definition, argumentValues(w, call));
}

function inline(w: Writer, loop: Node, { sym, body }: Definition, args: readonly Js[]): void {
  const outer = w.frame;
  const frame = new Frame(w, body, { key: sym.key, into: outer });
  const label = w.label();
  sym.params?.forEach((parameter, index) => frame.initialize(parameter, args[index]));
  frame.leave = `break ${label};`;
  frame.onYield = (yielded): void => {
    const names = loop.loopVariables;
    const parts = yieldedParts(w, yielded, names);
    w.frame = outer;
    parts.forEach(([name, code]) => bind(w, name, code));
    loopBody(w, loop.last, label);
    w.frame = frame;
  };
  w.frame = frame;
  w.line(`${label}:{`);
  statement(w, body);
  w.line("}");
  w.frame = outer;
}

/** Pairs each loop variable with its value. */
function yieldedParts(w: Writer, yielded: Node, written: readonly Node[]): [Node, Js][] {
  const isPattern = written.length === 1 && written[0].kind === NodeKind.VarTuple;
  if (written.length === 1 && !isPattern) return [[written[0], owned(w, yielded)]];
  const names = isPattern ? written[0].kids.filter(({ kind }) => kind !== NodeKind.Empty) : written;
  if (yielded.kind === NodeKind.TupleConstr) {
    const parts = yielded.kids.map((part) => (part.kind === NodeKind.ExprColonExpr ? part.labelledValue : part));
    return names.map((name, index) => [name, w.hold(owned(w, parts[index]))]);
  }
  const tuple = w.hold(value(w, yielded));
  const types = w.base(yielded.type).kids;
  return names.map((name, index) => {
    const [part, type] = [`${tuple}.f${index}`, types[index]];
    // The parts of a `var` or `lent` tuple are views themselves.
    const isView = isViewModifier(declaredSym(name)?.type ?? type) && !isViewModifier(type);
    if (!isView) return [name, copy(w, part, type)];
    return [name, isOwnAddress(w.cx, type) ? part : w.create("FieldPointer", tuple, `"f${index}"`)];
  });
}
