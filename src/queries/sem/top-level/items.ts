// The steps that check modules: one per module, and one per top-level item.
import { type Context, type Rule, step, stepId, stepRule } from "../../../engine/api.ts";
import { Types } from "../../../ir/builtin-types.ts";
import type { CheckOverrides } from "../../../ir/definition.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { extended } from "../../../ir/extended.ts";
import { ModuleErrors } from "../../../ir/messages/modules.ts";
import { digest, normalize } from "../../../ir/names.ts";
import { isRoutineDef, leaf, Node, NodeFlag, NodeKind, type Pos } from "../../../ir/node.ts";
import { SymFlag } from "../../../ir/symbol.ts";
import { ALL, finishedModules, moduleCode } from "../../catalog.ts";
import { emitsIn } from "../../lower/emit-pragmas.ts";
import { libraryPrefix } from "../../modules/config/rules.ts";
import { ownDeclaration } from "../../modules/scope.ts";
import { type Checker, derive, Frame, Mode, newChecker, optionsOf } from "../checker.ts";
import { headOf } from "../declare.ts";
import { checkExpr, mayBePart, Use } from "../expr/check.ts";
import { evaluateChecked } from "../expr/constants.ts";
import { forwardDeclarations, startedModules } from "../facts.ts";
import { reportUnused, settleUses, trackUses } from "../notes/unused.ts";
import { RECURSION } from "../recursion-table.ts";
import { recovering } from "../report.ts";
import { asDefinition, publishDefinition, requireImplemented } from "../routines/body.ts";
import { settleCaptures } from "../routines/captures.ts";
import { chosenBranch, isWhenNimvm } from "../stmt/control.ts";
import { asStatement } from "../stmt/statements.ts";
import { insideExpansion } from "../templates/expand.ts";
import { rewriteTerms } from "../templates/term-rewriting.ts";
import { requireNothingSkipped } from "./goto-states.ts";
import { addImport, bindImport, declareModule, importedModule, moduleName, UncheckedModule } from "./imports.ts";
import { fileStep, item, type Place, reorder, spawnItems, startOf, type Work } from "./files.ts";
import { findModule, ungrouped } from "./includes.ts";
import { wholeItem } from "../../syntax/items.ts";
import { outline, outlineStatement } from "./outline.ts";
import { checkPart } from "./parts.ts";
import { isScript, narrowsSystem, opening, preludeOf, systemOf } from "./prelude.ts";
import { reordered } from "./reorder.ts";

export const moduleStep = step<undefined>("module");
const importSystem = step<undefined>("importSystem");
export const moduleEnd = step<undefined>("moduleEnd");

function topLevelChecker(cx: Context, key: string, { module, trail, friends }: Place): Checker {
  const frame = new Frame(digest(key), undefined, optionsOf(cx, module), undefined, true);
  return derive(newChecker(RECURSION, cx, { module }, frame, stepId(item, key)), {
    mode: Mode.Recover,
    trail,
    friends,
  });
}

const DECLARATIONS = new Set([
  NodeKind.Empty,
  NodeKind.CommentStmt,
  NodeKind.TypeSection,
  NodeKind.ConstSection,
  NodeKind.ImportStmt,
  NodeKind.FromStmt,
  NodeKind.ImportExceptStmt,
  NodeKind.BindStmt,
  NodeKind.MixinStmt,
]);

function runsCode(n: Node): boolean {
  if (n.kind === NodeKind.StmtList) return n.kids.some(runsCode);
  if (n.kind === NodeKind.Pragma) return emitsIn(n).length > 0;
  if (n.kind === NodeKind.DiscardStmt) return n.operand.kids.length > 0;
  const isSection = n.kind === NodeKind.VarSection || n.kind === NodeKind.LetSection;
  if (isSection)
    return n.kids.some((defs) => !defs.name.sym?.has(SymFlag.Persistent) || !defs.name.sym.has(SymFlag.CompileTime));
  return !DECLARATIONS.has(n.kind) && !isRoutineDef(n);
}

/** Where a macro or template gives this many, each routine among them is a part. */
const MANY_STATEMENTS = 8;

