// One handler per kind of node.
import { typeDescOf } from "../../../ir/builtin-types.ts";
import { fail, notImplemented } from "../../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import { isCall, isLiteral, isRoutineDef, type Node, NodeFlag, NodeKind, typeNode } from "../../../ir/node.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { renderTree } from "../../syntax/render.ts";
import type { Checker } from "../checker.ts";
import { checkBind } from "../generics/instance.ts";
import { checkPragmaBlock, checkPragmaStatement } from "../pragmas/statements.ts";
import { checkAsm } from "../pragmas/emit.ts";
import { expectKids, failAtGap, failIllFormed } from "../report.ts";
import { checkLambda } from "../routines/lambda.ts";
import { checkRoutine } from "../routines/routine.ts";
import { checkAssignment } from "../stmt/assignment.ts";
import { checkCase } from "../stmt/case.ts";
import { checkBlock, checkIf, checkTry, checkWhen, checkWhile } from "../stmt/control.ts";
import { checkFor } from "../stmt/for-loop.ts";
import { checkBreak, checkRaise, checkReturn, checkYield } from "../stmt/jumps.ts";
import { checkDefer, checkDiscard, checkStatementList, checkStaticBlock } from "../stmt/statements.ts";
import { checkConstSection, checkUsing, checkVariableSection } from "../stmt/variables.ts";
import { checkExport, checkNestedImport } from "../top-level/imports.ts";
import { includedTree } from "../top-level/includes.ts";
import { checkType } from "../types/type-expr.ts";
import { typeTree } from "../types/type-tree.ts";
import { checkTypeSection } from "../types/type-section.ts";
import { checkCall } from "./calls.ts";
import { checkExpr, checkValue, Use } from "./check.ts";
import { checkStaticExpr } from "./constants.ts";
import { checkArray, checkSet, checkTable, checkTuple } from "./constructors.ts";
import { checkCast, recheckConversion } from "./conversions.ts";
import { checkPragmaExpr } from "./explained.ts";
import { checkDot } from "./fields.ts";
import { checkLiteral } from "./literals.ts";
import { checkName } from "./names.ts";
import { checkObjectConstructor } from "./object-constructor.ts";
import { addressOf } from "./places.ts";
import { isOverloadedValue, settleOverloadedValue } from "./routine-values.ts";
import { checkCurlySubscript, checkDeref, checkSubscript } from "./subscripts.ts";

type Handler = (c: Checker, n: Node, expected: Type | undefined, use: Use) => Node;

const asType: Handler = (c, n) => {
  const type = checkType(c, n);
  return typeTree(c, n, type).withType(type.kind === TypeKind.TypeDesc ? type : typeDescOf(type));
};
const unchanged: Handler = (_, n) => n;
/** Checking adds these nodes, so checking again starts from what they wrap. */
const unwrap: Handler = (c, n, expected, use) => {
  expectKids(n, 1);
  return checkExpr(c, n.kind === NodeKind.CheckedFieldExpr ? n.kids[0] : n.last, expected, use);
};

const checkParentheses: Handler = (c, n, expected, use) =>
  n.kids.length === 1 && n.operand.kind !== NodeKind.ExprColonExpr
    ? checkExpr(c, n.operand, expected, use & ~Use.Expansion)
    : checkTuple(c, n, expected);

const checkTypeNode: Handler = (_, n) => {
  const type = n.type ?? failIllFormed(n);
  return type.kind === TypeKind.TypeDesc ? n : typeNode(typeDescOf(type), n.pos);
};

