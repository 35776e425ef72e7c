// Converts between constant trees, which the checker holds, and the values that compile-time code works on.
import { exactList, mapExactly } from "../../engine/values/exact-list.ts";
import type { Context } from "../../engine/api.ts";
import { INTEGER_KINDS } from "../types/literals.ts";
import { isPointerTo, skipModifiers } from "../../ir/builtin-types.ts";
import { fail } from "../../ir/diagnostic.ts";
import { EvaluationErrors } from "../../ir/messages/evaluation.ts";
import { branchFor, type Member } from "../../ir/layout.ts";
import { identNode, isIntLiteral, leaf, Node, NodeKind, type Pos, symNode, typeNode } from "../../ir/node.ts";
import { isRoutineKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { placeLiteral } from "../types/source-line.ts";
import { ordinalCount, underlying } from "../types/structure.ts";
import { fieldIndex, Form, formOf, isAggregate, isOwnAddress, isSyntax, setOffset, structInfo } from "./forms.ts";
import { editableCopy, finishedCopy } from "./natives/tree-copies.ts";
import { Bits } from "./runtime/bits.ts";
import { toInt } from "./runtime/integers.ts";
import { lazyList } from "./runtime/lazy-list.ts";
import { flatArray, floatArray, nestedArray } from "./runtime/operations.ts";
import { type Struct, structClass } from "./runtime/structs.ts";
import { Str } from "./runtime/text.ts";
import {
  Closure,
  FixedArray,
  type Int,
  itemsOfView,
  type List,
  Seq,
  type Value,
  type View,
  viewOfList,
  viewOfText,
} from "./runtime/values.ts";

/** Looks through constants, enum fields, names of parts and conversions to the tree that spells a value out. */
function spelledOut(tree: Node): Node {
  if (tree.kind === NodeKind.Sym && tree.sym!.value) return spelledOut(tree.sym!.value);
  switch (tree.kind) {
    case NodeKind.ExprColonExpr:
    case NodeKind.Conv:
    case NodeKind.HiddenStdConv:
    case NodeKind.HiddenSubConv:
      return spelledOut(tree.last);
    default:
      return tree;
  }
}

export function zeroOf(cx: Context, type: Type): Value {
  switch (formOf(cx, type)) {
    case Form.Bool:
      return false;
    case Form.Int:
    case Form.Float:
      return 0;
    case Form.Handle:
      return null;
    case Form.View:
      return viewOfList(new Seq([], false));
    case Form.Text:
      return new Str("");
    case Form.Seq:
      return new Seq(exactList(), false);
    case Form.Set:
      return new Bits();
    case Form.Array: {
      const array = underlying(cx, type);
      const length = array.kind === TypeKind.Array ? toInt(ordinalCount(cx, array)) : 0;
      if (isAggregate(cx, array.elem)) return nestedArray(length, () => zeroOf(cx, array.elem));
      return formOf(cx, array.elem) === Form.Float ? floatArray(length) : flatArray(length, zeroOf(cx, array.elem));
    }
    case Form.Struct: {
      const { shape, types } = structInfo(cx, type);
      return new (structClass(shape))(...types.map((field) => zeroOf(cx, field)));
    }
  }
}

export function valueOf(cx: Context, constant: Node, declared: Type): Value {
  const type = underlying(cx, declared);
  if (isSyntax(type)) {
    const tree = constant.kind === NodeKind.NimNodeLit ? constant.last : constant;
    return constant.kind === NodeKind.NilLit ? null : editableCopy(tree);
  }
  const tree = spelledOut(constant);
  switch (formOf(cx, type)) {
    case Form.Bool:
      return tree.int !== 0n;
    case Form.Int:
      return toInt(tree.int);
    case Form.Float:
      return Number(tree.value);
    case Form.Text:
      return new Str((placeLiteral(cx, tree) ?? tree).text ?? "");
    case Form.View:
      return typeof tree.value === "string" ? viewOfText(new Str(tree.text)) : viewOfList(listOf(cx, Seq, tree, type));
    case Form.Seq:
      return listOf(cx, Seq, tree, type);
    case Form.Array:
      return listOf(cx, FixedArray, tree, type);
    case Form.Set:
      return setOf(tree, setOffset(cx, type));
    case Form.Struct:
      return structOf(cx, tree, type);
    case Form.Handle:
      return handleOf(cx, tree, type);
  }
}

/** A look-up in a longer constant converts only the items that it reads. */
const LONGEST_EAGER = 256;

function listOf(cx: Context, kind: typeof Seq | typeof FixedArray, tree: Node, type: Type): List {
  const { kids } = tree;
  const convert = (item: Node): Value => valueOf(cx, item, type.elem);
  const nested = isAggregate(cx, type.elem);
  if (kids.length <= LONGEST_EAGER) return new kind(mapExactly(kids, convert), nested);
  return new kind(
    lazyList(kids.length, (at) => convert(kids[at]), nested),
    nested,
  );
}

function setOf(tree: Node, offset: number): Bits {
  const member = (bound: Node): number => Number(spelledOut(bound).int) - offset;
  const set = new Bits();
  for (const kid of tree.kids) {
    if (kid.kind === NodeKind.Range) set.includeRange(member(kid.low), member(kid.high));
    else set.include(member(kid));
  }
  return set;
}

function structOf(cx: Context, tree: Node, type: Type): Struct {
  const info = structInfo(cx, type);
  const given: (Node | undefined)[] = type.kind === TypeKind.Tuple ? [...tree.kids] : [];
  if (type.kind === TypeKind.Object)
    for (const pair of tree.kids)
      if (pair.kind === NodeKind.ExprColonExpr) given[fieldIndex(info, pair.label.sym!)] = pair;
  const fields = mapExactly([...info.types.entries()], ([index, field]) => {
    const part = given[index];
    return part
      ? valueOf(cx, part.kind === NodeKind.ExprColonExpr ? part.labelledValue : part, field)
      : zeroOf(cx, field);
  });
  return new (structClass(info.shape))(...fields);
}

function handleOf(cx: Context, tree: Node, type: Type): Value {
  if (tree.kind === NodeKind.NilLit) return null;
  if (type.kind === TypeKind.TypeDesc) return tree;
  if (type.kind === TypeKind.CString) return new Str(tree.text);
  const routine = tree.kind === NodeKind.Lambda ? tree.name.sym : tree.sym;
  if (routine && isRoutineKind(routine.kind)) return new Closure(routine);
  if (tree.kind === NodeKind.ObjConstr)
    return structOf(cx, tree, underlying(cx, underlying(cx, tree.type ?? type).elem));
  const address = tree.kind === NodeKind.Cast ? spelledOut(tree.last) : tree;
  if (isIntLiteral(address)) return address.int === 0n ? null : toInt(address.int);
  fail(tree.pos, EvaluationErrors.CannotEvaluate.notConstant());
}

const LITERAL_KINDS: Partial<Record<TypeKind, NodeKind>> = {
  ...INTEGER_KINDS,
  [TypeKind.Float32]: NodeKind.Float32Lit,
  [TypeKind.Float]: NodeKind.FloatLit,
};

export const constantOf = (cx: Context, value: Value, type: Type, pos: Pos): Node =>
  new TreeBuilder(cx, pos, true).tree(value, type);

/** As `constantOf`, but a `NimNode` within the value stands for itself: what `getAst` passes to a template. */
export const literalOf = (cx: Context, value: Value, type: Type, pos: Pos): Node =>
  new TreeBuilder(cx, pos, false).tree(value, type);

class TreeBuilder {
  private readonly entered = new Set<Value>();

  constructor(
    private readonly cx: Context,
    private readonly pos: Pos,
    private readonly wrapsNodes: boolean,
  ) {}

  tree(value: Value, declared: Type): Node {
    const { cx, pos } = this;
    const type = skipModifiers(declared);
    const base = underlying(cx, type);
    switch (formOf(cx, base)) {
      case Form.Bool:
      case Form.Int:
        return leaf(LITERAL_KINDS[base.kind] ?? NodeKind.IntLit, pos, BigInt(value as Int | boolean), type);
      case Form.Float:
        return leaf(LITERAL_KINDS[base.kind]!, pos, value as number, type);
      case Form.Text:
        return leaf(NodeKind.StrLit, pos, (value as Str).toString(), type);
      case Form.View:
        return this.list(itemsOfView(value as View), base.elem, type);
      case Form.Seq:
      case Form.Array:
        return this.list((value as List).items, base.elem, type);
      case Form.Set:
        return this.set(value as Bits, base, type);
      case Form.Struct:
        return base.kind === TypeKind.Tuple ? this.tuple(value as Struct, base, type) : this.object(value, base, type);
      case Form.Handle:
        return this.handle(value, base, type);
    }
  }

  private list(items: readonly Value[], elem: Type, type: Type): Node {
    const kids = items.map((item) => this.tree(item, elem));
    return new Node(NodeKind.Bracket, this.pos, kids, type);
  }

  private set(set: Bits, base: Type, type: Type): Node {
    const offset = setOffset(this.cx, base);
    const members = set.members();
    const element = (index: number): Node => this.tree(members[index] + offset, base.elem);
    const kids: Node[] = [];
    for (let first = 0, last = 0; first < members.length; first = ++last) {
      while (members[last + 1] === members[last] + 1) last++;
      const run = first === last ? undefined : [element(first), element(last)];
      kids.push(run ? new Node(NodeKind.Range, this.pos, run, base.elem) : element(first));
    }
    return new Node(NodeKind.Curly, this.pos, kids, type);
  }

  private tuple(tuple: Struct, { kids, names }: Type, type: Type): Node {
    const parts = kids.map((part, index) => {
      const tree = this.tree(tuple[`f${index}`], part);
      return names ? new Node(NodeKind.ExprColonExpr, this.pos, [identNode(names[index], this.pos), tree], part) : tree;
    });
    return new Node(NodeKind.TupleConstr, this.pos, parts, type);
  }

  private object(value: Value, object: Type, type: Type): Node {
    const { pos } = this;
    const info = structInfo(this.cx, object);
    const kids = [typeNode(type, pos)];
    const addActive = (members: readonly Member[]): void => {
      for (const member of members) {
        const { field } = member;
        const tree = this.tree((value as Struct)[`f${info.fields.indexOf(field)}`], field.type);
        kids.push(new Node(NodeKind.ExprColonExpr, pos, [symNode(field, pos), tree], field.type));
        if (member.kind === "variant") addActive(branchFor(member, tree.int)?.members ?? []);
      }
    };
    addActive(info.members);
    return new Node(NodeKind.ObjConstr, pos, kids, type);
  }

  private handle(value: Value, base: Type, type: Type): Node {
    const { cx, pos } = this;
    if (base.kind === TypeKind.TypeDesc) return value instanceof Node ? value : typeNode(type, pos);
    if (value === null) return new Node(NodeKind.NilLit, pos, undefined, type);
    if (value instanceof Node) {
      const tree = finishedCopy(value, pos);
      return this.wrapsNodes ? new Node(NodeKind.NimNodeLit, pos, [tree], type) : tree;
    }
    if (typeof value !== "object") return leaf(NodeKind.IntLit, pos, BigInt(value), type);
    if (base.kind === TypeKind.CString) return leaf(NodeKind.StrLit, pos, (value as Str).toString(), type);
    if (value instanceof Closure && value.environment === null) return symNode(value.sym, pos, type);
    const isObject =
      isPointerTo(base) && isOwnAddress(cx, base.elem) && underlying(cx, base.elem).kind === TypeKind.Object;
    if (base.kind !== TypeKind.Ref || !isObject || this.entered.has(value)) {
      fail(pos, EvaluationErrors.CannotEvaluate.unstorableValue());
    }
    this.entered.add(value);
    const tree = this.object(value, base.elem, type);
    this.entered.delete(value);
    return tree;
  }
}
