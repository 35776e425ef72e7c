// `expression {.explain.}`: hints that say why a call passes over a candidate, or why `compiles` is false.
import { diagnosticAt } from "../../../ir/diagnostic.ts";
import { Hints } from "../../../ir/messages/hints.ts";
import { isCall, Node } from "../../../ir/node.ts";
import { Type } from "../../../ir/type.ts";
import { renderTree } from "../../syntax/render.ts";
import { type Checker, inMode, Mode } from "../checker.ts";
import { isNamed, spelling } from "../lookup.ts";
import { Argument } from "../overload/argument.ts";
import { Overloads } from "../overload/candidates.ts";
import { refusedCandidates } from "../overload/explain.ts";
import { isCallable } from "../overload/match.ts";
import { attempt, rejectionOf, report } from "../report.ts";
import { checkExpr, Use } from "./check.ts";

function explainCompiles(c: Checker, code: Node): void {
  const error = rejectionOf(c, (trial) => checkExpr(trial, code));
  if (!error) return;
  // The error is shown as it would be outside `compiles`, and does not fail the build.
  const trail = [...(error.trail ?? []), { pos: error.pos, message: `Error: ${error.message}` }];
  report(c, {
    ...diagnosticAt(code.pos, Hints.UserRaw.compiles(renderTree(code))),
    trail,
    notes: error.notes,
    candidates: error.candidates,
  });
}

function explainCall(c: Checker, call: Node): void {
  const overloads = new Overloads(c, call.callee);
  if (overloads.special?.magic === "Compiles" && call.args.length === 1) return explainCompiles(c, call.firstArg);
  const site = { args: call.args.map((arg) => Argument.from(arg)), pos: call.pos };
  const candidates = attempt(c, (trial) => refusedCandidates(trial, overloads.fetch(isCallable, ""), site));
  if (candidates?.length)
    report(c, { ...diagnosticAt(call.pos, Hints.UserRaw.candidates(renderTree(call))), candidates });
}

export function checkPragmaExpr(c: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  const { annotated, annotation } = n;
  if (!annotation.kids.some((entry) => isNamed(entry, "explain"))) return checkExpr(c, annotated, expected, use);
  if (isCall(annotated) && spelling(annotated.callee) !== undefined) explainCall(c, annotated);
  return checkExpr(inMode(c, Mode.Explain), annotated, expected, use);
}
