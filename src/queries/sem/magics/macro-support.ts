// `getAst`, `quote` and `bindSym`.
import { isFloat, Types } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { MagicErrors } from "../../../ir/messages/magics.ts";
import {
  emptyNode,
  identNode,
  isCall,
  isStringLiteral,
  Node,
  NodeKind,
  type Pos,
  symNode,
  typeNode,
} from "../../../ir/node.ts";
import { GENSYM_MARK } from "../../../ir/names.ts";
import { isRoutineKind, type Sym } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { isOrdinal, underlying } from "../../types/structure.ts";
import { type Checker, inScope, isEnabled, nextKey } from "../checker.ts";
import { checkExpr, checkValue, markChecked, Use } from "../expr/check.ts";
import { constantString, tryConstant } from "../expr/constants.ts";
import { isExpander, meaningsOf, spelling, systemSymbol, unqualified } from "../lookup.ts";
import type { Argument } from "../overload/argument.ts";
import { defaultOf } from "../overload/match.ts";
import { noteUse } from "../report.ts";
import { bindSymbol } from "./bind-symbol.ts";

export function checkBindSym(c: Checker, args: readonly Node[], type: Type, pos: Pos): Node | undefined {
  const name = tryConstant(c, args[0]);
  const rule = args.length > 1 ? tryConstant(c, args[1])?.int : 0n;
  if (name && isStringLiteral(name) && rule !== undefined) {
    return new Node(NodeKind.NimNodeLit, pos, [bindSymbol(c, name.text, pos, Number(rule))], type);
  }
  return isEnabled(c, "dynamicbindsym") ? undefined : fail(args[0].pos, MagicErrors.VariableBindSymName());
}

function expansionCall(c: Checker, getAst: Sym, callee: Sym, args: readonly Node[], pos: Pos): Node {
  const tree = systemSymbol(c, "NimNode", pos).type;
  const call = new Node(NodeKind.Call, pos, [symNode(callee, pos), ...args], tree);
  return new Node(NodeKind.Call, pos, [symNode(getAst, pos), call], tree);
}

/** A routine that is no value, being generic or a template with parameters, is passed as its symbol. */
function treeOrValue(c: Checker, written: Node): Node {
  const n = isCall(written) ? markChecked(checkExpr(c, written, undefined, Use.Operand)) : written;
  const [sym, other] = meaningsOf(c, n);
  const isValue =
    !sym || other || !isRoutineKind(sym.kind) || !(sym.generics || (isExpander(sym) && sym.params!.length > 0));
  if (isValue) return checkValue(c, n);
  noteUse(c, sym, n.pos);
  return new Node(NodeKind.NimNodeLit, n.pos, [symNode(sym, n.pos)], systemSymbol(c, "NimNode", n.pos).type);
}

/** A number, character or enum reaches a parameter that names no type as a plain `int` or `float` literal. */
function passedAs(c: Checker, value: Node, formal: Type): Node {
  if (formal.kind !== TypeKind.Untyped && formal.kind !== TypeKind.Typed) return value;
  const base = underlying(c.cx, value.type!);
  const changed = (kind: NodeKind, type: Type): Node =>
    new Node(kind, value.pos, [typeNode(type, value.pos), value], type);
  if (isFloat(base)) return changed(NodeKind.Conv, Types.float64);
  if (base.kind === TypeKind.UInt || base.kind === TypeKind.UInt64) return changed(NodeKind.Cast, Types.int);
  return isOrdinal(c.cx, base) ? changed(NodeKind.Conv, Types.int) : value;
}

