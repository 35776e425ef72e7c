// Holds the text of one C function, and turns the blocks of the lowered IR into labels and `goto`s.
//
// A block has one cleanup for all ways out. An exception reaches it with the error flag set, and a `leave` for an outer
// block with that block's number in `J_`.
import type { LoweredRoutine } from "../../ir/lowered/routine.ts";
import type { Pos } from "../../ir/node.ts";
import type { MarkedText } from "../debugger/source-lines.ts";
import type { Variable } from "../debugger/source-names.ts";
import type { ForeignResult } from "./cpp/patterns.ts";
import type { Output } from "./output.ts";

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

export interface Scope {
  readonly id: number;
  readonly parent: Scope | undefined;
  readonly label: number | undefined;
  readonly failure: Failure;
  readonly jumps: { readonly target: Scope; readonly code: Pending }[];
}

/** A test of the error flag. */
export interface FlagTest {
  readonly failure: Failure;
  readonly code: Pending;
}

export class Writer {
  scope: Scope;
  /** The C for each local. */
  readonly names: string[] = [];
  /** Makes the names of static locals unique in their unit. */
  prefix = "";
  /** Each variable and parameter, for a debugger. */
  readonly variables: Variable[] = [];
  /** The tests after which no code has run, on any path. They are idle if the next thing is their label or their like. */
  trailing: FlagTest[] = [];
  /** The routine's first line of its own code. Its stack frame counts lines from that anchor, which follows any doc comment. */
  start: Pos | undefined;
  /** The item that the stack frame is known to hold beside the routine's own. */
  otherItem: string | undefined;
  /** In a closure iterator: the place of its state, and the number of `yield`s so far. */
  readonly resumable = { state: "", yields: 0 };
  /** The function holds C that must exist only once. */
  isUnique = false;
  /** Some check leaves values for its raiser in `I_` and `N_`. */
  usesOperands = false;
  /** In C++: the scope whose label gets what the current code throws. */
  guarded: Scope | undefined;
  /** By the id of a temporary. */
  readonly foreignResults = new Map<number, ForeignResult>();
  /** In C++: the declarations at the start of a closure iterator, which can resume past no other. */
  hoisted = "";
  /** Ends a line of C, unless its number counts: all the C for one line of Nim then shares a line. */
  readonly newline: string;
  /** See `Fragment.repeated`. */
  readonly repeated = new Set<string>();
  hasNestedLoops = false;
  private loops = 0;
  private usesJumps = false;
  private readonly code: (string | Pending | { readonly pos: Pos })[] = [];
  private line: Pos | undefined;
  private readonly raisers = new Map<string, number>();
  private count = 0;

  constructor(
    readonly out: Output,
    readonly routine: LoweredRoutine,
  ) {
    this.newline = out.marksLines ? "" : "\n";
    this.scope = { id: 0, parent: undefined, label: undefined, failure: new Failure("E0"), jumps: [] };
  }

  emit(code: string | Pending): void {
    if (code === "") return;
    this.code.push(code);
    if (this.trailing.length > 0) this.trailing = [];
  }

  /** Emits text that runs nothing, such as a brace. */
  punctuate(text: string): void {
    this.code.push(text);
  }

  /** What follows stands for this line of Nim. */
  markLine(pos: Pos): void {
    this.code.push({ pos: (this.line = pos) });
  }

  /** Emits an author's text on lines of its own, as a directive or a comment needs them. */
  emitLines(text: string): void {
    for (const lines of ["\n", `${text}\n`]) {
      this.emit(lines);
      if (this.line) this.markLine(this.line);
    }
  }

  /** Emits code that control can also reach from elsewhere. */
  join(code: string): void {
    this.emit(code);
    this.otherItem = undefined;
  }

  reserve(): Pending {
    const pending = new Pending();
    this.emit(pending);
    return pending;
  }

  /** Prints the body of a loop. One that is suspended in its rounds spends its time elsewhere. */
  repeating(print: () => void): void {
    const { out, resumable } = this;
    if (out.code.opt === "none") return print();
    const [{ yields }, loops] = [resumable, ++this.loops];
    const [, ids] = out.apart(print);
    for (const id of ids) out.need(id);
    if (resumable.yields > yields) return;
    for (const id of ids) this.repeated.add(id);
    this.hasNestedLoops ||= this.loops > loops;
  }

