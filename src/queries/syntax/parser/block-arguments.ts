// Blocks that follow a call as further arguments: after a colon, after `do`, and as branches.
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { emptyNode, isCall, Node, NodeFlag, NodeKind, type Pos } from "../../../ir/node.ts";
import { Token } from "../lexer/token.ts";
import { BRANCH_KINDS, parseBranchHead } from "./control-flow.ts";
import type { Cursor } from "./cursor.ts";
import { parseOptionalPragma } from "./lists.ts";
import { lambda, parseParameters } from "./routines.ts";
import { parseBody } from "./statements.ts";

interface Signature {
  readonly params: Node;
  readonly pragma: Node;
}

/** What follows `do`. Without parameters or pragmas, the block is a plain list of statements. */
function parseDoSignature(p: Cursor): Signature | undefined {
  const hasParameters = p.atInline(Token.ParenOpen) || (p.atInline(Token.Operator) && p.text === "->");
  const params = parseParameters(p, "->");
  const pragma = parseOptionalPragma(p, params);
  return hasParameters || pragma.kind !== NodeKind.Empty ? { params, pragma } : undefined;
}

function doBlock(p: Cursor, pos: Pos, signature: Signature | undefined, body: Node): Node {
  if (!signature) return body;
  const { params, pragma } = signature;
  const isImplied =
    params.pos.line === pragma.pos.line && params.pos.col === pragma.pos.col && pragma.kind !== NodeKind.Empty;
  return lambda(
    NodeKind.Do,
    pos,
    isImplied ? new Node(NodeKind.FormalParams, p.pos(), [emptyNode(pos)]) : params,
    pragma,
    body,
  );
}

function parseFirstBlock(p: Cursor, signature: Signature | undefined): Node {
  const pos = p.pos();
  const body = parseBody(p);
  const list = body.kind === NodeKind.StmtList ? body : new Node(NodeKind.StmtList, pos, [body]);
  list.flags |= NodeFlag.BlockArgument;
  return doBlock(p, list.pos, signature, list);
}

function parseFurtherBlock(p: Cursor, call: Node): Node {
  if (p.at(Token.Do)) {
    const pos = p.pos();
    p.next();
    const signature = parseDoSignature(p);
    p.colon(call);
    return doBlock(p, pos, signature, parseBody(p));
  }
  const branch = parseBranchHead(p);
  p.expect(Token.Colon, ":");
  branch.kids.push(parseBody(p));
  return branch;
}

/** The grammar's `postExprBlocks`, if any follow. An expression that is no call becomes one. */
export function parseTrailingBlocks(p: Cursor, head: Node): Node {
  if ((p.token !== Token.Colon && p.token !== Token.Do) || !p.onSameLine()) return head;
  const signature = p.accept(Token.Do) ? parseDoSignature(p) : undefined;
  const colon = p.pos();
  if (!p.accept(Token.Colon)) return signature ? p.fail(SyntaxErrors.Syntax.colonExpected()) : head;
  p.descend();
  const call = isCall(head) ? head : new Node(NodeKind.Call, head.kind === NodeKind.Empty ? colon : head.pos, [head]);
  p.inlineComment(call);
  if (!BRANCH_KINDS.has(p.token) || !p.isAligned()) call.kids.push(parseFirstBlock(p, signature));
  while (p.isAligned() && (p.at(Token.Do) || BRANCH_KINDS.has(p.token))) {
    const block = parseFurtherBlock(p, call);
    block.flags |= NodeFlag.BlockArgument;
    call.kids.push(block);
    if (block.kind === NodeKind.Else || block.kind === NodeKind.Finally) break;
  }
  p.depth--;
  return call;
}
