// The simplified tree: a small subset of the typed tree in which every node is unique and every local has its own key.
//
//   IdentDefs(Sym, value?)   declares a variable in the nearest block
//   Asgn(place, value)       FastAsgn is the same, for a place known to hold nothing yet
//   BlockStmt(body)          the only scope; its `value`, if any, is a label that a BreakStmt names
//   WhileStmt(block)         repeats until a break; with a `value`, see `parallel-loops.ts`
//   IfStmt(condition, block, block or IfStmt?), CaseStmt, TryStmt, StmtList: expressions when they have a type
//   Conv(x), Cast(x), Addr(x), DerefExpr(x), Call(callee, arguments...)
//   Closure(Sym, environment?)   a routine with its environment; for an iterator, a fresh instance
//   VarSection               its `value` is the index of a `{.global.}` declaration that must have run by now
//   ReturnStmt, RaiseStmt(x?), YieldStmt(x?), Pragma(parts...) for `emit`, AsmStmt(parts...)
import { isVoid, Types } from "../../../ir/builtin-types.ts";
import type { Check } from "../../../ir/definition.ts";
import type { Magic } from "../../../ir/magics.ts";
import { leaf, NO_POS, Node, NodeFlag, NodeKind, type Pos, symNode } from "../../../ir/node.ts";
import { Sym, SymKind } from "../../../ir/symbol.ts";
import { Type, TypeKind } from "../../../ir/type.ts";

const CHECK_SHIFT = 16;
/** Beside the `Check` bits: the code stands in a `cast(uncheckedAssign)` block. */
export const UNCHECKED_ASSIGN = 1 << 13;
const STAMPED = 1 << 14;

/** Each node carries the checks in force where it was written, since inlining mixes code from several places. */
export function withChecks(n: Node, checks: Check): Node {
  if (n.flags & (STAMPED << CHECK_SHIFT)) return n;
  // Of the checker's flags, whose bits these take, only one still matters.
  return n.withFlags((n.flags & NodeFlag.StaticCall) | ((checks | STAMPED) << CHECK_SHIFT));
}

export const wants = (n: Node, check: Check | typeof UNCHECKED_ASSIGN): boolean =>
  ((n.flags >> CHECK_SHIFT) & check) !== 0;

export const make = (kind: NodeKind, pos: Pos, kids: Node[] = [], type?: Type): Node => new Node(kind, pos, kids, type);
export const sequence = (pos: Pos, kids: Node[], type?: Type): Node => make(NodeKind.StmtList, pos, kids, type);
export const clone = (n: Node): Node => n.copy(n.kids.length > 0 ? n.kids.map(clone) : n.kids);

export const block = (body: Node, label?: number): Node =>
  make(NodeKind.BlockStmt, body.pos, [body], body.type).withValue(label);

export const breakTo = (label: number, pos: Pos): Node => leaf(NodeKind.BreakStmt, pos, label);

export const declaration = (sym: Sym, pos: Pos, value?: Node): Node =>
  make(NodeKind.IdentDefs, pos, value ? [symNode(sym, pos), value] : [symNode(sym, pos)]);

export const dereference = (pointer: Node, type: Type = pointer.type!.elem): Node =>
  pointer.kind === NodeKind.Addr && pointer.operand.type!.canon === type.canon
    ? pointer.operand
    : make(NodeKind.DerefExpr, pointer.pos, [pointer], type);

export const tuplePart = (tuple: Node, index: number, type: Type): Node =>
  make(NodeKind.BracketExpr, tuple.pos, [tuple, leaf(NodeKind.IntLit, tuple.pos, BigInt(index), Types.int)], type);

/** An object constructor whose result owns its fields even where it is only read: a `ref`, or one with a destructor. */
export const owningConstructor = (pos: Pos, fields: Node[], type: Type): Node =>
  make(NodeKind.ObjConstr, pos, fields, type).withValue("owning");

export const ownsFields = (n: Node): boolean => n.kind === NodeKind.ObjConstr && n.value !== undefined;

export function magicCall(magic: Magic, pos: Pos, type: Type, ...args: Node[]): Node {
  const kids = [type, ...args.map((arg) => arg.type!)];
  const signature = Type.of({ kind: TypeKind.Proc, kids, traits: { callConv: "nimcall" } });
  const sym = new Sym({ key: magic, name: magic, kind: SymKind.Proc, module: "", pos: NO_POS, type: signature, magic });
  return make(NodeKind.Call, pos, [symNode(sym, pos), ...args], type);
}

export const isCompound = ({ kind }: Node): boolean =>
  kind === NodeKind.BlockStmt || kind === NodeKind.IfStmt || kind === NodeKind.CaseStmt || kind === NodeKind.TryStmt;

export const magicOf = (n: Node): Magic | undefined => (n.kind === NodeKind.Call ? n.callee.sym?.magic : undefined);

export const withoutStatic = (type: Type): Type =>
  type.kind === TypeKind.Static && type.kids.length > 0 ? withoutStatic(type.elem) : type;

/** False for statements, and for the branches of an expression that never return. */
export const hasValue = (n: Node): boolean => !isVoid(n.type);

/** The declared type of the parameter that takes `call.kids[index]`. */
export function parameterType(call: Node, index: number): Type | undefined {
  const signature = call.callee.type;
  return signature?.kind === TypeKind.Proc ? signature.kids[index] : undefined;
}

export function visit(n: Node, action: (n: Node) => void): void {
  action(n);
  for (const kid of n.kids) visit(kid, action);
}
