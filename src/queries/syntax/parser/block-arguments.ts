// Blocks that follow a call as further arguments: after a colon, after `do`, and as branches.
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { type DraftTree, isCall, NodeFlag, NodeKind, type Pos } from "../../../ir/node.ts";
import { Token } from "../lexer/token.ts";
import { BRANCH_KINDS, parseBranchHead } from "./control-flow.ts";
import type { Cursor } from "./cursor.ts";
import { draftTree, emptyDraft } from "./drafts.ts";
import { parseOptionalPragma } from "./lists.ts";
import { lambda, parseParameters } from "./routines.ts";
import { parseBody } from "./statements.ts";

interface Signature {
  readonly params: DraftTree;
  readonly pragma: DraftTree;
}

/** What follows `do`. Without parameters or pragmas, the block is a plain list of statements. */
function parseDoSignature(p: Cursor): Signature | undefined {
  const hasParameters = p.atInline(Token.ParenOpen) || (p.atInline(Token.Operator) && p.text === "->");
  const params = parseParameters(p, "->");
  const pragma = parseOptionalPragma(p, params);
  return hasParameters || pragma.kind !== NodeKind.Empty ? { params, pragma } : undefined;
}

function doBlock(p: Cursor, pos: Pos, signature: Signature | undefined, body: DraftTree): DraftTree {
  if (!signature) return body;
  const { params, pragma } = signature;
  const isImplied =
    params.pos.line === pragma.pos.line && params.pos.col === pragma.pos.col && pragma.kind !== NodeKind.Empty;
  return lambda(
    NodeKind.Do,
    pos,
    isImplied ? draftTree(NodeKind.FormalParams, p.pos(), [emptyDraft(pos)]) : params,
    pragma,
    body,
  );
}

function parseFirstBlock(p: Cursor, signature: Signature | undefined): DraftTree {
  const pos = p.pos();
  const body = parseBody(p);
  const list = body.kind === NodeKind.StmtList ? body : draftTree(NodeKind.StmtList, pos, [body]);
  list.flags |= NodeFlag.BlockArgument;
  return doBlock(p, list.pos, signature, list);
}

function parseFurtherBlock(p: Cursor, call: DraftTree): DraftTree {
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
export function parseTrailingBlocks(p: Cursor, head: DraftTree): DraftTree {
  if ((p.token !== Token.Colon && p.token !== Token.Do) || !p.onSameLine()) return head;
  const signature = p.accept(Token.Do) ? parseDoSignature(p) : undefined;
  const colon = p.pos();
  if (!p.accept(Token.Colon)) return signature ? p.fail(SyntaxErrors.Syntax.colonExpected()) : head;
  p.descend();
  const call = isCall(head) ? head : draftTree(NodeKind.Call, head.kind === NodeKind.Empty ? colon : head.pos, [head]);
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