/** Checks one item. What must wait for another module or file is handed on to child steps. */
class ItemRun {
  private readonly code: Node[] = [];
  private readonly labels = new Map<string, number>();
  private isDeferring = false;
  private readonly base: Checker;
  private readonly checks: CheckOverrides;

  constructor(
    private readonly cx: Context,
    private readonly key: string,
    private readonly place: Place,
  ) {
    this.base = topLevelChecker(cx, key, place);
    this.checks = this.base.frame.options.checks;
    trackUses(this.base);
  }

  private childKey(label: string): string {
    const count = this.labels.get(label) ?? 0;
    this.labels.set(label, count + 1);
    return `${this.key}>${label}${count > 0 ? count : ""}`;
  }

  private placeOf(c: Checker): Place {
    const { module, including } = this.place;
    return c.trail.length > 0 ? { module, including, trail: c.trail, friends: c.friends } : { module, including };
  }

  private defer(c: Checker, node: Node, label = NodeKind[node.kind]): void {
    this.cx.spawn(item, this.childKey(label), extended(this.placeOf(c), { node }));
  }

  private importOne(c: Checker, statement: Node): void {
    const module = importedModule(c, statement.modulePath);
    const label = moduleName(module.file);
    if (!this.cx.latest(startedModules, module.file) && !this.isDeferring) {
      startModule(this.cx, module.file);
      this.isDeferring = true;
    }
    if (this.isDeferring) return this.defer(c, statement, label);
    bindImport(c, statement, module);
    outline(c, { kind: "import", module: module.file });
  }

  private include(c: Checker, path: Node): void {
    const file = findModule(c, path);
    const including = this.place.including ?? [];
    if (file === c.module || including.includes(file)) fail(path.pos, ModuleErrors.RecursiveInclude(file));
    outline(c, { kind: "include", file, pos: path.pos });
    this.cx.spawn(
      fileStep,
      this.childKey(moduleName(file)),
      extended(this.placeOf(c), { file, including: [...including, file] }),
    );
    this.isDeferring = true;
  }

  private statement(c: Checker, n: Node, isAmongMany: boolean): void {
    const use = Use.Expansion | (c.run.usage && !isScript(this.cx) ? Use.Divisible : 0);
    const isPart = isAmongMany && isRoutineDef(n) && !(n.flags & NodeFlag.Checked) && mayBePart(c, use);
    const checked = isPart ? checkPart(c, n, use) : checkExpr(c, n, undefined, use);
    if (checked.kind === NodeKind.ComesFrom)
      return this.add(insideExpansion(c, checked.expander.sym!, checked.pos), checked.expansion);
    outlineStatement(c, n, checked);
    const statement = asStatement(c, checked);
    if (!runsCode(statement)) return;
    if (!isScript(this.cx)) this.code.push(rewriteTerms(c, statement));
    else if (!c.frame.failed) evaluateChecked(c, statement);
  }

  /** If `check` meets the first import of a module, that is checked first, and then the statement afresh. */
  private orAfterImport<T>(c: Checker, statement: () => Node, check: () => T): T | undefined {
    try {
      return recovering(c, check);
    } catch (thrown) {
      if (!(thrown instanceof UncheckedModule)) throw thrown;
      startModule(this.cx, thrown.file);
      this.isDeferring = true;
      this.defer(c, statement());
      return undefined;
    }
  }

  add(c: Checker, n: Node, isAmongMany = false): void {
    const each = (parts: readonly Node[], handle: (part: Node) => void): void =>
      parts.forEach((part) => recovering(c, () => handle(part)));
    if (n.kind === NodeKind.StmtList && !(n.flags & NodeFlag.Checked))
      return n.kids.forEach((kid) => this.add(c, kid, isAmongMany || n.kids.length >= MANY_STATEMENTS));
    if (n.kind === NodeKind.ImportStmt)
      return each(n.kids.flatMap(ungrouped), (path) => this.importOne(c, n.copy([path])));
    if (n.kind === NodeKind.IncludeStmt) return each(n.kids.flatMap(ungrouped), (path) => this.include(c, path));
    if (this.isDeferring) return this.defer(c, n);
    this.orAfterImport(
      c,
      () => n,
      () => {
        if (n.kind === NodeKind.FromStmt || n.kind === NodeKind.ImportExceptStmt) return this.importOne(c, n);
        if (n.kind !== NodeKind.WhenStmt || isWhenNimvm(c, n)) return this.statement(c, n, isAmongMany);
        const index = chosenBranch(c, n);
        if (index >= 0) this.add(c, n.kids[index].last);
      },
    );
  }

