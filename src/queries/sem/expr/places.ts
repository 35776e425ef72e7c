// Places: what can be assigned to, passed by `var`, or have its address taken.
import { compound, isMutableView, isPointerTo, skipModifiers } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import { isCall, Node, NodeKind, type Pos } from "../../../ir/node.ts";
import { SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { underlying } from "../../types/structure.ts";
import { type Checker, Mode } from "../checker.ts";

enum Access {
  None,
  /** It has an address, but may not be changed. */
  Read,
  Write,
}

/** Whether a conversion gives the same storage under another type. */
function keepsPlace(c: Checker, n: Node): boolean {
  const [to, from] = [underlying(c.cx, n.type!), underlying(c.cx, n.last.type ?? n.type!)];
  const isView = to.kind === TypeKind.OpenArray || to.kind === TypeKind.Varargs;
  if (isView || to.canon === from.canon) return true;
  return to.kind === from.kind && (to.kind === TypeKind.Object || to.kind === TypeKind.Tuple || to.kids.length > 0);
}

function accessOfSymbol(n: Node): Access {
  const sym = n.sym!;
  switch (sym.kind) {
    case SymKind.Var:
    case SymKind.Result:
    case SymKind.Temp:
      return Access.Write;
    case SymKind.Param:
      return sym.type.kind === TypeKind.Sink ? Access.Write : Access.Read;
    case SymKind.Let:
    case SymKind.ForVar:
    case SymKind.Const:
      return Access.Read;
    default:
      return Access.None;
  }
}

function accessOf(c: Checker, n: Node): Access {
  switch (n.kind) {
    case NodeKind.Sym:
      return accessOfSymbol(n);
    case NodeKind.DerefExpr:
    case NodeKind.HiddenDeref:
      return n.operand.type?.kind === TypeKind.Lent && n.operand.sym?.kind !== SymKind.Result
        ? Access.Read
        : Access.Write;
    case NodeKind.DotExpr: {
      const access = accessOf(c, n.receiver);
      const isGuarded = n.member.sym?.has(SymFlag.Discriminator) && !(c.mode & Mode.UncheckedAssign);
      return isGuarded ? Math.min(access, Access.Read) : access;
    }
    case NodeKind.BracketExpr:
    case NodeKind.HiddenAddr:
      return accessOf(c, n.operand);
    case NodeKind.Conv:
    case NodeKind.HiddenStdConv:
    case NodeKind.HiddenSubConv:
      return keepsPlace(c, n) ? accessOf(c, n.last) : Access.None;
    case NodeKind.Cast:
    case NodeKind.StmtList:
    case NodeKind.StmtListExpr:
    case NodeKind.BlockExpr:
    case NodeKind.PragmaBlock:
      return n.kids.length > 0 ? accessOf(c, n.last) : Access.None;
    default:
      if (!isCall(n) || n.callee.sym?.magic !== "Slice") return Access.None;
      return isPointerTo(skipModifiers(n.firstArg.type!)) ? Access.Write : accessOf(c, n.firstArg);
  }
}

export const isAssignable = (c: Checker, n: Node): boolean => accessOf(c, n) === Access.Write;
export const hasAddress = (c: Checker, n: Node): boolean => accessOf(c, n) !== Access.None;

/** The value behind a `var`, `out` or `lent` view; any other node as it is. */
export function readThrough(n: Node): Node {
  const { type } = n;
  if (!type || !(isMutableView(type) || type.kind === TypeKind.Lent)) return n;
  return new Node(NodeKind.HiddenDeref, n.pos, [n], type.elem);
}

export const viewOf = (place: Node, view: Type): Node => new Node(NodeKind.HiddenAddr, place.pos, [place], view);

export function addressOf(c: Checker, place: Node, pos: Pos): Node {
  if (!hasAddress(c, place)) fail(pos, ExpressionErrors.NoAddress());
  return new Node(NodeKind.Addr, pos, [place], compound(TypeKind.Ptr, skipModifiers(place.type!)));
}

/** Follows `ref` and `ptr` to what they point at. */
export function dereferenced(n: Node): Node {
  while (n.type && isPointerTo(n.type)) n = readThrough(new Node(NodeKind.HiddenDeref, n.pos, [n], n.type.elem));
  return n;
}
