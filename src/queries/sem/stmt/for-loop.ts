// `for` loops over iterators.
import { compound, isMutableView, isVoid, skipModifiers } from "../../../ir/builtin-types.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { ExpressionErrors } from "../../../ir/messages/expressions.ts";
import { PragmaErrors } from "../../../ir/messages/pragmas.ts";
import { StatementErrors } from "../../../ir/messages/statements.ts";
import { emptyNode, identNode, isCall, Node, NodeFlag, NodeKind } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { typeToString } from "../../types/render.ts";
import { type Checker, inScope, isInTypeOf } from "../checker.ts";
import { declare, declaredName, nameNode, newSym } from "../declare.ts";
import { checkExpr, markChecked, requireValue, Use } from "../expr/check.ts";
import { spelling } from "../lookup.ts";
import { Overloads } from "../overload/candidates.ts";
import { Match } from "../overload/match.ts";
import { readPragmas } from "../pragmas/pragmas.ts";
import { expectKids } from "../report.ts";
import { expandCall } from "../templates/expand.ts";
import { hasEmptyElement } from "../types/validity.ts";
import { inLoop } from "./control.ts";
import { renderTree } from "../../syntax/render.ts";
import { librarySymbol } from "../../types/library.ts";
import { unrollFields } from "./fields-loop.ts";
import { checkStatement } from "./statements.ts";
import { storageFlags } from "./variables.ts";

function isIteratorCall(n: Node): boolean {
  return isCall(n) && n.callee.type?.kind === TypeKind.Proc && n.callee.type.traits!.iterator === true;
}

function expandLoopMacro(c: Checker, n: Node, source: Node, expected: Type | undefined, use: Use): Node | undefined {
  const callee = isCall(source) && !(source.flags & NodeFlag.Checked) ? source.callee : undefined;
  if (!callee || spelling(callee) === undefined) return undefined;
  const overloads = new Overloads(c, callee);
  if (!overloads.hasExpanders) return undefined;
  const loopType = librarySymbol(c.cx, "ForLoopStmt")?.type.decl!.key;
  const macros = loopType
    ? overloads.fetch((kind) => kind === SymKind.Macro || kind === SymKind.Template, loopType)
    : [];
  const macro = macros.find(({ sym }) => sym.type.kids.length === 2 && sym.type.param(0).decl?.key === loopType);
  if (!macro) return undefined;
  const match = new Match(c, macro.sym, 0);
  match.slots[0] = n;
  return expandCall(c, match, n, expected, use);
}

/** The iterator call that the loop runs, and the statements that a template put before it. */
function loopSource(c: Checker, written: Node, variables: number): { before: Node[]; call: Node } {
  let source = checkExpr(c, written, undefined, Use.Iterate);
  const before: Node[] = [];
  const inner = (n: Node): Node =>
    n.kind === NodeKind.StmtListExpr || n.kind === NodeKind.HiddenDeref ? inner(n.last) : n;
  if (isIteratorCall(inner(source))) {
    for (; !isIteratorCall(source); source = source.last)
      if (source.kind === NodeKind.StmtListExpr) before.push(...source.leading);
    return { before, call: source.type?.kind === TypeKind.Iterable ? source.withType(source.type.elem) : source };
  }
  const { type } = requireValue(source);
  if (hasEmptyElement(type!)) fail(written.pos, ExpressionErrors.UninferredElementType(renderTree(written)));
  const isClosure = type!.traits?.iterator && type!.traits.callConv === "closure" && type!.kids.length === 1;
  if (variables > 2 && !isClosure) fail(written.pos, StatementErrors.LoopVariableCount());
  const implicit = isClosure
    ? [markChecked(source)]
    : [identNode(variables === 1 ? "items" : "pairs", source.pos), markChecked(source)];
  const call = checkExpr(c, new Node(NodeKind.Call, source.pos, implicit), undefined, Use.Iterate);
  if (isIteratorCall(inner(call))) return loopSource(c, markChecked(call), variables);
  return fail(written.pos, StatementErrors.NotIterable(typeToString(type!)));
}

function declareVariable(c: Checker, written: Node, type: Type): Node {
  if (written.kind === NodeKind.VarTuple) {
    const names = written.kids.filter((kid) => kid.kind !== NodeKind.Empty);
    return written.copy([...declareParts(c, names, type, written), emptyNode(written.pos)]);
  }
  const name = declaredName(written);
  const pragmas = readPragmas(c, name.pragmas, "loop variable", name);
  if (pragmas.custom.length > 0 && name.pragmas.length > 0) fail(name.pos, PragmaErrors.CustomPragmaOnLoopVariable());
  const sym = newSym(c, name, SymKind.ForVar, type, { ...pragmas.parts(), flags: pragmas.flags | storageFlags(c) });
  declare(c, sym, name.prior !== undefined);
  return nameNode(sym);
}

/** The parts of a yielded `var` or `lent` tuple are views too. */
function declareParts(c: Checker, names: readonly Node[], yielded: Type, at: Node): Node[] {
  const tuple = skipModifiers(yielded);
  if (tuple.kind !== TypeKind.Tuple || tuple.kids.length !== names.length)
    fail(at.pos, StatementErrors.LoopVariableCount());
  const isView = isMutableView(yielded) || yielded.kind === TypeKind.Lent;
  return names.map((name, i) =>
    declareVariable(c, name, isView ? compound(yielded.kind, skipModifiers(tuple.kids[i])) : tuple.kids[i]),
  );
}

export function checkFor(outer: Checker, n: Node, expected: Type | undefined, use: Use): Node {
  expectKids(n, 3);
  const names = n.loopVariables;
  const written = n.kids[names.length];
  const expanded = expandLoopMacro(outer, n, written, expected, use & ~Use.Expansion);
  if (expanded) return expanded;
  const c = inScope(outer);
  const { before, call } = loopSource(c, written, names.length);
  const magic = call.callee.sym?.magic;
  let loop: Node;
  if (magic === "Fields" || magic === "FieldPairs") loop = unrollFields(c, n, call, magic === "FieldPairs");
  else {
    if (isVoid(call.type)) fail(written.pos, StatementErrors.IteratorYieldsNothing());
    const variables =
      names.length === 1 ? [declareVariable(c, names[0], call.type!)] : declareParts(c, names, call.type!, n);
    const body = isInTypeOf(c) ? checkExpr(inLoop(c), n.last) : checkStatement(inLoop(c), n.last);
    loop = new Node(NodeKind.ForStmt, n.pos, [...variables, call, body], isInTypeOf(c) ? body.type : undefined);
  }
  return before.length > 0 ? new Node(NodeKind.StmtList, n.pos, [...before, loop]) : loop;
}
