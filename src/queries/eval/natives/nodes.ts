// The magics of std/macros that read, build and change syntax nodes. A `nil` node reads as a `nil` literal.
import { isNimNode } from "../../../ir/builtin-types.ts";
import { CompileError, diagnosticAt, fail } from "../../../ir/diagnostic.ts";
import type { Message } from "../../../ir/messages/catalogue.ts";
import { EvaluationErrors, type LeafAction } from "../../../ir/messages/evaluation.ts";
import { Hints } from "../../../ir/messages/hints.ts";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { nameInMacros, normalize, toBytes } from "../../../ir/names.ts";
import {
  type DraftNode,
  draftNode,
  fileOfAnchor,
  isChoice,
  isFloatLiteral,
  isIntLiteral,
  isStringLiteral,
  NO_POS,
  Node,
  NodeKind,
  type Pos,
} from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { ALL, itemLine, settings } from "../../catalog.ts";
import { parseSnippet } from "../../syntax/index.ts";
import { renderTree } from "../../syntax/render.ts";
import { actualPathOf, anchorOfFile } from "../../types/paths.ts";
import { literalOf } from "../constants.ts";
import type { Machine } from "../machine.ts";
import { fault } from "../runtime/faults.ts";
import { toInt } from "../runtime/integers.ts";
import { bounded } from "../runtime/operations.ts";
import { Str } from "../runtime/text.ts";
import { type Int, itemsOfView, type Value, type View } from "../runtime/values.ts";
import type { Native, Natives, NativeSite } from "./native.ts";
import { editableCopy, finishedCopy } from "./tree-copies.ts";

/** Compile-time code holds only copies, which it may change. */
export type MaybeNode = DraftNode | null;

export const orNil = (n: MaybeNode): DraftNode => n ?? draftNode(NodeKind.NilLit, NO_POS, []);
const isLeaf = (n: Node): boolean => n.kind >= NodeKind.Empty && n.kind <= NodeKind.NilLit;
const lacks = (field: string): never => fault(EvaluationErrors.NodeLacksField(field));

/** A node's children. A symbol choice lists its symbols only when they are first asked for. */
export function kidsOf({ host }: Machine, n: DraftNode): DraftNode[] {
  if (n.scope !== undefined && isChoice(n)) {
    n.kids = host.choices(n.copy(n.kids.slice())).map(editableCopy);
    n.scope = undefined;
  }
  return n.kids as DraftNode[];
}

function parentKids(machine: Machine, parent: MaybeNode, action: LeafAction): Node[] {
  const n = orNil(parent);
  return isLeaf(n) ? fault(EvaluationErrors.LeafNode(action, NodeKind[n.kind])) : kidsOf(machine, n);
}

function changeableKids(machine: Machine, parent: MaybeNode, action: LeafAction): Node[] {
  const isTyped = machine.typedArguments.includes(parent!) && parent!.type !== undefined;
  if (isTyped && !machine.cx.latest(settings, ALL)!.legacy.includes("allowsemcheckedastmodification")) {
    fault(EvaluationErrors.CheckedNodeChanged());
  }
  return parentKids(machine, parent, action);
}

export function newNode(kind: NodeKind, pos: Pos, value?: Node["value"]): DraftNode {
  const n = draftNode(kind, pos, []);
  if (value !== undefined) n.value = value;
  else if (isIntLiteral(n)) n.value = 0n;
  else if (isFloatLiteral(n)) n.value = 0;
  else if (isStringLiteral(n) || kind === NodeKind.Ident || kind === NodeKind.CommentStmt) n.value = "";
  return n;
}

function newNimNode({ inspected, callSite }: Machine, { pos }: NativeSite, kind: NodeKind, model: MaybeNode): Node {
  const origin = model ?? inspected ?? callSite?.firstArg;
  return newNode(kind, origin?.pos ?? pos);
}

function kindOf(machine: Machine, _: NativeSite, n: MaybeNode): number {
  if (n === null) return NodeKind.NilLit;
  machine.inspected = n;
  return n.kind;
}

function intOf(n: Node): Int {
  if (isIntLiteral(n)) return toInt(BigInt.asIntN(64, n.int));
  return n.sym?.kind === SymKind.EnumField ? intOf(n.sym.value!) : lacks("intVal");
}

function setInt(n: DraftNode, value: Int): void {
  if (n.sym?.kind === SymKind.EnumField) fault(EvaluationErrors.EnumSymbolChanged());
  if (!isIntLiteral(n)) lacks("intVal");
  n.value = n.kind >= NodeKind.UIntLit ? BigInt.asUintN(64, BigInt(value)) : BigInt(value);
}

