// Gives the blocks of a part functions of their own, so that an edit to one is lowered and compiled without the others.
// The variables of top-level code are static, so a block needs nothing of its caller's. A block is split off only with its
// whole scope, and so everything is destroyed when it would have been.
import { isVoid, Types } from "../../../ir/builtin-types.ts";
import { emptyNode, isRoutineDef, Node, NodeFlag, NodeKind, type Pos, someNode, symNode } from "../../../ir/node.ts";
import { SymFlag, SymKind } from "../../../ir/symbol.ts";
import { definitions, inferredEffects } from "../../catalog.ts";
import { analyze } from "../../effects/index.ts";
import { noteRoutineValues } from "../../lower/analysis/routine-values.ts";
import { emitsIn } from "../../lower/emit-pragmas.ts";
import { type Checker, nextKey } from "../checker.ts";
import { asDefinition } from "../routines/body.ts";
import { endsInJump } from "../stmt/results.ts";
import { rewriteTerms } from "../templates/term-rewriting.ts";
import { moduleName } from "./imports.ts";

/** A smaller block costs more as a function than it does in its caller. */
const FEWEST_NODES = 60;

const SCOPES = new Set([NodeKind.BlockStmt, NodeKind.TryStmt, NodeKind.ForStmt, NodeKind.WhileStmt]);

const sizeOf = (n: Node): number => n.kids.reduce((sum, kid) => sum + sizeOf(kid), 1);

/** Whether the code jumps out of itself, or holds what only an item's own function can. */
function needsItsCaller(code: Node): boolean {
  const declared = new Set<string>();
  const visit = (n: Node, inLoop: boolean, inBlock: boolean): boolean => {
    const { kind, sym } = n;
    if (sym) return Boolean(sym.notes?.isGoto) || (sym.kind === SymKind.Temp && !declared.has(sym.key));
    if (isRoutineDef(n) || kind === NodeKind.Lambda || kind === NodeKind.Do) return false;
    // What an `emit` declares in JavaScript belongs to the function that it stands in.
    if (kind === NodeKind.Pragma && emitsIn(n).length > 0) return true;
    if (kind === NodeKind.AsmStmt || (kind === NodeKind.ContinueStmt && !inLoop)) return true;
    if (kind === NodeKind.BreakStmt) return n.label.sym ? !declared.has(n.label.sym.key) : !inLoop && !inBlock;
    const isBlock = kind === NodeKind.BlockStmt || kind === NodeKind.BlockExpr;
    const isLoop = kind === NodeKind.ForStmt || kind === NodeKind.WhileStmt;
    const declares = kind === NodeKind.IdentDefs || kind === NodeKind.VarTuple || kind === NodeKind.ForStmt;
    for (const { sym: name } of isBlock ? [n.label] : declares ? n.names : []) {
      if (name?.has(SymFlag.Persistent | SymFlag.ThreadVar)) return true;
      if (name) declared.add(name.key);
    }
    return n.kids.some((kid) => visit(kid, inLoop || isLoop, inBlock || isBlock));
  };
  return visit(code, false, false);
}

/** `code`, or the call of a function that runs it. What the checks of flow remark on, they must see in its place. */
function splitOff(c: Checker, code: Node, pos: Pos): Node {
  if (sizeOf(code) < FEWEST_NODES || endsInJump(code) || needsItsCaller(code)) return code;
  const body = new Node(NodeKind.BlockStmt, pos, [emptyNode(pos), rewriteTerms(c, code)], Types.void);
  const whole = asDefinition(c, moduleName(c.module), body);
  const sym = whole.sym.with({ key: nextKey(c, ":split"), notes: { isSplitOff: true } });
  const definition = { ...whole, sym };
  const { effects, diagnostics } = analyze(c.cx, definition, c.frame.options);
  if (diagnostics.length > 0) return body;
  c.cx.publish(definitions, sym.key, definition);
  c.cx.publish(inferredEffects, sym.key, effects);
  noteRoutineValues(c.cx, body);
  return new Node(NodeKind.Call, pos, [symNode(sym, pos)], Types.void);
}

/** The checked part that stands at `pos`, with calls in place of its blocks. */
export function splitOffBlocks(c: Checker, statement: Node, pos: Pos): Node {
  const visit = (n: Node): Node => {
    if (!isVoid(n.type)) return n;
    if (n.kind === NodeKind.StmtList) return n.copy(n.kids.map(visit));
    if (n.kind !== NodeKind.IfStmt) return SCOPES.has(n.kind) ? splitOff(c, n, pos) : n;
    return n.copy(n.kids.map((branch) => branch.copy([...branch.leading, splitOff(c, branch.last, pos)])));
  };
  const setsChecks = someNode(statement, ({ flags }) => (flags & NodeFlag.SetsChecks) !== 0);
  return setsChecks ? statement : visit(statement);
}
