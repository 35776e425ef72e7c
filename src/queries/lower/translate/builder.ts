// Collects the statements of one lowered routine, with its locals and the scopes that own them.
import { Types } from "../../../ir/builtin-types.ts";
import type { Local } from "../../../ir/lowered/routine.ts";
import type {
  Block,
  Cleanup,
  Code,
  Defect,
  PrimitiveName,
  RuntimeCheck,
  Statement,
} from "../../../ir/lowered/statements.ts";
import { hasParts, isReference } from "../../../ir/lowered/types.ts";
import { type LocalValue, type Ranges, type Value, wholeOf } from "../../../ir/lowered/values.ts";
import type { MagicTable } from "../../../ir/magics.ts";
import type { Node } from "../../../ir/node.ts";
import { type Sym, SymFlag } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import type { CallSite } from "../analysis/routine-writes.ts";
import { placeCppResults } from "../cpp/results.ts";
import type { MagicRule } from "../magics/magic.ts";
import type { SimplifiedRoutine } from "../simplify/routine.ts";
import { Trait, type TypeFacts } from "../type-facts.ts";
import { clearing, destruction } from "./hook-uses.ts";
import { Lines } from "./lines.ts";
import { binary, integerValue, isBrief, isConstantValue, isSameValue, isStored, test } from "./values.ts";

/** The label of the block that a `return` leaves. */
export const RETURN = 0;

/** How many of the latest checks are remembered, so as not to repeat one. */
const REMEMBERED_CHECKS = 8;

export interface Scope {
  readonly parent: Scope | undefined;
  /** Where its temporaries live: `frame` in code that spans a `yield`, and `static` in top-level code. */
  readonly storage: Local["storage"];
  readonly label: number | undefined;
  /** The block of the simplified tree that it stands for, if any. */
  readonly node: Node | undefined;
  readonly locals: number[];
  /** What runs before all its other code. */
  readonly opening: Statement[];
  /** In the order of declaration. Each is asked once all the scope's code is known. */
  readonly cleanups: (() => Cleanup | undefined)[];
  /** The count of `raises` at its start. */
  readonly raisesBefore: number;
  /** Some `leave` names it; or names it or passes through it. */
  isNamed: boolean;
  isLeft: boolean;
}

/** Something that may change what a value gives: a store, a call, or code that may do anything. */
export type Write = Value | CallWrite | typeof ANYTHING;

interface CallWrite extends Omit<CallSite, "lent"> {
  readonly kind: "call";
  /** By parameter: the view that a `var` one is given. */
  readonly lent: readonly (Value | undefined)[];
}

export const ANYTHING = { kind: "anything" } as const;

/** A point in the current list of statements. */
export interface Moment {
  readonly index: number;
  readonly writes: number;
  readonly raises: number;
  readonly leaves: number;
}

interface PassedCheck {
  readonly name: unknown;
  readonly values: readonly Value[];
  readonly writes: number;
}

export class Builder {
  readonly lines: Lines;
  readonly locals: Local[] = [];
  /** By the key of a variable. */
  readonly variables = new Map<string, LocalValue>();
  /** The ids of the variables that code which does not name them may change. */
  readonly addressed = new Set<number>();
  /** By the id of a view that is bound once: what it shows, or with `isRough` a part of. */
  readonly origins = new Map<number, { readonly view: Value; readonly isRough: boolean }>();
  /** By the id of a temporary: the values whose bits it holds without owning them. */
  readonly borrowed = new Map<number, Value[]>();
  /** The outermost scope, which holds the parameters. */
  readonly root: Scope;
  scope: Scope;
  /** Holds the small temporaries: the outermost scope, or else that of code which several threads run. */
  temporaries: Scope;
  readonly writes: Write[] = [];
  /** Count the statements so far that may raise, and those that leave. */
  raises = 0;
  leaves = 0;
  /** The values that `take` has given, which nothing destroys until they are stored. */
  readonly taken = new Set<Value>();
  /** Immutable places, with the ranges that an enclosing `of` branch has narrowed them to. */
  readonly narrowed: { readonly place: Value; readonly ranges: Ranges }[] = [];
  /** For top-level code, in the order of declaration. */
  readonly afterModule: Statement[] = [];
  readonly atExit: Statement[] = [];
  /** The keys of the variables that `atExit` destroys. */
  readonly destroyedAtExit = new Set<string>();
  /** How many loops, bodies of `try`, and `except` or `finally` sections enclose the current code. */
  readonly within = { loops: 0, attempts: 0, handlers: 0 };
  /** Whether an `except` section encloses the current code. */
  handling = false;
  /** Some call is of a routine that is imported from C++. */
  callsCpp = false;
  /** In a `parallel` section: the variable that counts its tasks. */
  barrier: Value | undefined;
  /** In a closure iterator: where a suspended handler keeps its exception. */
  suspendedException: Value | undefined;
  private code: Statement[] = [];
  private passed: readonly PassedCheck[] = [];
  private readonly adoptable = new Set<Value>();
  private ownLabels = 0;