const holdsText = (n: Node): boolean => isStringLiteral(n) || n.kind === NodeKind.CommentStmt;

function textOf(n: Node): string {
  if (n.kind === NodeKind.Sym && n.sym) return nameInMacros(n.sym.name);
  return holdsText(n) || n.kind === NodeKind.Ident ? (n.text ?? n.comment ?? "") : lacks("strVal");
}

/** The name that `eqIdent` compares, if the value has one. */
function identifierOf(value: Str | Node | null): string | undefined {
  if (value === null || value instanceof Str) return value?.toString();
  if (value.kind === NodeKind.Postfix) return identifierOf(value.firstArg ?? null);
  if (value.kind === NodeKind.AccQuoted) return identifierOf(value.kids[0] ?? null);
  if (isChoice(value) || value.kind === NodeKind.OpenSym) return value.text ?? identifierOf(value.kids[0] ?? null);
  return value.kind === NodeKind.Sym || value.kind === NodeKind.Ident || isStringLiteral(value)
    ? textOf(value)
    : undefined;
}

function sameIdentifier(a: Str | MaybeNode, b: Str | MaybeNode): boolean {
  const [first, second] = [identifierOf(a), identifierOf(b)];
  return first !== undefined && second !== undefined && normalize(first) === normalize(second);
}

export function sameTree(machine: Machine, left: MaybeNode, right: MaybeNode): boolean {
  if (left === right) return true;
  if (left === null || right === null) return orNil(left).kind === orNil(right).kind;
  if (left.kind !== right.kind) return false;
  if (left.kind === NodeKind.Sym) return left.sym?.key === right.sym?.key;
  if (left.kind === NodeKind.Ident) return sameIdentifier(left, right);
  if (isLeaf(left) || left.kind === NodeKind.CommentStmt) return Object.is(left.value, right.value);
  const [ours, theirs] = [kidsOf(machine, left), kidsOf(machine, right)];
  return ours.length === theirs.length && ours.every((kid, index) => sameTree(machine, kid, theirs[index]));
}

export const lineOf = ({ cx }: Machine, { anchor, line }: Pos): number =>
  anchor.endsWith("#") ? line : line + cx.probe(itemLine, anchor);

/** The same place, named by its line in the file. */
const absolute = (machine: Machine, pos: Pos): Pos => ({
  anchor: `${fileOfAnchor(pos.anchor)}#`,
  line: lineOf(machine, pos),
  col: pos.col,
});

function lineInfo(machine: Machine, { callee }: NativeSite, subject: MaybeNode, given: Value): Value | void {
  const n = orNil(subject);
  const { marks } = machine.host;
  const isMarked = marks !== undefined && !n.pos.anchor.endsWith("#");
  switch (normalize(callee.name)) {
    case "getline":
      return isMarked ? 0 : lineOf(machine, n.pos);
    case "getcolumn":
      return n.pos.col;
    case "getfile":
      if (isMarked) return new Str(marks.markOf(n.pos));
      return new Str(toBytes(actualPathOf(machine.cx, fileOfAnchor(n.pos.anchor))) || "???");
    case "setline":
      if (isMarked) return;
      return void (n.pos = { ...absolute(machine, n.pos), line: given as number });
    case "setcolumn":
      return void (n.pos = { ...n.pos, col: given as number });
    case "setfile":
      n.pos = marks?.placeOf(String(given)) ?? {
        ...absolute(machine, n.pos),
        anchor: anchorOfFile(machine.cx, String(given)),
      };
      return;
    default:
      n.pos = orNil(given as MaybeNode).pos;
  }
}

const parse =
  (isExpression: boolean): Native =>
  (machine, site, text: Str, file: Str) => {
    const pos =
      file.length > 0
        ? { anchor: anchorOfFile(machine.cx, file.toString()), line: 1, col: 0 }
        : (machine.callSite ?? site).pos;
    try {
      const statements = parseSnippet(text.toString(), pos);
      if (!isExpression) return editableCopy(statements);
      if (statements.kids.length === 1) return editableCopy(statements.last);
      machine.pendingError = "expected expression, but got multiple statements";
    } catch (thrown) {
      if (!(thrown instanceof CompileError)) throw thrown;
      const { pos: at, message } = thrown.diagnostic;
      machine.pendingError = `${file.toString()}(${at.line - pos.line + 1}, ${at.col + 1}) Error: ${message}`;
    }
    return null;
  };

export function takePendingError(machine: Machine): Str {
  const message = machine.pendingError;
  machine.pendingError = "";
  return new Str(message);
}

