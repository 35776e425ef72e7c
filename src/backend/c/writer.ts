// Writes the body of one C function: its scopes, temporaries, labels, and the paths on which scopes are left.
//
// Everything that a scope must destroy is zeroed on entry, so one cleanup serves all ways out. An exception reaches it
// with the error flag set; a `break` or `return` with its target's number in `J_`.
import { Types } from "../../ir/builtin-types.ts";
import { Check } from "../../ir/definition.ts";
import type { Node, Pos } from "../../ir/node.ts";
import type { Type } from "../../ir/type.ts";
import { wants } from "../../queries/lower/lowered.ts";
import type { Slot } from "../../queries/lower/records.ts";
import type { LoweredRoutine } from "../../queries/lower/routine.ts";
import { Trait } from "../../queries/lower/type-facts.ts";
import { lineMark } from "../debugger/source-lines.ts";
import type { Variable } from "../debugger/source-names.ts";
import { runtime } from "./callees.ts";
import { registerRoot, store } from "./collector.ts";
import { clear, zeroInitializer } from "./constants.ts";
import type { Decisions } from "./expand-arc.ts";
import { destroy } from "./hooks.ts";
import type { Output } from "./output.ts";
import { cType } from "./types.ts";

/** C whose text is settled only after the code that follows it has been written. */
export class Pending {
  constructor(public text: string | (() => string) = "") {}

  toString(): string {
    return typeof this.text === "string" ? this.text : this.text();
  }
}

/** Where an exception goes. A scope with nothing to clean up hands its label's users on to its parent's. */
export class Failure {
  used = false;
  /** The calls that raise on the way here, each written once for all the checks that share it. */
  readonly raisers = new Set<string>();
  private successor: Failure | undefined;

  constructor(private readonly own: string) {}

  get name(): string {
    return this.successor?.name ?? this.own;
  }

  forwardTo(successor: Failure): void {
    this.successor = successor;
    successor.used ||= this.used;
    for (const raiser of this.raisers) successor.raisers.add(raiser);
  }
}

interface Jump {
  readonly target: Scope;
  readonly code: Pending;
}

/** Where a scope's temporaries live: `frame` in code that spans a `yield`, and `static` in top-level code. */
export type Storage = "stack" | "frame" | "static";

export interface Scope {
  readonly id: number;
  readonly parent: Scope | undefined;
  readonly storage: Storage;
  readonly label: number | undefined;
  readonly failure: Failure;
  readonly opening: Pending;
  readonly declarations: string[];
  readonly cleanups: (() => string)[];
  readonly jumps: Jump[];
  /** The node that it stands for, if any. */
  block?: Node;
}

/** A test for an exception that leads to the very next statement, or that the very next one repeats. */
const IDLE_CHECK = /Q_CK\((E\d+)\)\n(\}*)(?=\1:;|Q_CK\(\1\))/g;

export class Writer {
  scope: Scope;
  /** The outermost scope, which holds the parameters. */
  readonly root: Scope;
  /** The scope that a `return` leaves. */
  returnScope: Scope;
  /** The C for each local, by key. */
  readonly names = new Map<string, string>();
  /** By the C of an immutable place: the ranges that the enclosing `of` branch has narrowed it to. */
  readonly knownValues = new Map<string, readonly (readonly [bigint, bigint])[]>();
  /** The fields of a closure iterator's frame. */
  readonly slots: Slot[] = [];
  /** For top-level code: its static temporaries, and what destroys them and the global variables. */
  readonly statics = { declarations: [] as string[], cleanups: [] as string[], globals: [] as string[] };
  /** Count the side effects and the moves written so far, so that an operand can tell whether it must be saved. */
  effects = 0;
  moves = 0;
  /** Counts the jumps and the tests for an exception. */
  exits = 0;
  /** The temporaries with hooks of the program's own that `take` has given, and that nothing destroys. */
  readonly loose = new Set<string>();
  loops = 0;
  /** How many `except` or `finally` sections enclose the code being written. */
  handlers = 0;
  /** Whether the nearest `try` is one whose `except` section is being written. */
  handling = false;
  yields = 0;
  /** In a `parallel` section: the variable that counts its tasks. */
  barrier: string | undefined;
  /** What `--expandArc` shows, for a routine that it names. */
  decisions: Decisions | undefined;
  /** Each variable and parameter, for a debugger. */
  readonly variables: Variable[] = [];
  /** For a debugger: the innermost construct of the user's own code, and the line of the code that comes next. */
  source: Pos | undefined;
  located: Pos | undefined;
  /** The innermost statement being written. */
  statement: Node;
  /** The function holds C that we cannot see into, so it must not be copied. */
  verbatim = false;
  private readonly code: (string | Pending)[] = [];
  private count = 0;
  private usesJumps = false;
  private usesOperands = false;
  /** The place that the stack frame is known to name, and the one that it must name before more code runs. */
  private marked: Pos | undefined;
  private wanted: Pos | undefined;
  /** The item that the stack frame is known to hold beside the routine's own. */
  private other: string | undefined;
  private readonly raisers = new Map<string, number>();
  /** By the condition of a check that has passed: the count of `effects` at that time. */
  private readonly passed = new Map<string, number>();