  constructor(
    readonly types: TypeFacts,
    readonly routine: SimplifiedRoutine,
    /** Given, not imported, since the rules lower their operands in turn. */
    readonly magics: MagicTable<MagicRule>,
  ) {
    this.lines = new Lines(types, routine);
    this.scope = this.root = this.temporaries = this.newScope(undefined, "stack", RETURN, undefined);
  }

  /** Whether a value of this type must be destroyed, and copied with its hooks. */
  manages(type: Type | undefined): boolean {
    const { types } = this;
    if (!types.isManaged(type)) return false;
    // `nodestroy` turns hooks off, and a collector's strings are copied without any.
    return (
      !this.routine.definition.sym.has(SymFlag.NoDestroy) || (types.collected && !types.has(type!, Trait.UserHook))
    );
  }

  emit(statement: Statement): void {
    this.lines.addDue(this.code);
    this.code.push(statement);
  }

  /** Notes that the latest statement changes `place`. */
  wrote(place: Value): void {
    if (!this.isTemporary(place)) this.writes.push(place);
  }

  assign(target: Value, value: Value): void {
    this.emit({ kind: "assign", target, value });
    this.wrote(target);
    if (this.taken.has(value) || !this.manages(value.type)) return;
    let whole = target;
    while (wholeOf(whole)) whole = wholeOf(whole)!;
    if (whole.kind === "local" && this.isTemporary(whole) && this.locals[whole.id].role === "cursor")
      this.borrowed.set(whole.id, [...(this.borrowed.get(whole.id) ?? []), value]);
  }

  /** A primitive without a result. It changes its first operand, if that is a place. */
  perform(name: PrimitiveName, ...operands: Value[]): void {
    this.emit({ kind: "primitive", name, operands, target: undefined });
    if (operands.length > 0 && isStored(operands[0])) this.wrote(operands[0]);
  }

  /** The result of a primitive, which the caller owns. */
  produce(name: PrimitiveName, type: Type, operands: readonly Value[]): Value {
    const target = this.fresh(type);
    this.emit({ kind: "primitive", name, operands, target });
    return target;
  }

  check(check: RuntimeCheck): void {
    this.lines.trace();
    this.emit(check);
    this.raises++;
  }

  /** Leaves the check out if one of the same `name` has passed for these values, and nothing has changed since. */
  checkOnce(name: unknown, values: readonly Value[], check: RuntimeCheck): void {
    const writes = this.writes.length;
    const recent = this.passed.filter((other) => other.writes === writes).slice(-REMEMBERED_CHECKS);
    if (recent.some((other) => other.name === name && other.values.every((value, i) => isSameValue(value, values[i]))))
      return;
    this.passed = [...recent, { name, values, writes }];
    this.check(check);
  }

  raiseIf(failsIf: Value, defect: Defect, ...details: Value[]): void {
    this.check({ kind: "check", failsIf, defect, details });
  }

