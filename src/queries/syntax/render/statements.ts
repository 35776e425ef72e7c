// The layouts of statements and their branches.
import { type Node, NodeKind } from "../../../ir/node.ts";
import { TypeKind } from "../../../ir/type.ts";
import { type Composer, isPresent, type Layout, type Layouts } from "./composer.ts";
import {
  COMMENTS,
  type Doc,
  indented,
  join,
  LINE,
  measuredAs,
  PARAGRAPH,
  sequence,
  tall,
  verbatim,
} from "./document.ts";
import { pair, wrapped } from "./expressions.ts";

const all = (nodes: readonly Node[], c: Composer): Doc => sequence(nodes.map((n) => c.of(n)));

/** A checked branch that has a value stays on the line of its `if`. */
const hasValue = (n: Node | undefined): boolean =>
  n?.type !== undefined && n.type.kind !== TypeKind.Void && n.type.kind !== TypeKind.Typed;

const elifBranch: Layout = ({ kids }, c) =>
  hasValue(kids.at(1))
    ? join(verbatim(" elif"), " ", c.condition(kids[0]), ": ", c.of(kids[1]))
    : join(LINE, "elif ", c.of(kids.at(0)), c.colonBody(kids.at(1)));

const elseBranch: Layout = ({ kids }, c) =>
  hasValue(kids.at(0)) ? join(verbatim(" else"), ": ", c.of(kids[0])) : join(LINE, "else", c.colonBody(kids.at(0)));

const conditional =
  (keyword: string): Layout =>
  (n, c) => {
    const first = n.kids.at(0)?.kids ?? [];
    return tall(
      keyword,
      c.condition(first.at(0)),
      c.colonBody(first.at(1)),
      ...n.kids.slice(1).map((branch) => join(LINE, c.of(branch))),
    );
  };

const ifExpression: Layout = (n, c) => {
  const first = n.kids.at(0)?.kids ?? [];
  return join("if ", c.condition(first.at(0)), ": ", c.of(first.at(1)), all(n.kids.slice(1), c));
};

const selection: Layout = (n, c) => tall("case ", c.condition(n.selector), COMMENTS, LINE, all(n.branches, c));
const attempt: Layout = (n, c) => tall("try", c.colonBody(n.tryBody), all(n.branches, c));
const loop: Layout = (n, c) => tall("for ", c.list(n.loopVariables), " in ", c.of(n.iterated), c.colonBody(n.body));
const block: Layout = (n, c) =>
  tall("block", c.optional(" ", n.kids.at(0)), n.kids.length > 1 ? c.colonBody(n.kids[1]) : "");

/** As an operand, a lone `discard` is set in parentheses. */
const statementList: Layout = (n, c) =>
  n.kids.length === 1 && n.kids[0].kind === NodeKind.DiscardStmt ? tall("(", c.of(n.kids[0]), ")") : c.body(n);

const moduleList =
  (keyword: string): Layout =>
  (n, c) =>
    tall(keyword, COMMENTS, indented(c.list(n.kids, "margin")), PARAGRAPH);

const moduleExcept =
  (keyword: string): Layout =>
  (n, c) =>
    tall(keyword, c.of(n.modulePath), " except ", c.list(n.listedNames, "margin"), COMMENTS, PARAGRAPH);

export const STATEMENT_LAYOUTS: Layouts = {
  [NodeKind.StmtList]: statementList,
  [NodeKind.StmtListExpr]: statementList,
  [NodeKind.StmtListType]: statementList,
  [NodeKind.CommentStmt]: () => join(COMMENTS, LINE),
  [NodeKind.IfStmt]: conditional("if "),
  [NodeKind.WhenStmt]: conditional("when "),
  [NodeKind.RecWhen]: conditional("when "),
  [NodeKind.IfExpr]: ifExpression,
  [NodeKind.ElifBranch]: elifBranch,
  [NodeKind.ElifExpr]: elifBranch,
  [NodeKind.Else]: elseBranch,
  [NodeKind.ElseExpr]: elseBranch,
  [NodeKind.CaseStmt]: selection,
  [NodeKind.RecCase]: selection,
  [NodeKind.OfBranch]: (n, c) => join(LINE, "of ", c.list(n.leading), c.colonBody(n.body)),
  [NodeKind.TryStmt]: attempt,
  [NodeKind.HiddenTryStmt]: attempt,
  [NodeKind.ExceptBranch]: (n, c) =>
    join(LINE, "except", measuredAs(1, n.kids.length > 1 ? " " : ""), c.list(n.leading), c.colonBody(n.body)),
  [NodeKind.Finally]: (n, c) => join(LINE, "finally", c.colonBody(n.operand)),
  [NodeKind.Defer]: (n, c) => tall(LINE, "defer", c.colonBody(n.operand)),
  [NodeKind.WhileStmt]: (n, c) => tall("while ", c.condition(n.kids.at(0)), c.colonBody(n.kids.at(1))),
  [NodeKind.ForStmt]: loop,
  [NodeKind.ParForStmt]: loop,
  [NodeKind.BlockStmt]: block,
  [NodeKind.BlockExpr]: block,
  [NodeKind.StaticStmt]: (n, c) => tall("static ", c.colonBody(n.operand)),
  [NodeKind.PragmaBlock]: (n, c) => tall(c.of(n.kids.at(0)), c.colonBody(n.kids.at(1))),
  [NodeKind.AsmStmt]: (n, c) => tall("asm ", c.of(n.kids.at(0)), COMMENTS, c.of(n.kids.at(1))),
  [NodeKind.ReturnStmt]: (n, c) => {
    const value = n.kids.at(0);
    return join("return ", c.of(isPresent(value) && value.kind === NodeKind.Asgn ? value.kids.at(1) : value));
  },
  [NodeKind.RaiseStmt]: wrapped("raise "),
  [NodeKind.YieldStmt]: wrapped("yield "),
  [NodeKind.DiscardStmt]: wrapped("discard "),
  [NodeKind.BreakStmt]: wrapped("break "),
  [NodeKind.ContinueStmt]: wrapped("continue "),
  [NodeKind.ImportStmt]: moduleList("import "),
  [NodeKind.ExportStmt]: moduleList("export "),
  [NodeKind.IncludeStmt]: moduleList("include "),
  [NodeKind.ImportExceptStmt]: moduleExcept("import "),
  [NodeKind.ExportExceptStmt]: moduleExcept("export "),
  [NodeKind.FromStmt]: (n, c) => tall("from ", c.of(n.modulePath), " import ", c.list(n.listedNames), PARAGRAPH),
  [NodeKind.ImportAs]: pair(" as "),
  [NodeKind.BindStmt]: (n, c) => join("bind ", c.list(n.kids)),
  [NodeKind.MixinStmt]: (n, c) => join("mixin ", c.list(n.kids)),
};
