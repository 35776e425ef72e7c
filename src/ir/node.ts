// The one tree that the parser builds, the checker types and macros see. docs/typed-tree.md describes its checked form.
import type { StepId } from "../engine/api.ts";
import { isSignSet } from "./float-sign.ts";
import { NodeKind } from "./node-kind.ts";
import { NodeParts, RoutinePart } from "./node-parts.ts";
import type { Sym } from "./symbol.ts";
import type { Type } from "./type.ts";

export { NodeKind, RoutinePart };

/**
 * A place in the source that survives edits elsewhere. `anchor` is `file#item`, and `line` counts from that item's
 * first line (0). Under the anchor `file#`, `line` is the file's own line (from 1). `col` counts bytes from 0.
 */
export interface Pos {
  readonly anchor: string;
  readonly line: number;
  readonly col: number;
}

export const NO_POS: Pos = { anchor: "#", line: 0, col: 0 };

export const samePos = (a: Pos, b: Pos): boolean => a.line === b.line && a.col === b.col && a.anchor === b.anchor;

/** An item's name never holds `#`, though a path may. */
export const fileOfAnchor = (anchor: string): string => anchor.slice(0, anchor.lastIndexOf("#"));

/** A long item has inner anchors too, `file#item;;part`, from whose first lines the positions below them count. */
export const INNER_MARK = ";;";

/** The anchor of the item that holds this one. */
export function itemAnchor(anchor: string): string {
  const mark = anchor.indexOf(INNER_MARK, anchor.lastIndexOf("#"));
  return mark < 0 ? anchor : anchor.slice(0, mark);
}

/** A module's top-level scope: as it stood at one step, or as it stands now. */
export interface ScopeRef {
  readonly module: string;
  readonly upTo?: StepId;
}

export enum NodeFlag {
  None = 0,
  /** Fully checked, so the checker takes it as it is. A macro's copy loses this flag. */
  Checked = 1 << 0,
  /** An integer literal whose type was asked for, so it no longer adapts to its context. */
  FixedType = 1 << 1,
  /** A method call that is not dispatched (`procCall`). */
  StaticCall = 1 << 2,
  /** An argument or field value that came from the declared default. */
  DefaultValue = 1 << 3,
  /** A `Pragma` statement whose `int` is the `Check` mask for the code that follows it. */
  SetsChecks = 1 << 4,
  /** A statement list or `do` block written after a call's colon. */
  BlockArgument = 1 << 5,
  Base2 = 1 << 6,
  Base8 = 1 << 7,
  Base16 = 1 << 8,
  /** A call written `a.f(b)`. */
  DotCall = 1 << 9,
  /** A `case` whose branches cover every value. */
  Exhaustive = 1 << 10,
  /** A bound name that gives way to a local of the routine in which it ends up (`openSym`). */
  Yielding = 1 << 20,
  /** An argument that was an `int` or string literal before it took its parameter's type. */
  Adapted = 1 << 21,
  /** Like `Yielding`, but only if `genericsOpenSym` is on where the name ends up. With both, macros see no `OpenSym`. */
  MayYield = 1 << 22,
  /** The whole expansion of a template that has a doc comment, in whose place macros see an empty node. */
  AfterComment = 1 << 23,
  /** In a macro's copy: the call of `bindSym` that stands for a `NimNodeLit`, a kind that `std/macros` lacks. */
  TreeLiteral = 1 << 24,
  /** In a macro's copy: a hidden conversion that the checked tree lacks, and that checking again drops. */
  OnlyShown = 1 << 25,
  /** A number without a suffix, which took its type from its place. */
  Unsuffixed = 1 << 26,
  /** The pragmas of a block, without the `line` that moved them and the block's code. */
  SetsLine = 1 << 27,
  /** The root of an item as the parser made it, which a file's parse and the item's step store once between them. */
  Item = 1 << 28,
  /** A statement of a long block that is worth checking apart from the others. */
  Part = 1 << 29,
}

/** It is not frozen, since V8 takes its slow path for every loop over `kids` that has once met a frozen array. */
const NO_KIDS: readonly Node[] = [];

