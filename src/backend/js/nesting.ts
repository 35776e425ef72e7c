// Finds the temporaries whose value can be printed where it is used. That keeps the output small, and gives a pattern of
// `importjs` the expressions of its arguments: `jsNew`, `+=` and `and` of std/jsffi depend on it.
import type { Code, Statement } from "../../ir/lowered/statements.ts";
import { operandsOf, type Value } from "../../ir/lowered/values.ts";
import { SymKind } from "../../ir/symbol.ts";
import { needsExpressions } from "../../queries/lower/javascript/patterns.ts";
import { Form, formOf, isNumeric } from "./forms.ts";
import { isBoxed } from "./locals.ts";
import { hasExpression } from "./primitives.ts";
import { leavesSource } from "./storage.ts";
import { callsHook } from "./usage.ts";
import { readsOf, targetOf } from "./walk.ts";
import type { Writer } from "./writer.ts";

const isLine = ({ kind }: Statement): boolean => kind === "traceLine" || kind === "debugLine";

function patternOf(s: Statement): string | undefined {
  const external = s.kind === "call" && s.callee.kind === "routine" ? s.callee.sym.external : undefined;
  return external?.isPattern ? external.name : undefined;
}

/** The author's text decides whether and when its operands run. */
const isWrittenByAuthor = (s: Statement): boolean => s.kind === "verbatim" || patternOf(s) !== undefined;

/** The temporary that the statement does nothing but fill, if only one other names it. */
function filledBy(w: Writer, s: Statement): number | undefined {
  const target = targetOf(s);
  if (target?.kind !== "local" || callsHook(w.out, s)) return undefined;
  if (w.routine.locals[target.id].name !== "" || w.usage.uses[target.id].count !== 2) return undefined;
  if (formOf(w.out, target.type) === Form.Fat || isBoxed(w, target.id)) return undefined;
  const isExpression =
    ["assign", "duplicate", "call", "checkedArithmetic"].includes(s.kind) ||
    (s.kind === "move" && leavesSource(w, s)) ||
    (s.kind === "primitive" && hasExpression(s));
  return isExpression ? target.id : undefined;
}

/** Whether no call can change which variable or object the place is. */
function isFixed(w: Writer, place: Value): boolean {
  if (place.kind === "local" || place.kind === "global") return true;
  const whole = place.kind === "field" ? place.object : place.kind === "part" ? place.tuple : undefined;
  const holder = whole?.kind === "target" ? whole.pointer : whole;
  return holder?.kind === "local" && !isBoxed(w, holder.id);
}

/**
 * Lists the locals in a value in the order of evaluation, as long as each is printed once and always evaluated. Gives
 * false at the first read of anything that a call might change, which must therefore not come before that call.
 */
function listLocals(w: Writer, value: Value, into: number[], isAuthors: boolean): boolean {
  const all = (values: readonly Value[]): boolean => values.every((each) => listLocals(w, each, into, isAuthors));
  switch (value.kind) {
    case "local":
      into.push(value.id);
      return isAuthors || !isBoxed(w, value.id);
    case "global":
      return isAuthors || (value.sym.kind === SymKind.Let && !value.sym.external);
    case "address":
      return isAuthors || value.place.kind === "local" || value.place.kind === "global";
    case "binary":
      if (value.operator === "and" || value.operator === "or") return all([value.left]) && isAuthors;
      if (value.operator === "min" || value.operator === "max" || formOf(w.out, value.left.type) === Form.Fat)
        return isAuthors;
      return all([value.left, value.right]) && (isAuthors || isNumeric(formOf(w.out, value.left.type)));
    case "unary":
      return all([value.operand]) && (isAuthors || isNumeric(formOf(w.out, value.operand.type)));
    case "aggregate":
    case "view":
    case "retyped":
    case "closure":
    case "inRanges":
      return all(operandsOf(value));
    case "field":
    case "part":
    case "target":
      return all(operandsOf(value)) && isAuthors;
    case "element":
    case "slice":
    case "isInstance":
      return isAuthors;
    default:
      return true;
  }
}

function canTakeExpressions(w: Writer, s: Statement): boolean {
  const target = targetOf(s);
  if (callsHook(w.out, s) || (target && !isFixed(w, target))) return false;
  if (s.kind === "primitive") return hasExpression(s) || s.name === "echo" || s.name === "append";
  if (s.kind === "move") return leavesSource(w, s);
  return [
    "assign",
    "copy",
    "sink",
    "duplicate",
    "call",
    "checkedArithmetic",
    "if",
    "switch",
    "raise",
    "verbatim",
  ].includes(s.kind);
}

/** Nests into `s` the statements that end at `index`. Gives the index of the last that stays. */
function absorb(w: Writer, code: Code, s: Statement, index: number, inAuthors: boolean): number {
  const isAuthors = isWrittenByAuthor(s);
  if (!isAuthors && !canTakeExpressions(w, s)) return index;
  const isInsistent = needsExpressions(patternOf(s) ?? "");
  const ids: number[] = [];
  readsOf(s).every((value) => listLocals(w, value, ids, isAuthors));
  for (const id of ids.reverse()) {
    let at = index;
    while ((isAuthors || inAuthors) && at >= 0 && isLine(code[at])) at--;
    if (at < 0 || filledBy(w, code[at]) !== id) {
      // A temporary cannot stand for what the pattern assigns to, so its expression runs after the statements between.
      const earlier = w.usage.uses[id].first!;
      if (isInsistent && filledBy(w, earlier) === id && code.includes(earlier)) w.nested.set(id, earlier);
      continue;
    }
    w.nested.set(id, code[at]);
    index = absorb(w, code, code[at], at - 1, isAuthors || inAuthors);
  }
  return index;
}

/** The statements that are printed by themselves. The others are noted in the writer. */
export function withNesting(w: Writer, code: Code): Code {
  for (let index = code.length - 1; index >= 0;) index = absorb(w, code, code[index], index - 1, false);
  return code.filter((s) => {
    const target = targetOf(s);
    return target?.kind !== "local" || w.nested.get(target.id) !== s;
  });
}
