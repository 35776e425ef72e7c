// The loops that `{.computedGoto.}` is allowed in. It changes nothing in what they do.
import { fail } from "../../../ir/diagnostic.ts";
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
  if (dispatches.length === 0) fail(pos, "no case statement found for computed goto");
  for (const dispatch of dispatches) {
    const type = dispatch.kids[0].type!;
    const reject = (problem: string): never => fail(dispatch.pos, `case statement ${problem} for computed goto`);
    if (dispatch.last.kind !== NodeKind.OfBranch || !isOrdinal(cx, type)) reject("must be exhaustive");
    if (hasHoles(cx, type)) reject("cannot work on enums with holes");
    if (ordinalCount(cx, type) > MAX_TARGETS) reject("has too many cases");
    if (ordinalBounds(cx, type)[0] !== 0n) reject("has to start at 0");
  }
}