function raiseError(machine: Machine, _: NativeSite, message?: Str, about?: MaybeNode): Str {
  if (message === undefined) return takePendingError(machine);
  if (!about || about.kind === NodeKind.NilLit) fault(EvaluationErrors.MacroError(message.toString()));
  fail(about.pos, EvaluationErrors.MacroError(message.toString()));
}

const report =
  (note: (text: string) => Message): Native =>
  ({ host }, { pos }, message: Str, about: MaybeNode) =>
    host.report(diagnosticAt(about?.pos ?? pos, note(message.toString())));

export const NODE_NATIVES = {
  NKind: kindOf,
  NLen: (machine, _, n: MaybeNode) => (n === null ? 0 : kidsOf(machine, n).length),
  NChild: (machine, _, n: MaybeNode, index: Int) => {
    const kids = parentKids(machine, n, "get child of");
    return kids[bounded(index, kids.length) as number];
  },
  NSetChild: (machine, _, n: MaybeNode, index: Int, child: Node) => {
    const kids = changeableKids(machine, n, "set child of");
    kids[bounded(index, kids.length) as number] = child;
  },
  NAdd: (machine, _, n: MaybeNode, child: Node) => {
    changeableKids(machine, n, "add to").push(child);
    return n;
  },
  NAddMultiple: (machine, _, n: MaybeNode, children: View) => {
    if (children.length === 0) return n;
    const kids = changeableKids(machine, n, "add to");
    for (const child of itemsOfView(children)) kids.push(child as Node);
    return n;
  },
  NDel: (machine, _, n: MaybeNode, index: number, count: number) => {
    const kids = kidsOf(machine, orNil(n));
    if (count > 0 && kids.length > 0) kids.splice(Math.min(index, kids.length - 1), count);
  },
  NNewNimNode: newNimNode,
  NCopyNimNode: (_m, _, n: MaybeNode) => n && n.copy([]).withScope(undefined),
  NCopyNimTree: (_m, _, n: MaybeNode) => n && editableCopy(n),
  StrToIdent: (_m, { pos }, name: Str) => newNode(NodeKind.Ident, pos, name.toString()),
  NCallSite: ({ callSite }) => (callSite ? editableCopy(callSite) : lacks("callsite")),

  NIntVal: (_m, _, n: MaybeNode) => intOf(orNil(n)),
  NSetIntVal: (_m, _, n: MaybeNode, value: Int) => setInt(orNil(n), value),
  NFloatVal: (_m, _, n: MaybeNode) => (n && isFloatLiteral(n) ? n.float : lacks("floatVal")),
  NSetFloatVal: (_m, _, n: MaybeNode, value: number) =>
    void (n && isFloatLiteral(n) ? (n.value = value) : lacks("floatVal")),
  NStrVal: (_m, _, n: MaybeNode) => new Str(textOf(orNil(n))),
  NSetStrVal: (_m, _, n: MaybeNode, text: Str) =>
    void (n && holdsText(n) ? (n.value = text.toString()) : lacks("strVal")),
  NIdent: (_m, _, n: MaybeNode) => (n?.kind === NodeKind.Ident ? editableCopy(n) : lacks("ident")),
  NSetIdent: (_m, _, n: MaybeNode, name: Node) =>
    void (n?.kind === NodeKind.Ident ? (n.value = name.value) : lacks("ident")),
  NSymbol: (_m, _, n: MaybeNode) => (n?.kind === NodeKind.Sym ? editableCopy(n) : lacks("symbol")),
  NSetSymbol: (_m, _, n: MaybeNode, { sym }: Node) => void (n?.kind === NodeKind.Sym ? (n.sym = sym) : lacks("symbol")),

  EqIdent: (_m, _, a: Str | MaybeNode, b: Str | MaybeNode) => sameIdentifier(a, b),
  EqNimrodNode: (machine, _, a: MaybeNode, b: MaybeNode) => sameTree(machine, a, b),
  NLineInfo: lineInfo,
  // Beside a garbage collector, `system` has this magic for values of every type.
  Repr: ({ cx }, { callee, pos }, value: Value) => {
    const type = callee.type.param(0);
    const tree = isNimNode(type) ? finishedCopy(value as MaybeNode, pos) : literalOf(cx, value, type, pos);
    return new Str(renderTree(tree, { cx }));
  },
  ParseExprToAst: parse(true),
  ParseStmtToAst: parse(false),
  NError: raiseError,
  NWarning: report(Warnings.User),
  NHint: report(Hints.User),
} satisfies Natives;
