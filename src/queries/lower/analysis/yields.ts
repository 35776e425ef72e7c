// Closure iterators: which code spans a `yield`, and so which locals must live in the iterator's frame.
import { isView } from "../../../ir/lowered/types.ts";
import { type Node, NodeKind, symNode } from "../../../ir/node.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { block, hasValue, make, sequence, visit } from "../simplify/tree.ts";
import { Trait, type TypeFacts } from "../type-facts.ts";
import { lenders } from "./paths.ts";

export interface Suspension {
  /** The nodes that contain a `yield`. */
  readonly yielding: ReadonlySet<Node>;
  /** The keys of the locals that outlive one. */
  readonly resident: ReadonlySet<string>;
}

export const NO_SUSPENSION: Suspension = { yielding: new Set(), resident: new Set() };

const declares = (n: Node, test: (variable: Sym) => boolean): boolean =>
  n.kind === NodeKind.StmtList
    ? n.kids.some((kid) => declares(kid, test))
    : n.kind === NodeKind.IdentDefs && test(n.name.sym!);

/** A borrowed value may point into a temporary, which has to last as long as the variable does. */
const isBorrower = (variable: Sym): boolean => isView(variable.type) || variable.has(SymFlag.Cursor);

/** Puts each run of statements between yields in a block of its own. */
export function splitAtYields(
  types: TypeFacts,
  whole: Node,
  result: Sym | undefined,
): Suspension & { readonly body: Node } {
  const yielding = new Set<Node>();
  /** What is yielded is worked out before any destructor of the run that leads to it. */
  const withEarlyValues = (list: readonly Node[]): Node[] => {
    if (!result || types.holds(result.type, (part) => isView(part) || undefined)) return [...list];
    let isGuarded = false;
    return list.flatMap((kid) => {
      const value = isGuarded && kid.kind === NodeKind.YieldStmt ? kid.kids.at(0) : undefined;
      isGuarded = !yielding.has(kid) && (isGuarded || declares(kid, ({ type }) => types.has(type, Trait.UserHook)));
      if (!value || !hasValue(value) || yielding.has(value)) return [kid];
      const bare = kid.copy([]);
      yielding.add(bare);
      return [make(NodeKind.FastAsgn, kid.pos, [symNode(result, kid.pos), value]).withFlags(kid.flags), bare];
    });
  };
  const split = (n: Node): Node => {
    const kids = n.kids.map(split);
    if (n.kind !== NodeKind.YieldStmt && !kids.some((kid) => yielding.has(kid))) return n;
    const marked = n.copy(n.kind === NodeKind.StmtList ? groupRuns(n.copy(withEarlyValues(kids)), yielding) : kids);
    yielding.add(marked);
    return marked;
  };
  const body = split(whole);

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
  return { body, yielding, resident };
}

function groupRuns(list: Node, yielding: ReadonlySet<Node>): Node[] {
  const groups: (Node | Node[])[] = [];
  for (const kid of list.kids) {
    const run = groups.at(-1);
    if (yielding.has(kid) || (kid === list.last && hasValue(list)) || declares(kid, isBorrower)) groups.push(kid);
    else if (Array.isArray(run)) run.push(kid);
    else groups.push([kid]);
  }
  return groups.map((group) => (Array.isArray(group) ? block(sequence(group[0].pos, group)) : group));
}
