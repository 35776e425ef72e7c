// Expanding templates and macros, and checking what they give.
import { isVoid, skipModifiers, skipTypeDesc, Types } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { CallErrors } from "../../../ir/messages/calls.ts";
import { Hints } from "../../../ir/messages/hints.ts";
import { GENSYM_MARK, normalize, withoutGensym } from "../../../ir/names.ts";
import {
  emptyNode,
  identNode,
  isStringLiteral,
  Node,
  NodeFlag,
  NodeKind,
  type Pos,
  rewrite,
  symNode,
  typeNode,
} from "../../../ir/node.ts";
import { sourceKey, type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { sources } from "../../catalog.ts";
import { macroView } from "../../eval/view/macro-view.ts";
import { editableCopy } from "../../eval/natives/tree-copies.ts";
import { switchValue } from "../../modules/config/facts.ts";
import { renderTree } from "../../syntax/render.ts";
import { type Checker, derive, nextKey, isInTypeOf } from "../checker.ts";
import { checkExpr, markChecked, Use } from "../expr/check.ts";
import { coerce } from "../expr/coerce.ts";
import { passList } from "../expr/pass-argument.ts";
import { isStaticParam } from "../generics/parameters.ts";
import { argumentNode, substitute, substituteTree } from "../generics/substitute.ts";
import { isNamed, systemSymbol } from "../lookup.ts";
import { defaultOf, type Match } from "../overload/match.ts";
import { adaptableLiteral } from "../overload/relation.ts";
import { failQuietly, hint, instantiationNote, withNote } from "../report.ts";
import { afterComment, asStatement } from "../stmt/statements.ts";
import { expandMacro, runInPlace } from "./macro-expansion.ts";
import { withWrittenForms } from "./written-forms.ts";

const MAX_EXPANSION_DEPTH = 1000;

/** A block that a template passes on is an ordinary statement list. */
const asPlainArgument = (argument: Node): Node =>
  rewrite(argument, (n) => {
    if (!(n.flags & NodeFlag.BlockArgument)) return n.flags & NodeFlag.Checked ? n : undefined;
    const plain = n.copy(n.flags & NodeFlag.Checked ? n.kids : n.kids.map(asPlainArgument));
    return plain.withoutFlag(NodeFlag.BlockArgument);
  });

class Expansion {
  private suffix: string | undefined = undefined;

  constructor(
    private readonly c: Checker,
    private readonly template: Sym,
    private readonly args: readonly Node[],
    /** Where a `callsite` template's code is placed. */
    private readonly at: Pos | undefined,
  ) {}

  private hiddenName(sym: Sym, pos: Pos): Node {
    this.suffix ??= GENSYM_MARK + nextKey(this.c, `${this.template.name}:expansion`);
    return identNode(withoutGensym(sym.name) + this.suffix, this.at ?? pos);
  }

  /** Doc comments survive only inside declarations. */
  copy(n: Node, keepsComments = false): Node {
    const { sym } = n;
    if (sym?.owner === this.template.key) {
      if (sym.has(SymFlag.Fresh)) return this.hiddenName(sym, n.pos);
      if (sym.kind === SymKind.Param) return asPlainArgument(this.args[sym.position]);
    }
    if (n.kids.length === 0 && !this.at) return n;
    const kids: Node[] = [];
    keepsComments ||= isDeclaration(n);
    for (const kid of n.kids) {
      const copied = this.copy(kid, keepsComments);
      // The arguments of a `varargs[untyped]` are spliced into the call or list that names it.
      const isSpliced = copied.kind === NodeKind.ArgList && kid.kind === NodeKind.Sym;
      if (isSpliced) kids.push(...copied.kids);
      else if (keepsComments || kid.kind !== NodeKind.CommentStmt || n.kind !== NodeKind.StmtList) kids.push(copied);
    }
    // `x.T` may mean the parameter of `x`'s type, whatever the template's own `T` is.
    const label = n.kind === NodeKind.DotExpr && kids[1]?.kind === NodeKind.Type ? n.last.sym : undefined;
    if (label)
      kids[1] = symNode(
        label.with({ kind: SymKind.Type, type: skipTypeDesc(kids[1].type!), owner: undefined }),
        kids[1].pos,
      );
    return this.at ? n.copy(kids).withPos(this.at) : n.copy(kids);
  }
}

const isExample = (n: Node): boolean => n.callee?.sym?.magic === "RunnableExamples";

/** The body without comments and examples. A single statement that declares nothing is taken out of its list. */
function essence(body: Node): Node {
  const statements = body.kids.filter((kid) => kid.kind !== NodeKind.CommentStmt && !isExample(kid));
  if (statements.length > 1 && body.kids[0].kind === NodeKind.CommentStmt) statements.unshift(emptyNode(body.pos));
  if (statements.length !== 1 || isDeclaration(statements[0])) return body.copy(statements);
  return body.kids[0].kind === NodeKind.CommentStmt ? afterComment(statements[0]) : statements[0];
}

/** Macros count the statements of a quoted list, so a comment is replaced by an empty statement, not removed. */
const asQuoted = (body: Node): Node =>
  body.copy(
    body.kids
      .filter((kid) => !isExample(kid))
      .map((kid) => (kid.kind === NodeKind.CommentStmt ? emptyNode(kid.pos) : kid)),
  );

function expandTemplate(c: Checker, template: Sym, args: readonly Node[], call: Node, trim: typeof essence): Node {
  const source = c.cx.latest(sources, sourceKey(template)) ?? failQuietly(call.pos);
  const written = source.routineBody;
  const body = written.kind === NodeKind.StmtList ? trim(written) : written;
  const expansion = new Expansion(c, template, args, template.has(SymFlag.CallSite) ? call.pos : undefined).copy(body);
  return standingAt(expansion, call.pos);
}

/** An expansion, and its last statement, count as written where it was called. */
function standingAt(n: Node, pos: Pos): Node {
  const isList = (n.kind === NodeKind.StmtList || n.kind === NodeKind.StmtListExpr) && n.kids.length > 0;
  return (isList ? n.copy(n.kids.with(-1, n.last.withPos(pos))) : n).withPos(pos);
}

const isDeclaration = (n: Node): boolean =>
  (n.kind >= NodeKind.ProcDef && n.kind <= NodeKind.IteratorDef) ||
  n.kind === NodeKind.FuncDef ||
  (n.kind >= NodeKind.TypeSection && n.kind <= NodeKind.ConstSection);

/** `args` has one tree per parameter, then one per generic parameter. */
function expand(c: Checker, callee: Sym, args: readonly Node[], call: Node, trim = essence): Node {
  if (c.trail.length > MAX_EXPANSION_DEPTH)
    fail(call.pos, CallErrors.ExpansionTooDeep(SymKind[callee.kind].toLowerCase()));
  c.run.usage?.use(callee);
  if (callee.kind === SymKind.Template) return expandTemplate(c, callee, args, call, trim);
  const run = trim === asQuoted ? runInPlace : expandMacro;
  const result = withNote(instantiationNote(callee, call.pos), () => run(c, callee, args, call));
  // A macro whose result is `nil` stands for that very value, which has a type.
  return result ?? new Node(NodeKind.NilLit, call.pos, undefined, systemSymbol(c, "NimNode", call.pos).type);
}

const unboundGenerics = (callee: Sym, pos: Pos): Node[] =>
  (callee.generics ?? []).map(({ name }) => identNode(name, pos));

/** Expands with arguments as they are, as suits a callee whose parameters are all untyped. */
export const expandUntyped = (c: Checker, callee: Sym, args: readonly Node[], call: Node): Node =>
  expand(c, callee, [...args, ...unboundGenerics(callee, call.pos)], call);

/** What `getAst` gives. */
export const expandQuoted = (c: Checker, callee: Sym, args: readonly Node[], call: Node): Node =>
  expand(c, callee, [...args, ...unboundGenerics(callee, call.pos)], call, asQuoted);

/** What a typed argument declares exists only where the expansion uses it, so such an argument is checked again. */
function typedArgument(m: Match, checked: Node): Node {
  const { shadow, names } = m.c.scope;
  if (m.sym.kind === SymKind.Macro) checked = withWrittenForms(m.c, checked);
  return shadow && names ? editableCopy(checked) : markChecked(checked);
}

/** A macro receives a typed block as a list, even if it holds one expression. */
function asBlock(checked: Node, written: Node): Node {
  const isBlock = written.kind === NodeKind.StmtList && (written.flags & NodeFlag.BlockArgument) !== 0;
  const isList = checked.kind === NodeKind.StmtList || checked.kind === NodeKind.StmtListExpr;
  return isBlock && !isList && !isVoid(checked.type)
    ? new Node(NodeKind.StmtListExpr, written.pos, [checked], checked.type)
    : checked;
}

function argumentFor(m: Match, param: number, earlier: readonly Node[], pos: Pos): Node {
  const formal = m.sym.type.param(param);
  const slot = m.slots[param];
  const isMacro = m.sym.kind === SymKind.Macro;
  if (Array.isArray(slot)) {
    if (formal.elem.kind === TypeKind.Untyped) return new Node(NodeKind.ArgList, pos, slot);
    const list = passList(m.c, slot.map(markChecked), substitute(m.c, formal, m.bindings, pos), pos);
    return markChecked(isMacro ? list.last : list);
  }
  // A template's arguments are not converted, so a literal still adapts to the place where it lands.
  if (slot && !isMacro && isStaticParam(formal) && (adaptableLiteral(slot) || isStringLiteral(slot)))
    return markChecked(slot);
  if (isStaticParam(formal) && m.bindings.has(formal.decl!.key))
    return argumentNode(m.bindings.get(formal.decl!.key)!, slot?.pos ?? pos);
  if (slot) return formal.kind === TypeKind.Untyped ? slot : typedArgument(m, slot);
  const value = defaultOf(m.sym, param);
  if (!value) return emptyNode(pos);
  const own = m.sym.params!;
  const names = (n: Node, i: number): boolean =>
    n.sym ? own[i].key === n.sym.key : n.kind === NodeKind.Ident && isNamed(n, normalize(own[i].name));
  const filled = rewrite(value, (n) => earlier.find((_, i) => names(n, i)));
  return value.type ? filled : substituteTree(m.c, filled, m.bindings, pos);
}

function genericArguments(m: Match, pos: Pos): Node[] {
  return (m.sym.generics ?? []).map((param) => {
    const bound =
      m.bindings.get(param.type.decl!.key) ?? (param.value && substitute(m.c, param.value.type!, m.bindings, pos));
    if (!bound) return identNode(param.name, pos);
    // In a macro's body a type parameter stays unbound, and so stands for its constraint.
    return m.sym.kind === SymKind.Macro && bound.kind !== TypeKind.Static
      ? typeNode(param.type, pos)
      : argumentNode(bound, pos);
  });
}

/** The checker for what `callee` expanded to at `pos`. */
export function insideExpansion(c: Checker, callee: Sym, pos: Pos): Checker {
  const friends = c.friends.includes(callee.module) ? c.friends : [...c.friends, callee.module];
  return derive(c, { trail: [...c.trail, instantiationNote(callee, pos)], friends });
}

function checkExpansion(c: Checker, expansion: Node, result: Type, expected: Type | undefined, use: Use): Node {
  if (result.kind === TypeKind.Untyped || result.kind === TypeKind.Anything)
    return checkExpr(c, expansion, expected, use);
  if (result.kind === TypeKind.Typed) return checkExpr(c, expansion, expected, use & Use.Divisible);
  // In `typeof`, a template or macro without a result has the type of its expansion.
  if (isVoid(result) && isInTypeOf(c)) return checkExpr(c, expansion);
  if (isVoid(result)) return asStatement(c, checkExpr(c, expansion, undefined, use & Use.Divisible));
  if (result.kind === TypeKind.TypeDesc) return checkExpr(c, expansion);
  const checked = checkExpr(c, expansion, result.open ? undefined : result, use & Use.Place);
  return result.open ? checked : coerce(c, checked, skipModifiers(result));
}

const isExpansionShown = (c: Checker, macro: Sym): boolean =>
  switchValue(c.cx, "expandmacro")?.split(" ").includes(withoutGensym(macro.name)) ?? false;

/** Expands the winner of a call. Under `Use.Expansion`, a statement is left unchecked inside a `ComesFrom` node. */
export function expandCall(c: Checker, m: Match, call: Node, expected: Type | undefined, use: Use): Node {
  const { sym } = m;
  const args: Node[] = [];
  for (let param = 0; param < sym.params!.length; param++) args.push(argumentFor(m, param, args, call.pos));
  if (sym.kind === SymKind.Macro && args.length > 0 && sym.type.elem.kind === TypeKind.Typed)
    args.push(asBlock(args.pop()!, call.last));
  const expansion = expand(c, sym, [...args, ...genericArguments(m, call.pos)], call);
  c.run.observer?.expanded(sym, call, expansion);
  const result = substitute(c, sym.type.result, m.bindings, call.pos);
  const isStatement = result === Types.void || result.kind === TypeKind.Untyped || result.kind === TypeKind.Typed;
  const isShown = sym.kind === SymKind.Macro && isExpansionShown(c, sym);
  if (use & Use.Expansion && isStatement && !isShown)
    return new Node(NodeKind.ComesFrom, call.pos, [expansion, symNode(sym, call.pos)]);
  const inner = insideExpansion(c, sym, call.pos);
  const checked = withNote(inner.trail[inner.trail.length - 1], () =>
    checkExpansion(inner, expansion, result, expected, use & ~Use.Expansion),
  );
  if (isShown) {
    hint(c, call.pos, Hints.ExpandMacro(renderTree(macroView(c.cx, checked), { cx: c.cx })));
  }
  // A block that a `when` selected still has its position in the template, and is moved to the call.
  const isAstray = sym.kind === SymKind.Template && !isVoid(checked.type) && checked.kind === NodeKind.StmtListExpr;
  const placed = isAstray && checked.last.kind === NodeKind.BlockExpr ? standingAt(checked, call.pos) : checked;
  return expansion.flags & NodeFlag.AfterComment ? afterComment(placed) : placed;
}
