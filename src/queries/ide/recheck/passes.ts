// The checks that together tell what an item's code means. A generic's or template's body has no types of its own, so
// it is checked once with stand-ins for its parameters, and then as some of the program's own uses have it.
import { type Context, type StepId, stepId } from "../../../engine/api.ts";
import { Types } from "../../../ir/builtin-types.ts";
import { NO_OVERRIDES } from "../../../ir/definition.ts";
import type { Layout } from "../../../ir/layout.ts";
import type { Node } from "../../../ir/node.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { sources } from "../../catalog.ts";
import { type Checker, derive, Frame, Mode, newChecker, optionsOf } from "../../sem/checker.ts";
import { instances, typeBodies, typeRecipes } from "../../sem/facts.ts";
import { checkInstance } from "../../sem/generics/instance.ts";
import { bindingsOf } from "../../sem/generics/parameters.ts";
import { substitute } from "../../sem/generics/substitute.ts";
import { RECURSION } from "../../sem/recursion-table.ts";
import { item } from "../../sem/top-level/files.ts";
import { moduleEnd } from "../../sem/top-level/items.ts";
import { layOutInstance } from "../../sem/types/instance-layout.ts";
import { itemAround } from "./narrowing.ts";
import { asFarAsItGoes, noteLayout, observeItem, WatchedContext } from "./observe.ts";
import { isItemStep, type Program, type Site, sitesOf, storedSite } from "../program.ts";
import { type OpenRoutine, Recording } from "./recording.ts";
import type { PlacedItem, SourceFile } from "../source-file.ts";
import { isImport } from "../syntax/roles.ts";
import { checkExample, checkSkippedItems, examplesIn } from "./untaken.ts";
import { standInFor } from "./stand-ins.ts";
import { recheckInstance, requestFor } from "./instances.ts";

export interface Pass {
  /**
   * `own` checks the item as the build does, or one of its runnable examples. `sketch` checks a generic or template with
   * stand-ins for its parameters. `use` checks one of its instances or expansions.
   */
  readonly kind: "own" | "sketch" | "use";
  /** The part of the file's tree that it checks. */
  readonly root: Node;
  readonly recording: Recording;
  /** The top-level scope. It and the recording's checkers serve only while the pass is being visited. */
  readonly top: Checker;
}

export interface Effort {
  /** How many instances or expansions of each generic or template are checked, and how many includes of the file. */
  readonly mostUses?: number;
  /** An item in a branch that is off is checked without those before it. For a whole file they would cost its square. */
  readonly isHasty?: boolean;
  /** The anchor of the only code that matters. The other parts of a big item are not checked again. */
  readonly focus?: string;
  /** The offset of the only code that matters. A long routine is checked without what cannot bear on it. */
  readonly around?: number;
}

function checkerIn(cx: Context, module: string, key: string): Checker {
  const frame = new Frame(key, undefined, optionsOf(cx, module));
  return derive(newChecker(RECURSION, cx, { module }, frame), { mode: Mode.Recover });
}

/** A template as a proc. Its `untyped` and `typed` parameters get the error type, which silences the code that uses them. */
function asRoutine(template: Sym): Sym {
  const known = (type: Type): Type =>
    type.kind === TypeKind.Untyped || type.kind === TypeKind.Typed ? Types.error : type;
  const params = template.params!.map((param) => param.with({ type: known(param.type), value: undefined }));
  const type = template.type.with({ kids: [Types.void, ...params.map((param) => param.type)] });
  return template.with({ kind: SymKind.Proc, generics: template.generics ?? [], params, type });
}

function sketchRoutine(c: Checker, { sym, written }: OpenRoutine): void {
  const routine = sym.kind === SymKind.Template ? asRoutine(sym) : sym;
  const args = routine.generics!.map(({ type }) => standInFor(c, type));
  checkInstance(c, routine, args, written);
}

function sketchType(c: Checker, recording: Recording, sym: Sym): void {
  const { generics, shape } = c.cx.latest(typeRecipes, sym.key)!;
  const args = generics.map(({ type }) => standInFor(c, type));
  const instance = substitute(c, shape, bindingsOf(generics, args), sym.pos);
  const type = instance.decl ? instance : instance.base;
  // An alias, a tuple or a proc type has no fields to lay out.
  if (!type?.decl || !c.cx.latest(typeBodies, type.decl.key)) return;
  const layout = layOutInstance(RECURSION, c.cx, type.id, type) as Layout;
  if (layout.kind) noteLayout(recording, layout);
}

export class Passes {
  /** The item, as far as it is checked. */
  readonly root: Node;
  private readonly open: (OpenRoutine & { readonly bound: Node | undefined })[] = [];

  constructor(
    private readonly program: Program,
    private readonly file: SourceFile,
    private readonly placed: PlacedItem,
    private readonly visit: (pass: Pass) => void,
    private readonly effort: Effort = {},
  ) {
    const { node } = placed.item;
    this.root = effort.around === undefined ? node : itemAround(file, node, effort.around);
  }

  private record(
    cx: Context,
    kind: Pass["kind"],
    module: string,
    check: (c: Checker, recording: Recording) => void,
    root = this.root,
  ): void {
    const recording = new Recording(this.file, this.placed);
    const top = checkerIn(new WatchedContext(cx, recording), module, kind);
    asFarAsItGoes(() => check(top, recording));
    this.visit({ kind, root, recording, top });
  }

