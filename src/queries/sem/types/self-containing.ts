// Where a type that is made of itself, with no object in between, is reported.
import { normalize } from "../../../ir/names.ts";
import { NodeKind } from "../../../ir/node-kind.ts";
import { Node, type Pos, someNode } from "../../../ir/node.ts";
import { isName, spelling } from "../lookup.ts";

const NOMINAL = new Set([NodeKind.ObjectTy, NodeKind.EnumTy, NodeKind.TypeClassTy]);

function namesIn(n: Node): Node[] {
  if (isName(n) || n.kind === NodeKind.Sym) return [n];
  if (n.kind === NodeKind.IdentDefs) return namesIn(n.writtenType);
  return NOMINAL.has(n.kind) ? [] : n.kids.flatMap(namesIn);
}

/** The name of which a type is only a new name, or a distinct copy. */
const renamed = (n: Node): Node[] =>
  n.kind === NodeKind.DistinctTy ? n.kids.flatMap(renamed) : n.kids.length === 0 ? namesIn(n) : [];

/**
 * The first tuple, proc or distinct type in the section that has the type as a part once its cycle is complete. `section`
 * lists the normalized names and the right sides.
 */
export function firstUseOfCycle(section: readonly (readonly [string, Node])[], name: string): Pos | undefined {
  const bodies = new Map<string, Node>();
  const leadsBack = (n: Node, partsOf: (n: Node) => Node[], seen = new Set<string>()): boolean =>
    partsOf(n).some((part) => {
      const next = normalize(spelling(part) ?? "");
      if (next === name || seen.has(next) || !bodies.has(next)) return next === name;
      return leadsBack(bodies.get(next)!, partsOf, seen.add(next));
    });
  const isUse = (n: Node): boolean => {
    const isDeep = n.kind === NodeKind.TupleTy || n.kind === NodeKind.ProcTy || n.kind === NodeKind.IteratorTy;
    if (!isDeep && n.kind !== NodeKind.TupleConstr && n.kind !== NodeKind.DistinctTy) return false;
    const partsOf = isDeep ? namesIn : renamed;
    return leadsBack(bodies.get(name)!, partsOf) && n.kids.some((kid) => leadsBack(kid, partsOf));
  };
  for (const [own, body] of section) {
    bodies.set(own, body);
    if (bodies.has(name) && someNode(body, isUse)) return body.pos;
  }
  return undefined;
}
