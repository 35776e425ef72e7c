// Translates a whole routine, or an expression that is about to run, into one JavaScript function.
import type { Context } from "../../../engine/api.ts";
import { isVoid } from "../../../ir/builtin-types.ts";
import type { Definition } from "../../../ir/definition.ts";
import { CompileError, type Diagnostic } from "../../../ir/diagnostic.ts";
import { emptyNode, type Node, NodeKind } from "../../../ir/node.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { definitions } from "../../catalog.ts";
import type { Code } from "./code.ts";
import { owned, value } from "./expressions.ts";
import { Frame } from "./frames.ts";
import { statement } from "./statements.ts";
import { variablePlace } from "./places.ts";
import { copy, zero } from "./storage.ts";
import { Writer } from "./writer.ts";

export function translateRoutine(cx: Context, key: string): Code | Diagnostic | undefined {
  const definition = cx.latest(definitions, key);
  try {
    return definition && routine(cx, definition);
  } catch (thrown) {
    if (thrown instanceof CompileError) return thrown.diagnostic;
    throw thrown;
  }
}

function routine(cx: Context, { sym, body, result, captures }: Definition): Code {
  const w = new Writer(cx, false, sym.pos);
  const frame = (w.frame = new Frame(w, body, undefined, captures.length > 0));
  const parameters = sym.params ?? [];
  w.line(`if(depth>running.maxDepth)${w.call("tooDeep", "depth")};`);
  captures.forEach(({ key }, index) => {
    frame.variables.set(key, { name: w.hold(`closure.captured[${index}]`), boxed: true, replaceable: false });
  });
  // A closure may outlive the call, and with it the argument that the caller only lent.
  parameters.forEach((parameter, i) =>
    frame.initialize(parameter, frame.declare(parameter).boxed ? copy(w, `p${i}`, parameter.type) : `p${i}`),
  );
  if (result) {
    const isMacro = sym.kind === SymKind.Macro;
    frame.initialize(result, isMacro ? w.call("editableCopy", w.constant(emptyNode(sym.pos))) : zero(w, result.type));
    frame.leave = `return ${variablePlace(w, result, sym.pos).read};`;
  }
  functionBody(w, body, result !== undefined);
  const types = parameters.map(({ type }) => type);
  return w.finish(
    parameters.map((_, index) => `p${index}`),
    types,
  );
}

/** A `finally` may still change `result` after `return`, so a routine with a result returns at one place. */
function functionBody(w: Writer, body: Node, hasResult: boolean): void {
  if (!hasResult) return statement(w, body);
  const [label, exit] = [w.label(), w.frame.leave];
  w.frame.leave = `break ${label};`;
  w.line(`${label}:{`);
  statement(w, body);
  w.line(`}${exit}`);
}

function immediate(cx: Context, tree: Node, write: (w: Writer) => void): Code {
  const w = new Writer(cx, true, tree.pos);
  w.frame = new Frame(w, tree, undefined, true);
  write(w);
  return w.finish([], []);
}

export function translateExpression(cx: Context, expr: Node): Code {
  return immediate(cx, expr, (w) => (isVoid(expr.type) ? statement(w, expr) : w.line(`return ${value(w, expr)};`)));
}

export function translateInitializer(cx: Context, sym: Sym, initial: Node): Code {
  return immediate(cx, initial, (w) => {
    const first = w.hold(initial.kind === NodeKind.Empty ? zero(w, sym.type) : owned(w, initial));
    w.line(`running.machine.heap.ensure(${w.constant(sym.key)},null).value=${first};`);
  });
}