/** Nodes are shared between trees and between stored results, so a change makes a copy. See `DraftNode`. */
export class Node extends NodeParts {
  readonly kind: NodeKind;
  readonly pos: Pos;
  readonly kids: readonly Node[];
  /** `undefined` on unchecked nodes. Checked statements have `void`. */
  readonly type: Type | undefined;
  readonly sym: Sym | undefined;
  /** bigint: integer and char literals. number: floats. string: identifiers, strings, comments, a choice's name. */
  readonly value: bigint | number | string | undefined;
  readonly flags: NodeFlag;
  /** On a symbol choice: besides `kids`, it stands for the overloads of `value` that this scope sees. */
  readonly scope: ScopeRef | undefined;
  /** The doc comment attached to a declaration. */
  readonly comment: string | undefined;

  constructor(kind: NodeKind, pos: Pos, kids: readonly Node[] = NO_KIDS, type?: Type) {
    super();
    this.kind = kind;
    this.pos = pos;
    this.kids = kids;
    this.type = type;
    this.sym = undefined;
    this.value = undefined;
    this.flags = NodeFlag.None;
    this.scope = undefined;
    this.comment = undefined;
  }

  get int(): bigint {
    return this.value as bigint;
  }

  get float(): number {
    return this.value as number;
  }

  get text(): string {
    return this.value as string;
  }

  /** A shallow copy, with other children if given. */
  copy(kids: readonly Node[] = this.kids): Node {
    return twinOf(this, kids);
  }

  /** A shallow copy to change. The array of children becomes the draft's own. */
  draft(kids: Node[] = this.kids.slice()): DraftNode {
    return twinOf(this, kids);
  }

  withKind(kind: NodeKind): Node {
    const twin = twinOf(this, this.kids);
    twin.kind = kind;
    return twin;
  }

  withPos(pos: Pos): Node {
    const twin = twinOf(this, this.kids);
    twin.pos = pos;
    return twin;
  }

  withType(type: Type | undefined): Node {
    const twin = twinOf(this, this.kids);
    twin.type = type;
    return twin;
  }

  withSym(sym: Sym): Node {
    const twin = twinOf(this, this.kids);
    twin.sym = sym;
    return twin;
  }

  withValue(value: Node["value"]): Node {
    const twin = twinOf(this, this.kids);
    twin.value = value;
    return twin;
  }

  withScope(scope: ScopeRef | undefined): Node {
    const twin = twinOf(this, this.kids);
    twin.scope = scope;
    return twin;
  }

  withComment(comment: string | undefined): Node {
    const twin = twinOf(this, this.kids);
    twin.comment = comment;
    return twin;
  }

  withFlags(flags: NodeFlag): Node {
    const twin = twinOf(this, this.kids);
    twin.flags = flags;
    return twin;
  }

  withFlag(flag: NodeFlag): Node {
    return this.withFlags(this.flags | flag);
  }

  withoutFlag(flag: NodeFlag): Node {
    return this.withFlags(this.flags & ~flag);
  }
}

/** A node that only its maker holds, and so may change: the parser, the codec, or a macro, which works on copies. */
export interface DraftNode extends Node {
  kind: NodeKind;
  pos: Pos;
  kids: Node[];
  type: Type | undefined;
  sym: Sym | undefined;
  value: Node["value"];
  flags: NodeFlag;
  scope: ScopeRef | undefined;
  comment: string | undefined;
}

/** A draft whose descendants are drafts too. */
export interface DraftTree extends DraftNode {
  kids: DraftTree[];
  readonly last: DraftTree;
}

/** Without `kids` the draft is a leaf, whose empty array is shared: assign it children instead of pushing them. */
export const draftNode = (kind: NodeKind, pos: Pos, kids?: Node[], type?: Type): DraftNode =>
  new Node(kind, pos, kids, type) as DraftNode;

/** The twin may share `kids` with other nodes, so callers change only its other fields. */
function twinOf(n: Node, kids: readonly Node[]): DraftNode {
  const twin = new Node(n.kind, n.pos, kids, n.type) as DraftNode;
  twin.sym = n.sym;
  twin.value = n.value;
  twin.flags = n.flags & ~NodeFlag.Item;
  twin.scope = n.scope;
  twin.comment = n.comment;
  return twin;
}

