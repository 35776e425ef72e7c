// The state of one run of the checker. A `Checker` is never changed: entering a scope or routine derives a new one.
import type { Context, StepId } from "../../engine/api.ts";
import { Check, type CheckOverrides, checksUnder, NO_OVERRIDES } from "../../ir/definition.ts";
import type { Note } from "../../ir/diagnostic.ts";
import { digest } from "../../ir/names.ts";
import type { Node, ScopeRef } from "../../ir/node.ts";
import type { Sym } from "../../ir/symbol.ts";
import type { Type } from "../../ir/type.ts";
import { ALL, settings } from "../catalog.ts";
import { givenChecks, requestedNotes } from "../modules/config/facts.ts";
import { libraryPrefix } from "../modules/config/rules.ts";
import { moduleOptions, type Options } from "./facts.ts";
import type { ObservedContext } from "./observer.ts";
import type { Recursion } from "./recursion.ts";
import { Run, type Table } from "./run.ts";

export class Scope {
  names: Table<Sym[]> | undefined = undefined;
  /** The types of the section being checked that nothing has needed yet. */
  pending: Map<string, () => void> | undefined = undefined;
  /** Keys of the types that `privateAccess` opened here. */
  opened: string[] | undefined = undefined;
  readonly depth: number;
  /** Declarations made here belong to the module. */
  readonly topLevel: boolean;

  /** A `shadow` holds what a call's arguments declare, until it is known whether they are used as checked. */
  constructor(
    readonly parent: Scope | undefined,
    readonly shadow = false,
  ) {
    this.depth = parent ? parent.depth + (shadow ? 0 : 1) : 0;
    this.topLevel = this.depth === 0;
  }

  /** A copy that later local declarations do not reach. */
  snapshot(): Scope {
    if (this.topLevel) return this;
    const copy = new Scope(this.parent!.snapshot(), this.shadow);
    copy.names = this.names && new Map(this.names);
    copy.pending = this.pending;
    copy.opened = this.opened;
    return copy;
  }
}

export interface FrameOptions extends Options {
  /** If the routine's own pragmas switch tracing, which does not reach the routines nested in it: the checks for those. */
  readonly nestedChecks?: CheckOverrides;
}

/** The routine, top-level statement or constant expression whose code is being checked. */
export class Frame {
  readonly counts = new Map<string, number>();
  result: Sym | undefined = undefined;
  /** What `return` and `yield` must fit. It is open until inferred, if declared `auto`. */
  returns: Type | undefined = undefined;
  usesResult = false;
  /** An error was reported, so the tree is incomplete. */
  failed = false;
  /** For a constant expression: the checker of the code that it stands in. */
  host: Checker | undefined = undefined;
  /** In an instance: the routines that its `bind` statements name. */
  bound: readonly Sym[] | undefined = undefined;
  /** The routine's tree, with its body unchecked. */
  source: Node | undefined = undefined;
  /** Nested routines declared without a body. */
  readonly forwards: Sym[] = [];
  readonly firstChecks: CheckOverrides;

  constructor(
    readonly key: string,
    readonly parent: Frame | undefined,
    public options: FrameOptions,
    public routine?: Sym,
    /** Variables declared here are globals. */
    readonly global = false,
  ) {
    this.firstChecks = options.checks;
  }
}

export enum Mode {
  None = 0,
  /** An error is recorded and checking goes on with the next statement. */
  Recover = 1 << 0,
  /** The code runs at compile time. */
  Static = 1 << 1,
  /** Generic parameters are in scope and unbound. */
  Generic = 1 << 2,
  /** Only the type matters: nothing here is run. */
  TypeOnly = 1 << 3,
  InLoop = 1 << 4,
  InBlock = 1 << 5,
  /** In the body of an unrolled `fields` loop. */
  Unrolled = 1 << 6,
  /** Under `{.cast(uncheckedAssign).}`. */
  UncheckedAssign = 1 << 7,
  /** A `block` is nearer than any loop. */
  BlockInnermost = 1 << 8,
  /** In a `parallel` section. */
  Parallel = 1 << 16,
  /** Under `{.explain.}`: a concept says why a type does not match it. */
  Explain = 1 << 17,
}

