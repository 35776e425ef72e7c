// Checks one part of a big item as a query of its own: a test of a suite, a statement of a long block, or one of the many
// routines that a macro gives. The query starts from what the item has declared so far, and hands back what it adds.
import { type Context, query, type StepId } from "../../../engine/api.ts";
import type { Note } from "../../../ir/diagnostic.ts";
import { extended } from "../../../ir/extended.ts";
import { emptyNode, isRoutineDef, type Node, RoutinePart } from "../../../ir/node.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Checker, derive, Frame, type Mode, newChecker, nextKey, Scope } from "../checker.ts";
import { checkExpr, type Use } from "../expr/check.ts";
import type { Options } from "../facts.ts";
import { trackUses } from "../notes/unused.ts";
import type { Uses } from "../notes/usage.ts";
import type { Recursion } from "../recursion.ts";
import { recovering } from "../report.ts";
import { settleCaptures } from "../routines/captures.ts";
import type { LocalGeneric, Table } from "../run.ts";
import { withWrittenForms } from "../templates/written-forms.ts";
import { itemName } from "../../syntax/item-names.ts";
import { Layer, LayeredTable, type Layers, ownEntries } from "./layers.ts";
import { splitOffBlocks } from "./split-off.ts";

type Entries<V> = readonly (readonly [string, V])[];

interface StoredScope<Names> {
  readonly names: Names;
  readonly opened: readonly string[] | undefined;
}

interface Place<Names> {
  /** Outermost first, without the module's. */
  readonly scopes: readonly StoredScope<Names>[];
  readonly trail: readonly Note[];
  readonly friends: readonly string[];
  readonly mode: Mode;
}

interface StoredGeneric extends Place<Entries<Sym[]>> {
  readonly node: Node;
}

export interface PartRequest extends Place<Layers> {
  readonly node: Node;
  readonly use: Use;
  readonly module: string;
  readonly step: StepId;
  readonly options: Options;
  readonly afterSyntaxError: boolean;
  readonly rebound: Layers;
  readonly variables: Layers;
  readonly generics: Layers;
}

/** The tree, and what the part leaves to the code after it. */
interface CheckedPart extends StoredScope<Entries<Sym[]>> {
  readonly tree: Node;
  readonly failed: boolean;
  /** If they have changed. */
  readonly options: Options | undefined;
  readonly uses: Uses;
  readonly forwards: readonly Sym[];
  readonly rebound: Entries<Sym>;
  readonly variables: Entries<Node>;
  readonly generics: Entries<StoredGeneric>;
}

export const part = query<PartRequest, CheckedPart>("part");

function placeOf<Names>({ scope, trail, friends, mode }: Checker, namesOf: (scope: Scope) => Names): Place<Names> {
  const scopes: StoredScope<Names>[] = [];
  for (let at = scope; at.parent; at = at.parent) scopes.unshift({ names: namesOf(at), opened: at.opened?.slice() });
  return { scopes, trail, friends, mode };
}

function standingAt<Names>(c: Checker, place: Place<Names>, tableOf: (names: Names) => Scope["names"]): Checker {
  const { scopes, trail, friends, mode } = place;
  const within = (parent: Scope, { names, opened }: StoredScope<Names>): Scope =>
    Object.assign(new Scope(parent), { names: tableOf(names), opened: opened?.slice() });
  return derive(c, { scope: scopes.reduce(within, new Scope(undefined)), trail, friends, mode });
}

const storeGeneric = ({ checker, node }: LocalGeneric): StoredGeneric =>
  extended(
    placeOf(checker, ({ names }) => [...(names ?? [])]),
    { node },
  );

const loadGeneric = (c: Checker, stored: StoredGeneric): LocalGeneric => ({
  checker: standingAt(c, stored, (names) => new Map(names)),
  node: stored.node,
});