  addLocal(local: Local, scope?: Scope): LocalValue {
    const id = this.locals.push(local) - 1;
    if (local.storage === "stack") scope?.locals.push(id);
    return { kind: "local", type: local.type, id };
  }

  bind(variable: Sym, value: LocalValue): void {
    this.variables.set(variable.key, value);
    if (this.routine.addressed.has(variable.key)) this.addressed.add(value.id);
  }

  isTemporary(value: Value): boolean {
    return value.kind === "local" && this.locals[value.id].name === "";
  }

  /** A temporary that nothing destroys. A small one lasts for the whole routine, which spares most blocks any locals. */
  temp(declared: Type, value?: Value): LocalValue {
    const type = declared.kind === TypeKind.Sink ? declared.elem : declared;
    // The C++ objects among the temporaries of top-level code end with its owned ones.
    const outlasts =
      this.scope.storage === "frame" || (this.scope.storage === "static" && this.types.isConstructed(type));
    const storage = outlasts ? this.scope.storage : "stack";
    const local = this.addLocal(
      { name: "", type, role: "cursor", storage, startsZero: false, sym: undefined },
      this.homeOfTemporary(type),
    );
    if (storage === "static") this.afterModule.push({ kind: "destroy", place: local });
    if (value) this.assign(local, value);
    return local;
  }

  private homeOfTemporary(type: Type): Scope {
    return hasParts(this.types.plain(type)) && !isReference(type) ? this.scope : this.temporaries;
  }

  /** A temporary that is given a new value with nothing in between that raises, and so may become an `owned` one. */
  fresh(type: Type): LocalValue {
    const local = this.temp(type);
    this.adoptable.add(local);
    return local;
  }

  /** A temporary that starts as zero and is destroyed with the current scope. It takes `value` over. */
  owned(type: Type, value?: Value): Value {
    if (!this.manages(type)) return this.temp(type, value);
    const { scope } = this;
    const place = value && this.adoptable.delete(value) ? (value as LocalValue) : this.temp(type);
    const { locals } = this.homeOfTemporary(place.type);
    if (this.locals[place.id].storage === "stack") locals.splice(locals.lastIndexOf(place.id), 1);
    this.locals[place.id] = { ...this.locals[place.id], role: "variable", storage: scope.storage, startsZero: true };
    this.taken.delete(place);
    const code = destruction(this, place);
    if (scope.storage === "static") this.afterModule.push(...code);
    else if (scope.storage === "frame") {
      if (code.length > 0 || !this.types.forJavaScript) this.onExit([...code, clearing(place)]);
    } else {
      scope.locals.push(place.id);
      this.onExit(code);
    }
    if (value && value !== place) this.assign(place, value);
    return place;
  }

  /** A temporary that is zero whenever the current scope starts, provided that its cleanup leaves it so. */
  zeroed(type: Type): LocalValue {
    const storage = this.scope.storage === "frame" ? "frame" : "stack";
    return this.addLocal({ name: "", type, role: "cursor", storage, startsZero: true, sym: undefined }, this.scope);
  }

  onExit(code: Code, when: Cleanup["when"] = "always"): void {
    this.scope.cleanups.push(() => ({ when, code }));
  }

  /** The same value, safe to name after other code. */
  stable(value: Value): Value {
    return this.isTemporary(value) || isConstantValue(value) ? value : this.temp(value.type, value);
  }

  /** The same value, cheap to name twice. */
  brief(value: Value): Value {
    return isBrief(value) ? value : this.temp(value.type, value);
  }

  /** The same value, with an address. */
  stored(value: Value): Value {
    return isStored(value) ? value : this.temp(value.type, value);
  }

  now(): Moment {
    return { index: this.code.length, writes: this.writes.length, raises: this.raises, leaves: this.leaves };
  }

  /** Puts the statements of `work` at an earlier moment, which moves the moments after it. */
  insert<V>({ index }: Moment, work: () => V): V {
    const later = this.code.splice(index);
    const value = this.lines.unchanged(work);
    for (const statement of later) this.code.push(statement);
    return value;
  }

