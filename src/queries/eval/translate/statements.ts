// Translates statements, and the constructs that are statements in JavaScript but may give a value in Nim.
import { isVoid } from "../../../ir/builtin-types.ts";
import { EvaluationErrors } from "../../../ir/messages/evaluation.ts";
import { isRoutineDef, type Node, NodeKind } from "../../../ir/node.ts";
import { caseStatement, ifStatement } from "./branches.ts";
import { declarations } from "./declarations.ts";
import { protect, raiseStatement, tryStatement } from "./exceptions.ts";
import { owned, value } from "./expressions.ts";
import { forLoop, whileLoop } from "./loops.ts";
import { place } from "./places.ts";
import { store } from "./storage.ts";
import type { Js, Writer } from "./writer.ts";

/** Takes the expression that gives a construct its value, in each branch that has one. */
export type Deliver = (tail: Node) => void;
type Translator = (w: Writer, n: Node, deliver?: Deliver) => void;

const skip: Translator = () => {};
const inner: Translator = (w, n, deliver) => statement(w, n.last, deliver);
const list: Translator = (w, n, deliver) => sequence(w, n.kids, deliver);

const TRANSLATORS: Partial<Record<NodeKind, Translator>> = {
  [NodeKind.StmtList]: list,
  [NodeKind.StmtListExpr]: list,
  [NodeKind.PragmaBlock]: inner,
  [NodeKind.WhenStmt]: (w, n, deliver) => inner(w, n.kids[0], deliver),
  [NodeKind.VarSection]: declarations,
  [NodeKind.LetSection]: declarations,
  [NodeKind.Asgn]: assignment,
  [NodeKind.FastAsgn]: assignment,
  [NodeKind.SinkAsgn]: assignment,
  [NodeKind.DiscardStmt]: (w, n) => statement(w, n.last),
  [NodeKind.IfStmt]: ifStatement,
  [NodeKind.IfExpr]: ifStatement,
  [NodeKind.CaseStmt]: caseStatement,
  [NodeKind.TryStmt]: tryStatement,
  [NodeKind.HiddenTryStmt]: tryStatement,
  [NodeKind.RaiseStmt]: raiseStatement,
  [NodeKind.BlockStmt]: block,
  [NodeKind.BlockExpr]: block,
  [NodeKind.WhileStmt]: whileLoop,
  [NodeKind.ForStmt]: forLoop,
  [NodeKind.ParForStmt]: forLoop,
  [NodeKind.BreakStmt]: breakStatement,
  [NodeKind.ContinueStmt]: (w) => w.line(`break ${w.frame.exits.findLast(({ next }) => next)!.next};`),
  [NodeKind.YieldStmt]: (w, n) => w.frame.onYield!(n.last),
  [NodeKind.ReturnStmt]: returnStatement,
  [NodeKind.Defer]: (w, n) => statement(w, n.last),
  [NodeKind.AsmStmt]: (w, n) => w.line(`${w.unavailable(n.pos, EvaluationErrors.CannotEvaluate.construct("asm"))};`),
  [NodeKind.Pragma]: skip,
  [NodeKind.TypeSection]: skip,
  [NodeKind.ConstSection]: skip,
  [NodeKind.CommentStmt]: skip,
  [NodeKind.StaticStmt]: skip,
  [NodeKind.ImportStmt]: skip,
  [NodeKind.ImportExceptStmt]: skip,
  [NodeKind.FromStmt]: skip,
  [NodeKind.IncludeStmt]: skip,
  [NodeKind.ExportStmt]: skip,
  [NodeKind.ExportExceptStmt]: skip,
  [NodeKind.BindStmt]: skip,
  [NodeKind.MixinStmt]: skip,
  [NodeKind.UsingStmt]: skip,
};

export const isStatement = (n: Node): boolean => TRANSLATORS[n.kind] !== undefined || isRoutineDef(n);

/** A statement list whose last child can be translated as if it stood alone. */
export const isPlainList = (n: Node): boolean =>
  (n.kind === NodeKind.StmtListExpr || n.kind === NodeKind.StmtList) &&
  n.kids.length > 0 &&
  !n.kids.some(({ kind }) => kind === NodeKind.Defer);

export function statement(w: Writer, n: Node, deliver?: Deliver): void {
  const translate = TRANSLATORS[n.kind];
  if (translate) translate(w, n, deliver);
  else if (n.kind === NodeKind.Empty || isRoutineDef(n)) return;
  else if (deliver && !isVoid(n.type)) deliver(n);
  else w.line(`${value(w, n)};`);
}

function sequence(w: Writer, statements: readonly Node[], deliver?: Deliver): void {
  for (const [index, n] of statements.entries()) {
    if (n.kind === NodeKind.Defer) return protect(w, () => sequence(w, statements.slice(index + 1), deliver), n.last);
    statement(w, n, index === statements.length - 1 ? deliver : undefined);
  }
}

function assignment(w: Writer, { kids: [destination, source] }: Node): void {
  const first = w.aside((): Js => owned(w, source));
  const target = place(w, destination, first.lines.length > 0);
  w.append(first.lines);
  // The name of a `var` or `lent` result has the type of its target, but holds an address.
  const type = source.kind === NodeKind.HiddenAddr ? undefined : destination.type;
  w.line(`${store(w, target, first.code, type)};`);
}

function block(w: Writer, { kids: [name, body] }: Node, deliver?: Deliver): void {
  const label = w.label();
  w.frame.exits.push({ label, name: name.sym?.key });
  w.line(`${label}:{`);
  statement(w, body, deliver);
  w.line("}");
  w.frame.exits.pop();
}

function breakStatement(w: Writer, n: Node): void {
  const wanted = n.label?.sym?.key;
  const exit = w.frame.exits.findLast(({ name }) => wanted === undefined || name === wanted);
  w.line(
    exit ? `break ${exit.label};` : `${w.unavailable(n.pos, EvaluationErrors.CannotEvaluate.construct("break"))};`,
  );
}

function returnStatement(w: Writer, n: Node): void {
  if (n.kids.length > 0) statement(w, n.last);
  w.line(w.frame.leave);
}