  constructor(
    readonly out: Output,
    readonly id: string,
    readonly routine: LoweredRoutine,
    readonly traits: { readonly traced: boolean; readonly manual: boolean; readonly ignoresErrors: boolean },
  ) {
    this.statement = routine.body;
    this.scope = this.root = this.returnScope = this.newScope(undefined, "stack", undefined);
  }

  emit(code: string | Pending): void {
    if (code === "") return;
    this.settleLine();
    this.code.push(code);
  }

  /** Emits code that changes what earlier expressions would now give. */
  act(code: string): void {
    this.effects++;
    this.emit(`${code}\n`);
  }

  /** Emits code that control can also reach from elsewhere. */
  join(code: string): void {
    this.emit(code);
    this.marked = this.other = undefined;
    this.passed.clear();
  }

  reserve(): Pending {
    const pending = new Pending();
    this.code.push(pending);
    return pending;
  }

  /** Whether any code has been written after `pending`. */
  hasCodeAfter(pending: Pending): boolean {
    return this.code
      .slice(this.code.lastIndexOf(pending) + 1)
      .some((code) => typeof code === "string" || code.text !== "");
  }

  fresh(prefix: string): string {
    return prefix + ++this.count;
  }

  text(): string {
    const text = this.code.join("").replace(IDLE_CHECK, "$2");
    return (this.usesJumps ? "int J_=0;" : "") + (this.usesOperands ? "NI I_,N_;" : "") + text;
  }

  /** Whether a value of this type must be destroyed, and copied with its hooks. */
  manages(type: Type | undefined): boolean {
    const { types, collected } = this.out;
    // `nodestroy` turns hooks off, and a collector's strings are copied without any.
    return types.isManaged(type) && (!this.traits.manual || (collected && !types.has(type!, Trait.UserHook)));
  }

  frameSlot(name: string, type: Type, owned: boolean): string {
    cType(this.out, type);
    this.slots.push({ name, type, cursor: !owned });
    return `F_->${name}`;
  }

  /** A temporary that nothing destroys. With `earlier`, it is written there instead of here. */
  temp(type: Type, value?: string, earlier?: Pending): string {
    if (value && !earlier) this.settleLine();
    const at = earlier ?? this.reserve();
    let name = this.fresh("t");
    if (this.scope.storage === "frame") {
      name = this.frameSlot(name, type, false);
      if (value) at.text = store(this.out, type, name, value);
    } else {
      this.out.stack.add(name);
      at.text = `${cType(this.out, type)} ${name}${value ? `=${value}` : ""};`;
    }
    return name;
  }

  /** A temporary that starts as zero and is destroyed with the current scope. */
  owned(type: Type, value?: string): string {
    if (!this.manages(type)) return this.temp(type, value);
    const place = this.ownedPlace(type);
    if (value) this.emit(store(this.out, type, place, value));
    return place;
  }

  private ownedPlace(type: Type): string {
    const { out, scope } = this;
    const name = this.fresh("t");
    if (scope.storage === "frame") {
      const slot = this.frameSlot(name, type, true);
      scope.cleanups.push(() => destroy(out, type, slot) + clear(out, type, slot));
      return slot;
    }
    const place = scope.storage === "static" ? `${this.id}_${name}` : name;
    const declaration = `${cType(out, type)} ${place}=${zeroInitializer(out, type)};`;
    if (scope.storage === "static") {
      const root = registerRoot(out, this.routine.definition.sym.module, place, type);
      this.statics.declarations.push(`static ${declaration}\n${root}`);
      this.statics.cleanups.push(destroy(out, type, place));
    } else {
      out.stack.add(place);
      scope.declarations.push(declaration);
      scope.cleanups.push(() => destroy(out, type, place));
    }
    return place;
  }

  /** Has `value` destroyed if the scope is left between `since` and here. */
  guard(type: Type, value: string, since: Pending): void {
    const { out, scope } = this;
    let [holder, live] = [this.fresh("g"), this.fresh("g")];
    if (scope.storage === "frame") [holder, live] = [value, this.frameSlot(live, Types.bool, false)];
    else scope.declarations.push(`${cType(out, type)} ${holder};NIM_BOOL ${live}=0;`);
    scope.cleanups.push(() => `if(${live}){${live}=0;${destroy(out, type, holder)}}`);
    since.text = `${holder}=${value};${live}=1;`;
    this.emit(`${live}=0;`);
  }

  /** Has stack traces name the line of `n` from the next code on. */
  mark(n: Node = this.statement): void {
    if (this.traits.traced && wants(n, Check.LineTrace) && n.pos.anchor !== "#") this.wanted = n.pos;
  }

