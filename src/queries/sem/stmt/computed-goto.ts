// The loops that `{.computedGoto.}` is allowed in. It changes nothing in what they do.
import { fail } from "../../../ir/diagnostic.ts";
import { StatementErrors } from "../../../ir/messages/statements.ts";
import { NodeKind } from "../../../ir/node-kind.ts";
import type { Node } from "../../../ir/node.ts";
import { constantValue } from "../../types/constant-value.ts";
import { hasHoles, isOrdinal, ordinalBounds, ordinalCount } from "../../types/structure.ts";
import type { Checker } from "../checker.ts";
import { splitPragma } from "../pragmas/record.ts";

const MAX_TARGETS = 10_000n;

const isRequest = (n: Node): boolean =>
  n.kind === NodeKind.Pragma && n.kids.some((entry) => splitPragma(entry).word === "computedgoto");

const flattened = (n: Node): Node[] => (n.kind === NodeKind.StmtList ? n.kids.flatMap(flattened) : [n]);

export function verifyComputedGoto({ cx }: Checker, { pos, kids: [condition, body] }: Node): void {
  if (constantValue(cx, condition)?.int !== 1n || !body.kids.some(isRequest)) return;
  const dispatches = flattened(body).filter(({ kind }) => kind === NodeKind.CaseStmt);
  if (dispatches.length === 0) fail(pos, StatementErrors.ComputedGotoWithoutCase());
  for (const dispatch of dispatches) {
    const type = dispatch.selector.type!;
    if (dispatch.last.kind !== NodeKind.OfBranch || !isOrdinal(cx, type))
      fail(dispatch.pos, StatementErrors.ComputedGotoNotExhaustive());
    if (hasHoles(cx, type)) fail(dispatch.pos, StatementErrors.ComputedGotoWithHoles());
    if (ordinalCount(cx, type) > MAX_TARGETS) fail(dispatch.pos, StatementErrors.ComputedGotoTooLarge());
    if (ordinalBounds(cx, type)[0] !== 0n) fail(dispatch.pos, StatementErrors.ComputedGotoNotFromZero());
  }
}