export interface Checker {
  readonly cx: Context;
  readonly run: Run;
  /** The top-level scope in which names resolve. In an instance, that of the place that first asked for it. */
  readonly top: ScopeRef;
  /** The module that owns what is declared. In an instance it is the generic's. */
  readonly module: string;
  readonly scope: Scope;
  readonly frame: Frame;
  readonly mode: Mode;
  /** Other modules whose private fields may be used. */
  readonly friends: readonly string[];
  /** The expansions under way, outermost first. */
  readonly trail: readonly Note[];
  /** How many instances enclose this code. */
  readonly depth: number;
  /** In a concept's body: its generic parameters' bindings, which the body infers. */
  readonly inferring: Map<string, Type> | undefined;
}

export function optionsOf(cx: Context, module: string): Options {
  const current = cx.latest(moduleOptions, module);
  if (current) return current;
  const { experimental } = cx.latest(settings, ALL)!;
  const requested = module.startsWith(libraryPrefix(cx)) ? [] : cx.latest(requestedNotes, ALL)!;
  return { checks: NO_OVERRIDES, experimental, pushed: [], silenced: [], requested, fatal: [] };
}

export function newChecker(
  recursion: Recursion,
  cx: ObservedContext,
  top: ScopeRef,
  frame: Frame,
  step?: StepId,
): Checker {
  return {
    cx,
    run: new Run(recursion, top.module, step, cx.observer),
    top,
    module: top.module,
    scope: new Scope(undefined),
    frame,
    mode: Mode.None,
    friends: [],
    trail: [],
    depth: 0,
    inferring: undefined,
  };
}

/** Spelt out field by field, so that every checker has one shape. */
export function derive(c: Checker, changes: Partial<Checker>): Checker {
  return {
    cx: c.cx,
    run: c.run,
    top: changes.top ?? c.top,
    module: changes.module ?? c.module,
    scope: changes.scope ?? c.scope,
    frame: changes.frame ?? c.frame,
    mode: changes.mode ?? c.mode,
    friends: changes.friends ?? c.friends,
    trail: changes.trail ?? c.trail,
    depth: changes.depth ?? c.depth,
    inferring: changes.inferring ?? c.inferring,
  };
}

export const inScope = (c: Checker, mode = Mode.None): Checker =>
  derive(c, { scope: new Scope(c.scope), mode: c.mode | mode });
export const inMode = (c: Checker, mode: Mode): Checker => derive(c, { mode: c.mode | mode });
export const outOfMode = (c: Checker, mode: Mode): Checker => (c.mode & mode ? derive(c, { mode: c.mode & ~mode }) : c);

/** A key for the next thing called `name` in this frame: adding one with another name changes no key. */
export function nextKey(c: Checker, name: string): string {
  const { counts, key } = c.frame;
  const count = counts.get(name) ?? 0;
  counts.set(name, count + 1);
  return digest(`${key} ${name} ${count}`);
}

/** The top-level scope as it stands here, for names that are resolved later. */
export const scopeHere = (c: Checker): ScopeRef => (c.run.step ? { module: c.top.module, upTo: c.run.step } : c.top);

/** Under `typeof`, a loop or an `if` without `else` has the type of its body. */
export const isInTypeOf = (c: Checker): boolean => (c.mode & Mode.TypeOnly) !== 0 && !c.inferring;

export const isEnabled = (c: Checker, feature: string): boolean => c.frame.options.experimental.includes(feature);

/** Whether all of these checks are on here. Only where no pragma says does it depend on the options. */
export function areOn({ cx, frame }: Checker, checks: Check): boolean {
  const { checks: overrides } = frame.options;
  const undecided = checksUnder(overrides, checks) & ~checksUnder(overrides, Check.None);
  return (checksUnder(overrides, givenChecks(cx, undecided)) & checks) === checks;
}
