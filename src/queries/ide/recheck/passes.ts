// The checks that together tell what an item's code means. A generic's or template's body has no types of its own, so
// it is checked once with stand-ins for its parameters, and then as some of the program's own uses have it.
import { type Context, type StepId, stepId } from "../../../engine/api.ts";
import { Types } from "../../../ir/builtin-types.ts";
import type { Layout } from "../../../ir/layout.ts";
import { type Node, NodeKind } from "../../../ir/node.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { sources } from "../../catalog.ts";
import { type Checker, derive, Frame, Mode, newChecker, optionsOf } from "../../sem/checker.ts";
import { instances, typeRecipes } from "../../sem/facts.ts";
import { bindingsOf, checkInstance } from "../../sem/generics/instance.ts";
import { substitute } from "../../sem/generics/substitute.ts";
import { item } from "../../sem/top-level/items.ts";
import { instanceLayoutRule } from "../../sem/types/instance-layout.ts";
import { asFarAsItGoes, noteLayout, observeItem, WatchedContext } from "./observe.ts";
import { isItemStep, type Program, type Site, siteOf, storedSite } from "../program.ts";
import { type OpenRoutine, Recording } from "./recording.ts";
import type { PlacedItem, SourceFile } from "../source-file.ts";
import { standInFor } from "./stand-ins.ts";
import { recheckInstance, requestFor } from "./instances.ts";

export interface Pass {
  /** `own` is the build's check, `sketch` the one with stand-ins, and `use` an instance or an expansion. */
  readonly kind: "own" | "sketch" | "use";
  readonly recording: Recording;
  /** The top-level scope. It and the recording's checkers serve only while the pass is being visited. */
  readonly top: Checker;
}

const IMPORTS = [NodeKind.ImportStmt, NodeKind.FromStmt, NodeKind.ImportExceptStmt, NodeKind.IncludeStmt];
export const isImport = (n: Node): boolean => IMPORTS.includes(n.kind);

function checkerIn(cx: Context, module: string, key: string): Checker {
  const frame = new Frame(key, undefined, optionsOf(cx, module));
  return derive(newChecker(cx, { module }, frame), { mode: Mode.Recover });
}

/** Nothing is known of a tree that a template takes, so code that uses one is passed over. */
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
  const type = instance.decl ? instance : instance.elem;
  const layout = instanceLayoutRule.run(c.cx, type.id, type as never) as Layout;
  if (layout.kind) noteLayout(recording, layout);
}

export class Passes {
  private readonly open: (OpenRoutine & { readonly bound: Node | undefined })[] = [];

  constructor(
    private readonly program: Program,
    private readonly file: SourceFile,
    private readonly placed: PlacedItem,
    private readonly visit: (pass: Pass) => void,
  ) {}

  private record(
    cx: Context,
    kind: Pass["kind"],
    module: string,
    check: (c: Checker, recording: Recording) => void,
  ): void {
    const recording = new Recording(this.file, this.placed);
    const top = checkerIn(new WatchedContext(cx, recording, true), module, kind);
    asFarAsItGoes(() => check(top, recording));
    this.visit({ kind, recording, top });
  }

  private runOwn(site: Site): void {
    const { inspector } = this.program;
    const { module, node } = site.work;
    if (!this.program.mayCheck(site.key)) return;
    // What an import names exists only once its children have run.
    if (isImport(node)) return inspector.at(site.step, "after", (cx) => this.record(cx, "own", module, () => {}));
    const spawned = inspector.at(site.step, site.side, (cx) => {
      const recording = new Recording(this.file, this.placed);
      const watched = observeItem(cx, site, recording);
      const open = [...recording.openRoutines.values()];
      this.open.push(...open.map((routine) => ({ ...routine, bound: cx.latest(sources, routine.sym.key) })));
      this.visit({ kind: "own", recording, top: checkerIn(watched, module, site.key) });
      for (const routine of open) this.record(cx, "sketch", module, (c) => sketchRoutine(c, routine));
      for (const sym of recording.genericTypes.values())
        this.record(cx, "sketch", module, (c, sketch) => sketchType(c, sketch, sym));
      return watched.spawned;
    });
    if (site.work.branches) return;
    for (const { key, work } of spawned) {
      const step = stepId(item, key);
      if (inspector.has(step)) this.runOwn({ ...site, step, side: "before", key, work });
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
        const request = { home, depth: 0, experimental: [], asserts: true, ...asked, generic: sym, args: origin.args };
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

  /** `mostUses` is how many uses of each generic or template are looked at. */
  run(mostUses: number): void {
    const site = siteOf(this.program, this.file, this.placed);
    if (!site) return;
    this.runOwn(site);
    for (const routine of this.open) {
      if (routine.sym.kind !== SymKind.Template) this.runInstances(routine, mostUses);
      else if (!site.isHypothetical) this.runExpansions(routine.sym, mostUses);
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
  const answers = new Map<Pass["kind"], V>();
  const visit = (pass: Pass): void => {
    const answer = answers.has(pass.kind) ? undefined : asFarAsItGoes(() => ask(pass));
    if (answer !== undefined) answers.set(pass.kind, answer);
  };
  if (placed) new Passes(program, file, placed, visit).run(1);
  return order.map((kind) => answers.get(kind)).find((answer) => answer !== undefined);
}
