// `emit` and `asm`: text for the C compiler, with Nim symbols spliced in.
import { fail } from "../../../ir/diagnostic.ts";
import { StatementErrors } from "../../../ir/messages/statements.ts";
import { identNode, isStringLiteral, Node, NodeKind } from "../../../ir/node.ts";
import { SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import type { Checker } from "../checker.ts";
import { checkExpr } from "../expr/check.ts";
import { constantString } from "../expr/constants.ts";
import { stringNode } from "../expr/literals.ts";
import { isDeclared } from "../lookup.ts";
import { expectKids } from "../report.ts";

/** A name between backticks is the symbol, if there is one; two backticks are one. */
function interpolate(c: Checker, text: string, at: Node): Node[] {
  return text.split("`").map((part, i) => {
    if (i % 2 === 0) return stringNode(part, at.pos);
    if (part === "" || !isDeclared(c, part)) return stringNode(part || "`", at.pos);
    const value = checkExpr(c, identNode(part, at.pos));
    return value.kind === NodeKind.HiddenDeref ? value.operand : value;
  });
}

function parts(c: Checker, n: Node): Node[] {
  if (n.kind !== NodeKind.Bracket && n.kind !== NodeKind.ArgList) return interpolate(c, constantString(c, n), n);
  return n.kids.map((part) => {
    if (isStringLiteral(part)) return stringNode(part.text, part.pos);
    if (part.sym?.kind === SymKind.Field) return part;
    const value = checkExpr(c, part);
    const isText = value.sym?.kind === SymKind.Const && value.type!.kind === TypeKind.String;
    return isText ? value.sym!.value! : value;
  });
}

export function checkEmit(c: Checker, entry: Node, argument: Node): Node {
  const list = new Node(NodeKind.Bracket, argument.pos, parts(c, argument));
  return new Node(NodeKind.ExprColonExpr, entry.pos, [identNode("emit", entry.pos), list]);
}

export function checkAsm(c: Checker, n: Node): Node {
  expectKids(n, 2);
  if (n.kids[1].value === "") fail(n.pos, StatementErrors.EmptyAsm());
  return n.kids.length > 2 ? n : n.copy([n.kids[0], ...parts(c, n.kids[1])]);
}
