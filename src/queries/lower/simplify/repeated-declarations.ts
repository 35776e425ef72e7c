// A template that is given a checked expression may repeat it, with the variables that it declares, inside blocks of
// its own. Such a variable belongs to the scope around the call: it is declared there, and each repetition assigns it.
import { emptyNode, isRoutineDef, type Node, NodeKind, someNode, symNode } from "../../../ir/node.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { declaredName, present } from "./simplify.ts";
import { magicCall, make, sequence } from "./tree.ts";

export const isSection = ({ kind }: Node): boolean => kind === NodeKind.VarSection || kind === NodeKind.LetSection;

/** The locals that a simplified tree uses after the block that declares them has ended. */
export function escapedLocals(body: Node): Sym[] {
  const [ended, escaped] = [new Set<string>(), new Set<Sym>()];
  const walk = (n: Node, declared: string[]): void => {
    if (n.sym && ended.has(n.sym.key)) escaped.add(n.sym);
    if (n.kind === NodeKind.IdentDefs) declared.push(n.name.sym!.key);
    const inner = n.kind === NodeKind.BlockStmt ? [] : declared;
    for (const kid of n.kids) walk(kid, inner);
    if (inner !== declared) for (const key of inner) ended.add(key);
  };
  walk(body, []);
  return [...escaped];
}

function asAssignments(n: Node, isWidened: (sym: Sym) => boolean): Node {
  // A nested routine is lowered apart, and the body of a template or generic is not even checked.
  if (n.kids.length === 0 || isRoutineDef(n)) return n;
  const kids = n.kids.map((kid) => asAssignments(kid, isWidened));
  if (!isSection(n)) return n.copy(kids);
  const statements = kids.flatMap((variables) => {
    // The operand of a `typeof` stays as it was written.
    const isChecked = variables.kind === NodeKind.IdentDefs && someNode(variables.name, ({ sym }) => sym !== undefined);
    if (!isChecked) return [n.copy([variables])];
    return variables.names.map((name) => {
      const sym = declaredName(name);
      if (!isWidened(sym)) return n.copy([variables.copy([name, ...variables.kids.slice(-2)])]);
      const value = present(variables.last) ? variables.last : magicCall("Default", name.pos, sym.type);
      return make(NodeKind.Asgn, name.pos, [symNode(sym, name.pos), value]);
    });
  });
  return sequence(n.pos, statements);
}

/** Declares the variable in the innermost list that holds all its uses; `undefined` if there is none. */
function declaredAround(n: Node, variable: Sym): Node | undefined {
  const users = n.kids.filter((kid) => someNode(kid, ({ sym }) => sym?.key === variable.key));
  const first = n.kids.indexOf(users[0]);
  const inner = users.length === 1 ? declaredAround(users[0], variable) : undefined;
  if (inner) return n.copy(n.kids.with(first, inner));
  if (n.kind !== NodeKind.StmtList && n.kind !== NodeKind.StmtListExpr) return undefined;
  const { pos } = variable;
  const parts = [symNode(variable.with({ kind: SymKind.Var }), pos), emptyNode(pos), emptyNode(pos)];
  return n.copy(n.kids.toSpliced(first, 0, make(NodeKind.VarSection, pos, [make(NodeKind.IdentDefs, pos, parts)])));
}

/** A typed body, in which the variables that became these locals are declared once. */
export function withWiderScopes(body: Node, escaped: readonly Sym[]): Node {
  if (escaped.length === 0) return body;
  const widened = new Map<string, Sym>();
  const isWidened = (sym: Sym): boolean => {
    if (escaped.some(({ name, pos }) => name === sym.name && pos === sym.pos)) widened.set(sym.key, sym);
    return widened.has(sym.key);
  };
  const assigning = sequence(body.pos, [asAssignments(body, isWidened)]);
  return [...widened.values()].reduce((tree, variable) => declaredAround(tree, variable)!, assigning);
}