  private settleLine(): void {
    if (this.located) this.code.push(lineMark(this.located));
    this.located = undefined;
    const [pos, last] = [this.wanted, this.marked];
    this.wanted = undefined;
    if (!pos || (last?.anchor === pos.anchor && last.line === pos.line)) return;
    this.marked = pos;
    if (pos.anchor === this.routine.definition.sym.pos.anchor) return void this.code.push(`Q_LINE(${pos.line})`);
    if (pos.anchor !== this.other) this.code.push(`Q_OTHER(${this.out.item(pos.anchor)})`);
    this.other = pos.anchor;
    this.code.push(`Q_THERE(${pos.line})`);
  }

  /** Emits code that may jump to the current scope's failure label, by way of the call `raiser` if given. */
  failing(code: (label: string) => string, raiser?: string): void {
    const { failure } = this.scope;
    failure.used = true;
    this.exits++;
    let suffix = "";
    if (raiser) {
      this.mark();
      failure.raisers.add(raiser);
      if (!this.raisers.has(raiser)) this.raisers.set(raiser, this.raisers.size);
      suffix = `_${this.raisers.get(raiser)}`;
    }
    this.emit(new Pending(() => `${code(failure.name + suffix)}\n`));
  }

  /**
   * If `condition` holds, raises with the call `raiser`. That can see no local, so the condition leaves the values
   * that it needs in `I_` and `N_`.
   */
  check(condition: string, raiser: string): void {
    if (this.passed.get(condition) === this.effects) return;
    this.passed.set(condition, this.effects);
    this.usesOperands ||= /[IN]_\b/.test(raiser);
    this.failing((label) => `Q_IF(${condition},${label})`, raiser);
  }

  checkError(): void {
    if (!this.traits.ignoresErrors) this.failing((label) => `Q_CK(${label})`);
  }

  /** If `condition` holds, calls a runtime routine that raises. */
  raiseIf(condition: string, raiser: string, ...args: string[]): void {
    const call = `${runtime(this.out, raiser)}(${args.join()})`;
    if (args.length === 0) return this.check(condition, call);
    this.mark();
    this.failing((label) => `if(Q_RARE(${condition})){${call};goto ${label};}`);
  }

  private newScope(parent: Scope | undefined, storage: Storage, label: number | undefined): Scope {
    const id = ++this.count;
    const failure = new Failure(`E${id}`);
    return { id, parent, storage, label, failure, opening: this.reserve(), declarations: [], cleanups: [], jumps: [] };
  }

  open(storage: Storage = this.scope.storage === "frame" ? "frame" : "stack", label?: number): Scope {
    return (this.scope = this.newScope(this.scope, storage, label));
  }

  jumpTo(target: Scope): void {
    this.exits++;
    this.wanted = undefined;
    this.settleLine();
    this.scope.jumps.push({ target, code: this.reserve() });
    this.code.push("\n");
  }

  placeFailure({ name, used, raisers }: Failure): void {
    const entries = [...raisers].map((raiser) => `${name}_${this.raisers.get(raiser)}:${raiser};`);
    if (entries.length > 0) this.emit(`if(0){${entries.join(`goto ${name};`)}}`);
    if (used) this.join(`${name}:;`);
  }

  /** Ends a scope whose exceptions the caller deals with, and which has no cleanup. */
  abandon(scope: Scope): void {
    this.scope = scope.parent!;
    this.scope.jumps.push(...scope.jumps);
  }

  /** Leaves a scope, gathering every way out of it at this point. Gives the targets of the jumps that must go on. */
  gather(scope: Scope): Scope[] {
    const onward = new Set<Scope>();
    for (const { target, code } of scope.jumps) {
      code.text = target === scope ? `goto X${scope.id};` : `{J_=${target.id};goto X${scope.id};}`;
      if (target !== scope) onward.add(target);
    }
    this.usesJumps ||= onward.size > 0;
    this.scope = scope.parent ?? scope;
    this.placeFailure(scope.failure);
    if (scope.jumps.length > 0) this.join(`X${scope.id}:;`);
    return [...onward];
  }

  /** Sends the jumps that `gather` interrupted on their way. */
  resumeJumps(targets: readonly Scope[], pending = "J_"): void {
    for (const target of targets) {
      this.emit(`if(${pending}==${target.id}){J_=0;`);
      this.jumpTo(target);
      this.emit("}");
    }
  }

  close(scope: Scope): void {
    const { parent, failure, declarations } = scope;
    const cleanup = scope.cleanups
      .map((code) => code())
      .reverse()
      .join("");
    if (cleanup === "" && parent) {
      failure.forwardTo(parent.failure);
      this.scope = parent;
      for (const jump of scope.jumps) {
        if (jump.target === scope) jump.code.text = `goto X${scope.id};`;
        else parent.jumps.push(jump);
      }
      if (scope.jumps.some(({ target }) => target === scope)) this.join(`X${scope.id}:;`);
    } else {
      const onward = this.gather(scope);
      this.act(cleanup);
      if (parent && failure.used) {
        if (onward.length > 0) this.failing((label) => `if(Q_RARE(nqError)){J_=0;goto ${label};}`);
        else this.failing((label) => `Q_CK(${label})`);
      }
      this.resumeJumps(onward);
    }
    if (declarations.length === 0) return;
    scope.opening.text = `{${declarations.join("")}\n`;
    this.emit("}");
  }
}