function handlerFor(kind: NodeKind): Handler | undefined {
  switch (kind) {
    case NodeKind.Ident:
    case NodeKind.AccQuoted:
    case NodeKind.Sym:
    case NodeKind.OpenSymChoice:
    case NodeKind.ClosedSymChoice:
      return checkName;
    case NodeKind.Empty:
    case NodeKind.None:
    case NodeKind.CommentStmt:
    case NodeKind.MixinStmt:
    case NodeKind.NimNodeLit:
      return unchanged;
    case NodeKind.BindStmt:
      return checkBind;
    case NodeKind.Type:
      return checkTypeNode;
    case NodeKind.DotExpr:
      return checkDot;
    case NodeKind.BracketExpr:
      return checkSubscript;
    case NodeKind.CurlyExpr:
      return checkCurlySubscript;
    case NodeKind.DerefExpr:
      return checkDeref;
    case NodeKind.Par:
      return checkParentheses;
    case NodeKind.TupleConstr:
      return checkTuple;
    case NodeKind.Bracket:
    case NodeKind.ArgList:
      return checkArray;
    case NodeKind.Curly:
      return checkSet;
    case NodeKind.TableConstr:
      return checkTable;
    case NodeKind.ObjConstr:
      return checkObjectConstructor;
    case NodeKind.Lambda:
    case NodeKind.Do:
      return checkLambda;
    case NodeKind.Cast:
      return checkCast;
    case NodeKind.Conv:
    case NodeKind.HiddenStdConv:
    case NodeKind.HiddenSubConv:
      return recheckConversion;
    case NodeKind.Addr:
      return (c, n) => addressOf(c, checkValue(c, n.operand, undefined, Use.Place), n.pos);
    case NodeKind.HiddenAddr:
    case NodeKind.CheckedFieldExpr:
    case NodeKind.OpenSym:
    case NodeKind.Bind:
      return unwrap;
    case NodeKind.HiddenDeref:
      return (c, n, expected, use) => (isPointer(n.operand) ? checkDeref(c, n) : unwrap(c, n, expected, use));
    case NodeKind.StaticExpr:
      return checkStaticExpr;
    case NodeKind.StaticStmt:
      return checkStaticBlock;
    case NodeKind.Asgn:
    case NodeKind.FastAsgn:
      return checkAssignment;
    case NodeKind.StmtList:
    case NodeKind.StmtListExpr:
    case NodeKind.StmtListType:
      return checkStatementList;
    case NodeKind.IfStmt:
    case NodeKind.IfExpr:
      return checkIf;
    case NodeKind.WhenStmt:
      return checkWhen;
    case NodeKind.CaseStmt:
      return checkCase;
    case NodeKind.TryStmt:
    case NodeKind.HiddenTryStmt:
      return checkTry;
    case NodeKind.BlockStmt:
    case NodeKind.BlockExpr:
    case NodeKind.BlockType:
      return checkBlock;
    case NodeKind.WhileStmt:
      return checkWhile;
    case NodeKind.ForStmt:
    case NodeKind.ParForStmt:
      return checkFor;
    case NodeKind.BreakStmt:
    case NodeKind.ContinueStmt:
      return checkBreak;
    case NodeKind.ReturnStmt:
      return checkReturn;
    case NodeKind.YieldStmt:
      return checkYield;
    case NodeKind.RaiseStmt:
      return checkRaise;
    case NodeKind.DiscardStmt:
      return checkDiscard;
    case NodeKind.Defer:
      return checkDefer;
    case NodeKind.VarSection:
    case NodeKind.LetSection:
      return checkVariableSection;
    case NodeKind.ConstSection:
      return checkConstSection;
    case NodeKind.TypeSection:
      return checkTypeSection;
    case NodeKind.UsingStmt:
      return checkUsing;
    case NodeKind.Pragma:
      return checkPragmaStatement;
    case NodeKind.PragmaBlock:
      return checkPragmaBlock;
    case NodeKind.PragmaExpr:
      return checkPragmaExpr;
    case NodeKind.AsmStmt:
      return checkAsm;
    case NodeKind.ImportStmt:
    case NodeKind.ImportExceptStmt:
    case NodeKind.FromStmt:
      return checkNestedImport;
    case NodeKind.ExportStmt:
    case NodeKind.ExportExceptStmt:
      return checkExport;
    case NodeKind.IncludeStmt:
      return (c, n, expected) => checkExpr(c, includedTree(c, n), expected);
    case NodeKind.TypeOfExpr:
    case NodeKind.ObjectTy:
    case NodeKind.TupleTy:
    case NodeKind.TupleClassTy:
    case NodeKind.StaticTy:
    case NodeKind.RefTy:
    case NodeKind.PtrTy:
    case NodeKind.VarTy:
    case NodeKind.OutTy:
    case NodeKind.DistinctTy:
    case NodeKind.ProcTy:
    case NodeKind.IteratorTy:
    case NodeKind.EnumTy:
      return asType;
    case NodeKind.Error:
      return failAtGap;
    case NodeKind.TypeClassTy:
      return (_, n) => notImplemented(n.pos, "a concept outside a type section");
    default:
      return undefined;
  }
}

const isPointer = (n: Node): boolean => n.type?.kind === TypeKind.Ref || n.type?.kind === TypeKind.Ptr;

export function checkByKind(c: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  if (n.flags & NodeFlag.Checked) {
    return isOverloadedValue(n) && !(use & Use.Operand) ? settleOverloadedValue(c, n, expected) : n;
  }
  if (isLiteral(n)) return checkLiteral(c, n, expected);
  if (isCall(n)) return checkCall(c, n, expected, use);
  if (isRoutineDef(n)) {
    return n.name?.kind === NodeKind.Empty ? checkLambda(c, n, expected, use) : checkRoutine(c, n, expected, use);
  }
  const handler = handlerFor(n.kind) ?? fail(n.pos, ExpressionErrors.InvalidExpression(renderTree(n)));
  return handler(c, n, expected, use);
}