  private collect(work: () => void): Statement[] {
    const outer = this.code;
    const code = (this.code = []);
    work();
    this.code = outer;
    return code;
  }

  /** Code that may not run. Unless it always ends in a jump, `join` must follow the statement that holds it. */
  branch(work: () => void): Statement[] {
    this.lines.addDue(this.code);
    const { passed } = this;
    const code = this.lines.inBranch(() => this.collect(work));
    this.passed = passed;
    return code;
  }

  /** Control also reaches this point from elsewhere. */
  join(): void {
    this.lines.forget();
    this.passed = [];
  }

  when(condition: Value, then: () => void, otherwise?: () => void): void {
    const [first, second] = [this.branch(then), otherwise ? this.branch(otherwise) : []];
    this.emit({ kind: "if", condition, then: first, otherwise: second });
    if (!(first.at(-1)?.kind === "leave" && second.length === 0)) this.join();
  }

  loop(body: () => void, repeating = (code: Code): Statement => ({ kind: "loop", body: code })): void {
    this.within.loops++;
    const code = this.branch(() => {
      this.join();
      body();
    });
    this.within.loops--;
    this.emit(repeating(code));
    this.join();
  }

  /** Runs `body` for each `int` from `first` to `last`. */
  count(first: Value, last: Value, body: (index: Value) => void): void {
    const [index, done] = [this.temp(Types.int, first), --this.ownLabels];
    const round = (): void => {
      this.when(test("less", last, index), () => this.leave(done));
      body(index);
      this.assign(index, binary("add", Types.int, index, integerValue(1n)));
    };
    this.scoped(() => this.loop(round), done);
  }

  leave(label: number): void {
    let scope = this.scope;
    for (; scope.label !== label; scope = scope.parent!) scope.isLeft = true;
    scope.isLeft = scope.isNamed = true;
    this.leaves++;
    this.lines.cancelTrace();
    this.emit({ kind: "leave", label });
  }

  private newScope(parent: Scope | undefined, storage: Scope["storage"], label?: number, node?: Node): Scope {
    const raisesBefore = this.raises;
    return {
      parent,
      storage,
      label,
      node,
      locals: [],
      opening: [],
      cleanups: [],
      raisesBefore,
      isNamed: false,
      isLeft: false,
    };
  }

  /** Runs `work` in a new scope, which becomes a block if it has any use. */
  scoped(work: () => void, label?: number, node?: Node, storage?: Scope["storage"]): void {
    const inherited = this.scope.storage === "frame" ? "frame" : "stack";
    const scope = (this.scope = this.newScope(this.scope, storage ?? inherited, label, node));
    const start = this.code.length;
    work();
    this.code.splice(start, 0, ...scope.opening);
    const cleanup = this.cleanupOf(scope);
    this.scope = scope.parent!;
    if (!scope.isNamed && scope.locals.length + cleanup.length === 0) return;
    this.code.push(this.blockOf(scope, this.code.splice(start), cleanup));
    if (scope.isNamed) this.join();
    if (cleanup.length > 0) this.passed = [];
  }

  private cleanupOf({ cleanups }: Scope): Cleanup[] {
    const merged: { when: Cleanup["when"]; code: Statement[] }[] = [];
    for (const decide of cleanups.toReversed()) {
      const cleanup = decide();
      if (!cleanup?.code.length) continue;
      if (merged.at(-1)?.when === cleanup.when) merged.at(-1)!.code.push(...cleanup.code);
      else merged.push({ when: cleanup.when, code: [...cleanup.code] });
    }
    return merged;
  }

  private blockOf({ label, isNamed, locals }: Scope, body: Code, cleanup: readonly Cleanup[]): Block {
    return { kind: "block", label: isNamed ? label : undefined, locals, body, cleanup };
  }

  /** The outermost block. */
  finish(): Block {
    const code = this.callsCpp ? placeCppResults(this.types, this.locals, this.code) : this.code;
    return this.blockOf(this.root, code, this.cleanupOf(this.root));
  }
}
