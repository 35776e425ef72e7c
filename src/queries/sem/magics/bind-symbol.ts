// The symbol or choice that `bindSym` gives for a name.
import { Node, NodeKind, type Pos, symNode } from "../../../ir/node.ts";
import type { Checker } from "../checker.ts";
import { choiceNode, failUndeclared, meanings } from "../lookup.ts";

const BIND_OPEN = 1;

const BIND_FORCE_OPEN = 2;

export function bindSymbol(c: Checker, name: string, pos: Pos, rule: number): Node {
  const found = meanings(c, name);
  if (found.length === 0) failUndeclared(c, pos, name);
  for (const sym of found) c.run.usage?.use(sym);
  if (found.length === 1 && rule !== BIND_FORCE_OPEN) return symNode(found[0], pos);
  return choiceNode(found, pos, rule >= BIND_OPEN ? NodeKind.OpenSymChoice : NodeKind.ClosedSymChoice);
}