export function checkGetAst(c: Checker, getAst: Sym, written: Node): Node {
  const call = isCall(written) ? written : new Node(NodeKind.Call, written.pos, [written]);
  let [head, ...args] = call.kids;
  head = unqualified(c, head);
  if (head.kind === NodeKind.DotExpr) [head, args] = [head.member, [head.receiver, ...args]];
  const takes = (sym: Sym): boolean =>
    sym.params!.length >= args.length && sym.params!.slice(args.length).every((param) => param.value);
  const found = meaningsOf(c, head).filter((sym) => isExpander(sym) && takes(sym));
  if (found.length === 0) fail(written.pos, MagicErrors.GetAstArgumentCount(args.length));
  if (found.length > 1 && found[0].owner === found[1].owner)
    fail(written.pos, MagicErrors.GetAstAmbiguous(found[0].name));
  const [callee] = found;
  noteUse(c, callee, head.pos);
  const values = args.map((arg, i) => passedAs(c, treeOrValue(c, arg), callee.type.param(i)));
  for (let i = args.length; i < callee.params!.length; i++) {
    values.push(
      new Node(NodeKind.NimNodeLit, written.pos, [defaultOf(callee, i)!], systemSymbol(c, "NimNode", written.pos).type),
    );
  }
  return expansionCall(c, getAst, callee, values, written.pos);
}

/** Replaces each unquoted expression by the name of a template parameter. */
class Unquoter {
  readonly params: Node[] = [];
  readonly values: Node[] = [];

  constructor(private readonly operator: string) {}

  private hole(value: Node): Node {
    const name = identNode(`:quoted${this.params.length}`, value.pos);
    this.params.push(name);
    this.values.push(value);
    return name;
  }

  walk(n: Node): Node {
    const { operator } = this;
    // As in Nim, only the first token between the backticks counts.
    if (n.kind === NodeKind.AccQuoted && operator === "``") return this.hole(n.kids[0]);
    if (n.kind === NodeKind.AccQuoted && n.kids.length === 2 && spelling(n.kids[0]) === operator)
      return this.hole(n.kids[1]);
    const prefix = n.kind === NodeKind.Prefix ? spelling(n.callee) : undefined;
    if (prefix === operator) return this.hole(n.firstArg);
    // Doubling the operator escapes it.
    if (prefix?.startsWith(operator + operator))
      return n.copy([identNode(prefix.slice(operator.length), n.pos), this.walk(n.firstArg)]);
    if (n.kind === NodeKind.Ident && n.text === "result") return this.resultName(n);
    return n.kids.length > 0 ? n.copy(n.kids.map((kid) => this.walk(kid))) : n;
  }

  /** `result` in quoted code is that of the generated routine, not the macro's. */
  private resultName(n: Node): Node {
    return this.hole(new Node(NodeKind.NimNodeLit, n.pos, [n]));
  }
}

/** `quote do: body` is `getAst` of a template whose parameters are the unquoted expressions. */
export function checkQuote(outer: Checker, n: Node, args: readonly Argument[]): Node {
  const c = inScope(outer);
  const { pos } = n;
  const block =
    args.findLast((arg) => arg.label !== "op" && !isStringLiteral(arg.raw)) ??
    args.at(-1) ??
    fail(pos, MagicErrors.QuoteWithoutBlock());
  const option = args.find((arg) => arg !== block);
  const unquoter = new Unquoter(option ? constantString(c, option.raw) : "``");
  const body = unquoter.walk(block.raw.kind === NodeKind.Do ? block.raw.routineBody : block.raw);
  const empty = emptyNode(pos);
  const name = identNode(`quote${GENSYM_MARK}${nextKey(c, ":quote")}`, pos);
  const params = unquoter.params.map((param) => new Node(NodeKind.IdentDefs, pos, [param, empty, empty]));
  const formals = new Node(NodeKind.FormalParams, pos, [empty, ...params]);
  const template = checkExpr(c, new Node(NodeKind.TemplateDef, pos, [name, empty, empty, formals, empty, empty, body]));
  const tree = systemSymbol(c, "NimNode", pos).type;
  const values = unquoter.values.map((value) =>
    value.kind === NodeKind.NimNodeLit ? value.withType(tree) : treeOrValue(c, value),
  );
  return expansionCall(c, systemSymbol(c, "getAst", pos), template.name.sym!, values, pos);
}