function requestFor(c: Checker, node: Node, use: Use): PartRequest {
  const { cx, run, frame } = c;
  const layers = (run.layers ??= new Map());
  const share = <V>(table: Table<V> | undefined, name: string, store: (value: V) => unknown): Layers => {
    if (table && !layers.has(table)) layers.set(table, new Layer(nextKey(c, `:${name}`)));
    return table ? layers.get(table)!.update(cx, table, store) : [];
  };
  return extended(
    placeOf(c, ({ names, depth }) => share(names, `scope ${depth}`, (syms) => syms)),
    {
      node,
      use,
      module: c.module,
      step: run.step!,
      options: frame.options,
      afterSyntaxError: run.reports.afterSyntaxError,
      rebound: share(run.rebound, "rebound", (sym) => (sym.owner ? undefined : sym)),
      variables: share(run.variables, "variables", (entry) =>
        entry.name.sym!.has(SymFlag.Global) ? withWrittenForms(c, entry) : undefined,
      ),
      generics: share(run.generics.local, "generics", (local) =>
        local.checker.frame === frame ? storeGeneric(local) : undefined,
      ),
    },
  );
}

function checkerFor(recursion: Recursion, cx: Context, key: string, request: PartRequest): Checker {
  const frame = new Frame(key, undefined, request.options, undefined, true);
  const base = newChecker(recursion, cx, { module: request.module }, frame, request.step);
  const { run } = base;
  trackUses(base);
  run.reports.afterSyntaxError = request.afterSyntaxError;
  run.reports.statement = request.node.pos;
  if (request.rebound.length > 0) run.rebound = new LayeredTable(cx, request.rebound);
  if (request.variables.length > 0) run.variables = new LayeredTable(cx, request.variables);
  if (request.generics.length > 0)
    run.generics.local = new LayeredTable(cx, request.generics, (stored: StoredGeneric) => loadGeneric(base, stored));
  return standingAt(base, request, (layers) => (layers.length > 0 ? new LayeredTable(cx, layers) : undefined));
}

/** A top-level routine's code is in its definition, and the item has no use for it. */
const withoutBody = (n: Node): Node => (isRoutineDef(n) ? n.copy(n.kids.with(RoutinePart.Body, emptyNode(n.pos))) : n);

export function runPart(recursion: Recursion, cx: Context, key: string, request: PartRequest): CheckedPart {
  const c = checkerFor(recursion, cx, key, request);
  const { run, frame, scope } = c;
  const { node, use } = request;
  const checked = recovering(c, () => checkExpr(c, node, undefined, use)) ?? emptyNode(node.pos);
  settleCaptures(c);
  const names = [...ownEntries(scope.names)];
  const declared = new Set(names.flatMap(([, syms]) => syms.map((sym) => sym.key)));
  const ofDeclared = <V, Stored>(table: Table<V>, store: (value: V) => Stored): Entries<Stored> =>
    [...ownEntries(table)].flatMap(([own, value]) => (declared.has(own) ? [[own, store(value)] as const] : []));
  const staysWhole = frame.failed || names.length > 0;
  return {
    tree: scope.topLevel ? withoutBody(checked) : staysWhole ? checked : splitOffBlocks(c, checked, node.pos),
    failed: frame.failed,
    options: frame.options === request.options ? undefined : frame.options,
    uses: run.usage!.all(),
    forwards: frame.forwards.filter((sym) => !run.nested.definitions.has(sym.key)),
    names,
    opened: scope.opened,
    rebound: [...ownEntries(run.rebound)].filter(([, sym]) => (scope.topLevel ? !sym.owner : declared.has(sym.key))),
    variables: ofDeclared(run.variables, (entry) => withWrittenForms(c, entry)),
    generics: ofDeclared(run.generics.local, storeGeneric),
  };
}

export function checkPart(c: Checker, node: Node, use: Use): Node {
  const { cx, run, frame, scope } = c;
  const [key, request] = [nextKey(c, `:part ${itemName(node)}`), requestFor(c, node, use)];
  const isObserved = run.observer !== undefined && !run.observer.passesOver?.(node);
  const result = isObserved ? runPart(run.recursion, cx, key, request) : cx.ask(part, key, request);
  frame.failed ||= result.failed;
  frame.options = result.options ?? frame.options;
  frame.forwards.push(...result.forwards);
  run.usage!.add(result.uses);
  // The part may have given one of those generics its body.
  run.generics.bodiless.clear();
  scope.opened = result.opened?.slice();
  for (const [name, syms] of result.names) (scope.names ??= new Map()).set(name, syms);
  for (const [name, sym] of result.rebound) run.rebound.set(name, sym);
  for (const [own, entry] of result.variables) run.variables.set(own, entry);
  for (const [own, stored] of result.generics) run.generics.local.set(own, loadGeneric(c, stored));
  return result.tree;
}