  fresh(prefix: string): string {
    return prefix + ++this.count;
  }

  /** Declares the variables that jumps and checks have used so far. */
  scratchVariables(): string {
    return (this.usesJumps ? "int J_=0;" : "") + (this.usesOperands ? "NI64 I_,N_;" : "");
  }

  text(): MarkedText {
    const variables = this.scratchVariables() + this.hoisted;
    if (!this.line) return variables + (this.code as (string | Pending)[]).join("");
    return [variables, this.code.map((piece) => (piece instanceof Pending ? piece.toString() : piece))];
  }

  /** Emits code that may jump to a scope's failure label, by way of the call `raiser` if given. */
  failing(code: (label: string) => string, raiser?: string, { failure }: Scope = this.scope): Pending {
    failure.used = true;
    let suffix = "";
    if (raiser) {
      failure.raisers.add(raiser);
      if (!this.raisers.has(raiser)) this.raisers.set(raiser, this.raisers.size);
      suffix = `_${this.raisers.get(raiser)}`;
    }
    const pending = new Pending(() => code(failure.name + suffix) + this.newline);
    this.emit(pending);
    return pending;
  }

  private dropIdleTests({ name }: Failure): void {
    for (const { failure, code } of this.trailing) if (failure.name === name) code.text = "";
  }

  /** Unwinds if the error flag is set. */
  testFlag(): void {
    const { failure } = this.scope;
    this.dropIdleTests(failure);
    const code = this.failing((label) => `Q_CK(${label})`);
    this.trailing = [{ failure, code }];
  }

  open(label?: number): Scope {
    const id = ++this.count;
    return (this.scope = { id, parent: this.scope, label, failure: new Failure(`E${id}`), jumps: [] });
  }

  jumpTo(target: Scope): void {
    this.scope.jumps.push({ target, code: this.reserve() });
  }

  /** Unless the code before it `fallsIn`, that ends in a jump. */
  placeFailure(failure: Failure, fallsIn = true): void {
    const { name, used, raisers } = failure;
    if (fallsIn) this.dropIdleTests(failure);
    const entries = [...raisers]
      .map((raiser) => `${name}_${this.raisers.get(raiser)}:${raiser};`)
      .join(`goto ${name};`);
    if (entries) this.emit(fallsIn ? `if(0){${entries}}` : entries);
    if (used) this.join(`${name}:;`);
  }

  /** Ends a scope whose exceptions the caller deals with. Its jumps have no cleanup to run. */
  abandon(scope: Scope): void {
    const parent = (this.scope = scope.parent!);
    const own = scope.jumps.filter(({ target }) => target === scope);
    for (const jump of scope.jumps) if (jump.target !== scope) parent.jumps.push(jump);
    for (const { code } of own) code.text = `goto X${scope.id};`;
    if (own.length > 0) this.join(`X${scope.id}:;`);
  }

  /** Ends a scope, gathering every way out of it at this point. Gives the targets of the jumps that must go on. */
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

  /** Ends a scope. `cleanup` writes what every way out runs. */
  close(scope: Scope, cleanup?: () => void): void {
    if (!cleanup) {
      scope.failure.forwardTo(scope.parent!.failure);
      return this.abandon(scope);
    }
    const onward = this.gather(scope);
    cleanup();
    if (scope.failure.used && onward.length > 0) this.failing((label) => `if(Q_RARE(nqError)){J_=0;goto ${label};}`);
    else if (scope.failure.used) this.testFlag();
    this.resumeJumps(onward);
  }

  /** Ends a scope whose `cleanup` only an exception runs, so that the other ways out pass it by. */
  closeUnwinding(scope: Scope, cleanup: () => void): void {
    this.abandon(scope);
    if (!scope.failure.used) return;
    this.emit("if(0){");
    this.placeFailure(scope.failure, false);
    cleanup();
    this.failing((label) => `goto ${label};}`);
  }
}