  private runOwn(site: Site): void {
    const { inspector } = this.program;
    const { module, node } = site.work;
    if (!this.program.mayCheck(site.key)) return;
    // What an import names exists only once its children have run.
    if (isImport(node) && !site.isHypothetical)
      return inspector.at(site.step, "after", (cx) => this.record(cx, "own", module, () => {}));
    const spawned = inspector.at(site.step, site.side, (cx) => {
      if (!this.effort.isHasty)
        checkSkippedItems(new WatchedContext(cx, new Recording(this.file, this.placed)), this.file, site);
      const recording = new Recording(this.file, this.placed, this.effort.focus);
      const watched = observeItem(cx, site, recording);
      const open = [...recording.openRoutines.values()];
      this.open.push(...open.map((routine) => ({ ...routine, bound: cx.latest(sources, routine.sym.key) })));
      this.visit({ kind: "own", root: this.root, recording, top: checkerIn(watched, module, site.key) });
      for (const routine of open) this.record(cx, "sketch", module, (c) => sketchRoutine(c, routine));
      for (const sym of recording.genericTypes.values())
        this.record(cx, "sketch", module, (c, sketch) => sketchType(c, sketch, sym));
      return watched.spawned;
    });
    if (site.work.branches) return;
    for (const { key, work } of spawned) {
      const step = stepId(item, key);
      if (inspector.has(step)) this.runOwn({ ...site, step, side: "before", key, work, skipped: [] });
    }
  }

  private usersOf(sym: Sym): StepId[] {
    return this.program.inspector.readersOf(sources, sym.key).filter(isItemStep);
  }

  private runInstances({ sym, written, bound }: Passes["open"][number], limit: number): void {
    const { inspector } = this.program;
    const seen = new Set<string>();
    for (const step of this.usersOf(sym)) {
      for (const { key, origin } of inspector.writtenBy(step, instances)) {
        if (origin?.key !== sym.key || seen.has(key)) continue;
        if (seen.add(key).size > limit || !this.program.mayCheck(key)) return;
        const site = storedSite(this.program, step);
        const mayFollow = bound !== undefined && this.program.mayCheck(site.key);
        const asked = mayFollow ? inspector.at(step, "before", (cx) => requestFor(cx, site, key)) : undefined;
        const home = bound ? site.work.module : sym.module;
        const request = {
          home,
          depth: 0,
          experimental: [],
          asserts: NO_OVERRIDES,
          ...asked,
          generic: sym,
          args: origin.args,
        };
        const check = (c: Checker): void => recheckInstance(c, request, bound ?? written);
        inspector.at(step, "after", (cx) => this.record(cx, "use", request.home, check));
      }
    }
  }

  private runExpansions(template: Sym, limit: number): void {
    for (const step of this.usersOf(template).slice(0, limit)) {
      const site = storedSite(this.program, step);
      if (!this.program.mayCheck(site.key)) continue;
      const check = (cx: Context): void =>
        this.record(cx, "use", site.work.module, (_, recording) => observeItem(cx, site, recording));
      this.program.inspector.at(step, "before", check);
    }
  }

  private runExamples({ key, work: { module } }: Site): void {
    const end = stepId(moduleEnd, module);
    for (const body of examplesIn(this.placed.item.node)) {
      if (!this.program.inspector.has(end) || !this.program.mayCheck(key)) return;
      const check = (c: Checker): void => checkExample(c, module, body);
      this.program.inspector.at(end, "after", (cx) => this.record(cx, "own", `${module}.example`, check, body));
    }
  }

  run(): void {
    const { mostUses = 1 } = this.effort;
    for (const site of sitesOf(this.program, this.file, this.placed).slice(0, mostUses)) {
      this.runOwn(
        site.work.node === this.placed.item.node ? { ...site, work: { ...site.work, node: this.root } } : site,
      );
      this.runExamples(site);
      for (const routine of this.open.splice(0)) {
        if (routine.sym.kind !== SymKind.Template) this.runInstances(routine, mostUses);
        else if (!site.isHypothetical) this.runExpansions(routine.sym, mostUses);
      }
    }
  }
}

/** The first answer that a pass over the item at `offset` has. */
export function firstAnswer<V>(
  program: Program,
  file: SourceFile,
  offset: number,
  ask: (pass: Pass) => V | undefined,
  order: readonly Pass["kind"][] = ["own", "sketch", "use"],
): V | undefined {
  const placed = file.itemAt(offset);
  const path = file.pathTo(offset);
  if (!placed) return undefined;
  const example = examplesIn(placed.item.node).find((body) => path.includes(body));
  const answers = new Map<Pass["kind"], V>();
  const visit = (pass: Pass): void => {
    const isElsewhere = pass.kind === "own" && pass.root !== (example ?? passes.root);
    const answer = answers.has(pass.kind) || isElsewhere ? undefined : asFarAsItGoes(() => ask(pass));
    if (answer !== undefined) answers.set(pass.kind, answer);
  };
  const passes = new Passes(program, file, placed, visit, { focus: path.at(0)?.pos.anchor, around: offset });
  passes.run();
  return order.map((kind) => answers.get(kind)).find((answer) => answer !== undefined);
}
