// What an expression refers to, and which parts of a tree run.
import { isOpenArray, isPointerTo, skipModifiers } from "../../ir/builtin-types.ts";
import { quotesArguments } from "../../ir/magics.ts";
import { isCall, isIntLiteral, isRoutineDef, type Node, NodeKind } from "../../ir/node.ts";
import { isRoutineKind, isVariable, type Sym, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";

/** A type whose values refer to another variable's storage. */
export function isView(type: Type | undefined): boolean {
  if (!type) return false;
  return type.kind === TypeKind.Var || type.kind === TypeKind.Out || type.kind === TypeKind.Lent || isOpenArray(type);
}

export const isConversion = ({ kind }: Node): boolean =>
  kind === NodeKind.HiddenStdConv || kind === NodeKind.HiddenSubConv || kind === NodeKind.Conv;

/** The expression that gives `n` its value, without conversions, views and preceding statements. */
export function coreOf(n: Node): Node {
  for (;;) {
    const isViewStep = n.kind === NodeKind.HiddenAddr || (n.kind === NodeKind.HiddenDeref && !followsPointer(n));
    const isWrapper = n.kind === NodeKind.StmtListExpr || n.kind === NodeKind.Par || isConversion(n);
    if (!(isViewStep || isWrapper) || n.kids.length === 0) return n;
    n = n.last;
  }
}

function followsPointer({ kids: [operand] }: Node): boolean {
  return (
    operand.type !== undefined && isPointerTo(operand.type.kind === TypeKind.Sink ? operand.type.elem : operand.type)
  );
}

/** The routine that an expression names. */
export function routineOf(n: Node): Sym | undefined {
  const sym = n.kind === NodeKind.Lambda || n.kind === NodeKind.Do ? n.name.sym : n.sym;
  return sym && isRoutineKind(sym.kind) ? sym : undefined;
}

export const isInlineIterator = ({ kind, type }: Sym): boolean =>
  kind === SymKind.Iterator && type.traits?.callConv !== "closure";

export interface Place {
  /** The variable from which the path starts, if it starts from one. */
  readonly root: Sym | undefined;
  /** The path follows a `ref` or `ptr`, so it leaves the variable's own storage. */
  readonly indirect: boolean;
}

/** A call that returns a view is taken to refer into its first argument. */
export function placeOf(expression: Node): Place {
  let indirect = false;
  for (let n = coreOf(expression); ; n = coreOf(n.kids[isCall(n) ? 1 : 0])) {
    if (n.kind === NodeKind.DerefExpr || n.kind === NodeKind.HiddenDeref) indirect ||= followsPointer(n);
    else if (n.kind === NodeKind.BracketExpr) indirect ||= isCString(n.receiver.type);
    else if (n.kind !== NodeKind.DotExpr && !(isCall(n) && isView(n.type) && n.kids.length > 1)) {
      return { root: n.sym && isVariable(n.sym) ? n.sym : undefined, indirect };
    }
  }
}

const isCString = (type: Type | undefined): boolean =>
  type !== undefined && skipModifiers(type).kind === TypeKind.CString;

const STEP = "\0";

/** A text that identifies a location built from variables, fields and simple indices. */
export function pathOf(expression: Node): string | undefined {
  const n = coreOf(expression);
  if (n.sym) return n.sym.key + STEP;
  if (isIntLiteral(n)) return n.int + STEP;
  const isStep = [NodeKind.DotExpr, NodeKind.BracketExpr, NodeKind.DerefExpr, NodeKind.HiddenDeref].includes(n.kind);
  const parts = isStep ? n.kids.map(pathOf) : [undefined];
  return parts.includes(undefined) ? undefined : parts.join("");
}

/** Whether nothing below this node runs as part of the body that holds it. */
export function isInert(n: Node): boolean {
  switch (n.kind) {
    case NodeKind.Lambda:
    case NodeKind.Do:
    case NodeKind.TypeSection:
    case NodeKind.ConstSection:
    case NodeKind.StaticStmt:
    case NodeKind.Pragma:
    case NodeKind.AsmStmt:
    case NodeKind.BindStmt:
    case NodeKind.MixinStmt:
    case NodeKind.UsingStmt:
    case NodeKind.ImportStmt:
    case NodeKind.ExportStmt:
    case NodeKind.TypeOfExpr:
    case NodeKind.OpenSymChoice:
    case NodeKind.ClosedSymChoice:
    case NodeKind.None:
      return true;
    default:
      if (isCall(n) && quotesArguments(n.callee.sym?.magic)) return true;
      return isRoutineDef(n) || n.type?.kind === TypeKind.TypeDesc || n.type?.kind === TypeKind.Error;
  }
}

/** Visits each node that runs, parents first. */
export function forEachRunning(n: Node, visit: (n: Node) => void): void {
  if (isInert(n)) return;
  visit(n);
  for (const kid of n.kids) forEachRunning(kid, visit);
}

/** The places that one node may change: an assignment's target, or a call's `var` and `out` arguments. */
export function changedBy(n: Node): Node[] {
  if (n.kind === NodeKind.Asgn || n.kind === NodeKind.FastAsgn) return [n.target];
  return isCall(n) ? n.kids.filter((arg) => arg.kind === NodeKind.HiddenAddr && arg.type?.kind !== TypeKind.Lent) : [];
}

/** The variables that one `IdentDefs` or `VarTuple` declares, as `Sym` nodes. */
export function declaredBy(definition: Node): Node[] {
  const names = definition.names.map((name) => (name.kind === NodeKind.PragmaExpr ? name.annotated : name));
  return names.filter((name) => name.sym);
}
