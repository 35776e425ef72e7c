// Each top-level statement is a function of its own, so a `{.goto.}` variable cannot jump over one to reach its `case`.
import { type Context, topic } from "../../../engine/api.ts";
import { notImplemented } from "../../../ir/diagnostic.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";

/** By module: the key of the variable whose `case` must come next, or `null` once it has. */
const awaitedCase = topic<string | null>("awaitedCase");

const isCaseOf = (n: Node, key: string): boolean => n.kind === NodeKind.CaseStmt && n.selector.sym?.key === key;

/** Given the statements of one item that run code. */
export function requireNothingSkipped(cx: Context, module: string, code: readonly Node[]): void {
  const awaited = cx.latest(awaitedCase, module);
  if (awaited) cx.publish(awaitedCase, module, null);
  if (awaited && !isCaseOf(code[0], awaited))
    notImplemented(code[0].pos, "code between a top-level {.goto.} variable and its case");
  const sections = code.filter(({ kind }) => kind === NodeKind.VarSection);
  for (const { sym } of sections.flatMap(({ kids }) => kids.flatMap((each) => each.kids.slice(0, 1))))
    if (sym?.notes?.isGoto && !code.some((n) => isCaseOf(n, sym.key))) cx.publish(awaitedCase, module, sym.key);
}
