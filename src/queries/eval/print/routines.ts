// Prints a lowered routine as one JavaScript function.
import { type Context, queryRule } from "../../../engine/api.ts";
import type { Diagnostic } from "../../../ir/diagnostic.ts";
import { type LoweredRoutine, orDiagnostic } from "../../../ir/lowered/routine.ts";
import type { Node } from "../../../ir/node.ts";
import { definitions } from "../../catalog.ts";
import { lowerImmediate, lowerRoutine } from "../../lower/compile-time/routines.ts";
import { type Code, type Requested, routineCode } from "./code.ts";
import { Locals } from "./locals.ts";
import { statement, withLocals } from "./statements.ts";
import { Writer } from "./writer.ts";

function codeOfRoutine(cx: Context, _: string, { key, environment }: Requested): Code | Diagnostic | undefined {
  const definition = cx.latest(definitions, key);
  return definition && orDiagnostic(() => print(cx, lowerRoutine(cx, definition, environment), false));
}

export const codeOfExpression = (cx: Context, tree: Node, module: string): Code =>
  print(cx, lowerImmediate(cx, tree, module), true);

/** Printing finds the locals that need a box. Few routines have any, and those are printed again. */
function print(cx: Context, routine: LoweredRoutine, immediate: boolean, boxed: ReadonlySet<number> = new Set()): Code {
  const locals = new Locals(routine.locals, boxed);
  const w = new Writer(cx, locals, immediate, routine.sym.pos);
  const parameters = routine.sym.params ?? [];
  const names = parameters.map((_, id) => locals.name(id));
  let environment = "environment";
  if (!immediate) w.line(`if(depth>running.maxDepth)${w.call("tooDeep", "depth")};`);
  routine.locals.forEach(({ role }, id) => {
    const name = locals.name(id);
    if (role === "environment") environment = name;
    else if (role !== "parameter") w.declare(name);
    else if (boxed.has(id)) w.line(`${name}=${w.create("Box", name)};`);
  });
  withLocals(w, locals.result, () => {
    statement(w, routine.body);
    w.line(`return ${locals.returns()};`);
  });
  if (locals.addressed.size > boxed.size) return print(cx, routine, immediate, locals.addressed);
  return w.finish(
    [...names, "depth", environment],
    parameters.map(({ type }) => type),
  );
}

export const routineCodeRule = queryRule(routineCode, codeOfRoutine);
