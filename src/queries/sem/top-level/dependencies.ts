// What a top-level statement declares and mentions, judged by its spelling alone.
import { normalize } from "../../../ir/names.ts";
import { NodeKind } from "../../../ir/node-kind.ts";
import { isRoutineDef, type Node } from "../../../ir/node.ts";
import { spelling } from "../lookup.ts";
import { splitPragma } from "../pragmas/record.ts";

export interface Outline {
  readonly declares: ReadonlySet<string>;
  readonly mentions: ReadonlySet<string>;
  readonly imports: boolean;
  /** It calls something as soon as it is reached. */
  readonly calls: boolean;
  readonly hasBody: boolean;
  /** It defines an operator, whose uses need not spell its name. */
  readonly definesOperator: boolean;
  /** `push` or `pop`, which nothing may cross. */
  readonly isBarrier: boolean;
}

const GROUPS = new Set([NodeKind.StmtList, NodeKind.WhenStmt, NodeKind.ElifBranch, NodeKind.Else, NodeKind.StaticStmt]);
const SECTIONS = new Set([
  NodeKind.VarSection,
  NodeKind.LetSection,
  NodeKind.ConstSection,
  NodeKind.TypeSection,
  NodeKind.UsingStmt,
]);
const IMPORTS = new Set([NodeKind.ImportStmt, NodeKind.FromStmt, NodeKind.ImportExceptStmt]);

const statementsOf = (n: Node): Node[] => (GROUPS.has(n.kind) ? n.kids.flatMap(statementsOf) : [n]);
const isPlainCall = ({ kind }: Node): boolean => kind === NodeKind.Call || kind === NodeKind.Command;

function bareName(n: Node): Node {
  if (n.kind === NodeKind.Postfix) return bareName(n.last);
  return n.kind === NodeKind.PragmaExpr || n.kind === NodeKind.EnumFieldDef ? bareName(n.kids[0]) : n;
}

function declaredNames(n: Node): Node[] {
  if (isRoutineDef(n)) return [n.name];
  if (n.kind === NodeKind.Pragma) {
    const { word, argument } = splitPragma(n.kids[0] ?? n);
    return word === "pragma" && argument ? [argument] : [];
  }
  if (!SECTIONS.has(n.kind)) return [];
  return n.kids.flatMap((defs) => [
    ...defs.names,
    ...(defs.kids.at(-1)?.kind === NodeKind.EnumTy ? defs.last.kids : []),
  ]);
}

function collectMentions(n: Node, declared: ReadonlySet<Node>, into: Set<string>): void {
  if (declared.has(n) || n.kind === NodeKind.MixinStmt || n.kind === NodeKind.BindStmt) return;
  const name = spelling(n);
  if (name !== undefined) return void into.add(normalize(name));
  // The names that a definition declares are not uses, except that a parameter without a type uses its `using` entry.
  const isTyped = n.kind === NodeKind.IdentDefs && n.kids.slice(-2).some(({ kind }) => kind !== NodeKind.Empty);
  const parts = isTyped
    ? n.kids.filter((kid, i) => i >= n.kids.length - 2 || kid.kind === NodeKind.PragmaExpr)
    : n.kids;
  for (const kid of parts) collectMentions(kid, declared, into);
}

export function outlineOf(n: Node): Outline {
  const statements = statementsOf(n);
  const names = statements.flatMap(declaredNames).map(bareName);
  const mentions = new Set<string>();
  collectMentions(n, new Set(names), mentions);
  const routines = statements.filter(isRoutineDef);
  const initialValues = statements
    .filter(({ kind }) => kind === NodeKind.VarSection || kind === NodeKind.LetSection)
    .flatMap(({ kids }) => kids.flatMap((defs) => defs.kids.slice(-1)));
  return {
    declares: new Set(names.flatMap((name) => spelling(name) ?? []).map(normalize)),
    mentions,
    imports: statements.some(({ kind }) => IMPORTS.has(kind)),
    calls: statements.some(isPlainCall) || initialValues.some(isPlainCall),
    hasBody: statements.some(isPlainCall) || routines.some(({ routineBody }) => routineBody.kind !== NodeKind.Empty),
    definesOperator: routines.some(({ name }) => bareName(name).kind === NodeKind.AccQuoted),
    isBarrier: n.kind === NodeKind.Pragma && /^(push|pop)$/.test(splitPragma(n.kids[0] ?? n).word),
  };
}

/** For each statement, the indices of those that must precede it, in ascending order. */
export function prerequisitesOf(outlines: readonly Outline[]): number[][] {
  const declarers = new Map<string, number[]>();
  outlines.forEach(({ declares }, i) => {
    for (const name of declares) declarers.set(name, [...(declarers.get(name) ?? []), i]);
  });
  const declaring = (names: ReadonlySet<string>): number[] => [...names].flatMap((name) => declarers.get(name) ?? []);
  const operators: number[] = [];
  let [lastImport, lastCall, lastBarrier] = [-1, -1, -1];
  return outlines.map((outline, i) => {
    const needed = new Set([lastImport, lastBarrier, ...declaring(outline.mentions)]);
    if (outline.calls) needed.add(lastCall);
    if (outline.isBarrier) for (let j = lastBarrier; j < i; j++) needed.add(j);
    if (outline.hasBody) {
      const forwards = declaring(outline.declares).filter((j) => j < i && !outlines[j].hasBody);
      for (const j of [...operators, ...forwards]) needed.add(j);
    }
    if (outline.imports) lastImport = i;
    if (outline.calls) lastCall = i;
    if (outline.isBarrier) lastBarrier = i;
    if (outline.definesOperator) operators.push(i);
    return [...needed].filter((j) => j >= 0 && j !== i).sort((a, b) => a - b);
  });
}