  run({ node, branches }: Work): void {
    const c = this.base;
    c.run.reports.statement = node.pos;
    if (branches && !isWhenNimvm(c, node)) {
      const whole = (): Node => wholeItem({ anchor: "", node, branches });
      const index = this.orAfterImport(c, whole, () => chosenBranch(c, node)) ?? -1;
      if (index >= 0)
        spawnItems(this.cx, this.key.slice(0, this.key.lastIndexOf("#")), branches[index].get(), this.place);
      if (index >= 0) outline(c, { kind: "branch", pos: node.kids[index].pos });
      return settleUses(c);
    }
    this.add(c, wholeItem({ anchor: "", node, branches }));
    for (const forward of c.frame.forwards)
      requireImplemented(c, forward, c.run.nested.definitions.has(forward.key) || forward.generics !== undefined);
    if (this.code.length > 0 && !c.frame.failed) recovering(c, () => this.publishCode(node.pos));
    settleUses(c);
  }

  private publishCode(pos: Pos): void {
    const { base: c, checks } = this;
    requireNothingSkipped(this.cx, c.module, this.code);
    const body = new Node(NodeKind.StmtList, pos, this.code, Types.void);
    settleCaptures(c);
    publishDefinition(c, { ...asDefinition(c, moduleName(c.module), body), checks });
    this.cx.publish(moduleCode, c.module, c.frame.key);
  }
}

export function startModule(cx: Context, file: string): void {
  cx.publish(startedModules, file, true);
  cx.spawn(moduleStep, file, undefined);
}

function runModule(cx: Context, module: string): void {
  const c = topLevelChecker(cx, module, { module });
  const pos = startOf(module);
  declareModule(c, module, moduleName(module), pos);
  const { system, imports, includes } = preludeOf(cx, module);
  if (system) {
    declareModule(c, system, "system", pos);
    if (module.startsWith(libraryPrefix(cx))) addImport(c, { module: system });
    else for (const each of [opening, importSystem]) cx.spawn(each, module, undefined);
  }
  const statement = (kind: NodeKind, files: readonly string[]): Node =>
    new Node(
      kind,
      pos,
      files.map((file) => leaf(NodeKind.StrLit, pos, file)),
    );
  if (imports.length > 0) cx.spawn(item, `${module}>import`, { module, node: statement(NodeKind.ImportStmt, imports) });
  if (includes.length > 0)
    cx.spawn(item, `${module}>include`, { module, node: statement(NodeKind.IncludeStmt, includes) });
  cx.spawn(fileStep, module, { module, file: module });
  cx.spawn(moduleEnd, module, undefined);
}

function runModuleEnd(cx: Context, module: string): void {
  const c = topLevelChecker(cx, module, { module });
  for (const forward of cx.facts(forwardDeclarations, module)) {
    const latest = ownDeclaration(cx, module, normalize(forward.name), forward.key, headOf(forward))?.sym.get();
    requireImplemented(c, forward, !latest?.has(SymFlag.Forward));
  }
  reportUnused(c);
  cx.publish(finishedModules, ALL, module);
}

export const checkItem = (cx: Context, key: string, work: Work): void => new ItemRun(cx, key, work).run(work);

export const itemRules: readonly Rule[] = [
  stepRule(moduleStep, runModule),
  stepRule(importSystem, (cx, module) => {
    if (!cx.latest(narrowsSystem, module)) addImport(topLevelChecker(cx, module, { module }), { module: systemOf(cx) });
  }),
  stepRule(reorder, (cx, module, items) =>
    spawnItems(cx, module, reordered(topLevelChecker(cx, module, { module }), items), { module }),
  ),
  stepRule(item, checkItem),
  stepRule(moduleEnd, runModuleEnd),
];
