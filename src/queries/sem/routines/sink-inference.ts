// Under `sinkInference`, a parameter that the body stores, whatever path it takes, becomes a `sink`.
import { compound, isVoid } from "../../../ir/builtin-types.ts";
import { Check } from "../../../ir/definition.ts";
import { isView } from "../../../ir/lowered/types.ts";
import { isCall, isRoutineDef, type Node, NodeKind, someNode } from "../../../ir/node.ts";
import { inLibrary } from "../../../ir/settings.ts";
import { isLocal, type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { ALL, settings } from "../../catalog.ts";
import { Trait, TypeFacts } from "../../lower/type-facts.ts";
import { areOn, type Checker } from "../checker.ts";
import { forwardDeclarations } from "../facts.ts";
import { splitPragma } from "../pragmas/record.ts";

const BRANCHING: readonly NodeKind[] = [NodeKind.IfStmt, NodeKind.IfExpr, NodeKind.CaseStmt];
const NESTING: readonly NodeKind[] = [NodeKind.StmtListExpr, NodeKind.BlockExpr, NodeKind.ExprColonExpr];

/** The names that may give an expression its value. */
function resultsOf(n: Node): Node[] {
  if (isVoid(n.type) && n.kind !== NodeKind.ExprColonExpr) return [];
  if (NESTING.includes(n.kind)) return resultsOf(n.last);
  if (n.kind === NodeKind.TryStmt) return resultsOf(n.tryBody);
  if (!BRANCHING.includes(n.kind)) return [n];
  return (n.kind === NodeKind.CaseStmt ? n.branches : n.kids).flatMap(({ last }) => resultsOf(last));
}

/** The operands that a node takes over. */
function takenBy(n: Node): readonly Node[] {
  if (isCall(n)) return n.args.filter((_, index) => n.callee.type?.param(index)?.kind === TypeKind.Sink);
  switch (n.kind) {
    case NodeKind.Asgn:
    case NodeKind.FastAsgn:
      return n.target.sym && isLocal(n.target.sym) ? [] : [n.source];
    case NodeKind.ObjConstr:
      return n.fieldEntries;
    case NodeKind.TupleConstr:
    case NodeKind.Bracket:
      return n.kids;
    default:
      return [];
  }
}

function storedIn(n: Node, into = new Set<string | undefined>()): Set<string | undefined> {
  if (BRANCHING.includes(n.kind) || isRoutineDef(n) || n.kind === NodeKind.Lambda) return into;
  for (const { sym } of takenBy(n).flatMap(resultsOf)) into.add(sym?.key);
  for (const kid of n.kids) storedIn(kid, into);
  return into;
}

/** Whether nothing but the routine's own declaration has fixed its signature. */
function isFree(c: Checker, sym: Sym, header: Node, body: Node): boolean {
  const isPlain = sym.kind === SymKind.Proc || sym.kind === SymKind.Func || sym.kind === SymKind.Converter;
  if (!isPlain || sym.external || sym.has(SymFlag.CompileTime) || /^[=:]/.test(sym.name)) return false;
  if (header.pragmas.kids.some((entry) => splitPragma(entry).word === "nosinks")) return false;
  const forwards = [...(c.frame.parent?.forwards ?? []), ...c.cx.facts(forwardDeclarations, sym.module)];
  if (forwards.some(({ key }) => key === (sym.origin?.key ?? sym.key))) return false;
  return !someNode(body, ({ kids }) => kids.some((kid, index) => index > 0 && kid.sym?.key === sym.key));
}

/** The routine with the parameters that its checked body shows to be `sink`s. */
export function withInferredSinks(c: Checker, sym: Sym, header: Node, body: Node): Sym {
  if (inLibrary(c.cx.latest(settings, ALL)!, sym.module) || !areOn(c, Check.SinkInference)) return sym;
  const [stored, types] = [storedIn(body), new TypeFacts(c.cx)];
  const becomesSink = ({ key, type }: Sym): boolean =>
    stored.has(key) &&
    !isView(type) &&
    type.kind !== TypeKind.Sink &&
    types.has(type, types.collected ? Trait.UserHook : Trait.Managed);
  if (!sym.params!.some(becomesSink) || !isFree(c, sym, header, body)) return sym;
  const params = sym.params!.map((param) =>
    becomesSink(param) ? param.with({ type: compound(TypeKind.Sink, param.type) }) : param,
  );
  return sym.with({ params, type: sym.type.with({ kids: [sym.type.result, ...params.map(({ type }) => type)] }) });
}