export function leaf(kind: NodeKind, pos: Pos, value: bigint | number | string, type?: Type): Node {
  const node = draftNode(kind, pos, undefined, type);
  node.value = value;
  return node;
}

export const emptyNode = (pos: Pos): Node => new Node(NodeKind.Empty, pos);
export const identNode = (name: string, pos: Pos): Node => leaf(NodeKind.Ident, pos, name);

export function symNode(sym: Sym, pos: Pos, type: Type | undefined = sym.type): Node {
  const node = draftNode(NodeKind.Sym, pos, undefined, type);
  node.sym = sym;
  return node;
}

/** Stands for a type where the source has no expression for it. `type` is the type itself, or its `typedesc`. */
export const typeNode = (type: Type, pos: Pos): Node => new Node(NodeKind.Type, pos, undefined, type);

export const isIntLiteral = (n: Node): boolean => n.kind >= NodeKind.CharLit && n.kind <= NodeKind.UInt64Lit;
export const isFloatLiteral = (n: Node): boolean => n.kind >= NodeKind.FloatLit && n.kind <= NodeKind.Float128Lit;
export const isStringLiteral = (n: Node): boolean => n.kind >= NodeKind.StrLit && n.kind <= NodeKind.TripleStrLit;
export const isLiteral = (n: Node): boolean => n.kind >= NodeKind.CharLit && n.kind <= NodeKind.NilLit;
export const isChoice = (n: Node): boolean => n.kind === NodeKind.OpenSymChoice || n.kind === NodeKind.ClosedSymChoice;

export function isCall(n: Node): boolean {
  switch (n.kind) {
    case NodeKind.Call:
    case NodeKind.Command:
    case NodeKind.CallStrLit:
    case NodeKind.Infix:
    case NodeKind.Prefix:
    case NodeKind.Postfix:
    case NodeKind.HiddenCallConv:
      return true;
    default:
      return false;
  }
}

export function isRoutineDef(n: Node): boolean {
  switch (n.kind) {
    case NodeKind.ProcDef:
    case NodeKind.FuncDef:
    case NodeKind.MethodDef:
    case NodeKind.ConverterDef:
    case NodeKind.IteratorDef:
    case NodeKind.MacroDef:
    case NodeKind.TemplateDef:
      return true;
    default:
      return false;
  }
}

/** A text that is equal for two trees exactly when they mean the same, wherever they stand. */
export function treeKey(n: Node): string {
  if (n.sym) return `s${n.sym.key}${n.sym.type.id}${n.sym.flags}${n.sym.value ? treeKey(n.sym.value) : ""}`;
  if (n.kind === NodeKind.Type) return `t${n.type?.id ?? ""}`;
  if (isIntLiteral(n)) return `i${n.int}`;
  if (isFloatLiteral(n)) return `f${isSignSet(n.float) ? "-" : ""}${Math.abs(n.float)}`;
  if (isStringLiteral(n)) return JSON.stringify(n.value);
  const text = n.value === undefined ? "" : JSON.stringify(String(n.value));
  return `${n.kind}${text}${n.scope ? n.scope.module + (n.scope.upTo ?? "") : ""}(${n.kids.map(treeKey).join()})`;
}

/** A copy of the whole tree at one position. Trees inside types stand at `NO_POS`, since types are shared. */
export function relocated(n: Node, pos: Pos): Node {
  const moved = twinOf(n, n.kids.length > 0 ? n.kids.map((kid) => relocated(kid, pos)) : n.kids);
  moved.pos = pos;
  return moved;
}

/** The tree with each node for which `replace` has an answer replaced. Untouched branches are shared. */
export function rewrite(n: Node, replace: (n: Node) => Node | undefined): Node {
  const replacement = replace(n);
  if (replacement) return replacement;
  let kids: Node[] | undefined;
  for (let i = 0; i < n.kids.length; i++) {
    const kid = rewrite(n.kids[i], replace);
    if (kid !== n.kids[i]) (kids ??= [...n.kids])[i] = kid;
  }
  return kids ? n.copy(kids) : n;
}

export const someNode = (n: Node, test: (n: Node) => boolean): boolean =>
  test(n) || n.kids.some((kid) => someNode(kid, test));
