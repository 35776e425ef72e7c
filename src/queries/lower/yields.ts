// Closure iterators: which code spans a `yield`, and so which locals must live in the iterator's frame.
import { type Node, NodeKind } from "../../ir/node.ts";
import { SymFlag } from "../../ir/symbol.ts";
import { block, hasValue, isView, sequence, visit } from "./lowered.ts";
import { lenders } from "./paths.ts";

export interface Suspension {
  /** The nodes that contain a `yield`. */
  readonly yielding: ReadonlySet<Node>;
  /** The keys of the locals that outlive one. */
  readonly resident: ReadonlySet<string>;
}

export const NO_SUSPENSION: Suspension = { yielding: new Set(), resident: new Set() };

/** A borrowed value may point into a temporary, which has to last as long as the variable does. */
const declaresBorrower = (n: Node): boolean =>
  n.kind === NodeKind.StmtList
    ? n.kids.some(declaresBorrower)
    : n.kind === NodeKind.IdentDefs && (isView(n.kids[0].type!) || n.kids[0].sym!.has(SymFlag.Cursor));

/** Puts each run of statements between yields in a block of its own. The tree is changed in place. */
export function splitAtYields(body: Node): Suspension {
  const yielding = new Set<Node>();
  const mark = (n: Node): boolean => {
    if (n.kids.filter(mark).length === 0 && n.kind !== NodeKind.YieldStmt) return false;
    yielding.add(n);
    if (n.kind === NodeKind.StmtList) n.kids = groupRuns(n, yielding);
    return true;
  };
  mark(body);

  const resident = new Set<string>();
  const homes = new Map<string, Node>();
  const assign = (n: Node): void => {
    if (n.kind !== NodeKind.BlockStmt || yielding.has(n)) {
      if (n.sym) resident.add(n.sym.key);
      return n.kids.forEach(assign);
    }
    visit(n, (part) => {
      if (part.kind === NodeKind.Addr && !isView(part.type!))
        for (const { root } of lenders(part)) resident.add(root.key);
      if (!part.sym) return;
      if ((homes.get(part.sym.key) ?? n) !== n) resident.add(part.sym.key);
      homes.set(part.sym.key, n);
    });
  };
  assign(body);
  return { yielding, resident };
}

function groupRuns(list: Node, yielding: ReadonlySet<Node>): Node[] {
  const grouped: Node[] = [];
  let run: Node[] | undefined;
  for (const kid of list.kids) {
    if (yielding.has(kid) || (kid === list.last && hasValue(list)) || declaresBorrower(kid)) {
      grouped.push(kid);
      run = undefined;
    } else if (run) run.push(kid);
    else grouped.push(block(sequence(kid.pos, (run = [kid]))));
  }
  return grouped;
}
