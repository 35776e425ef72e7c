// The state of printing one JavaScript function.
import type { LoweredRoutine } from "../../ir/lowered/routine.ts";
import type { Statement } from "../../ir/lowered/statements.ts";
import type { MarkedText } from "../debugger/source-lines.ts";
import type { Output } from "./output.ts";
import type { Usage } from "./usage.ts";

/** The variable that holds a routine's stack frame. */
export const FRAME = "$frame";
/** The variable that holds what the two functions of a closure iterator share. */
export const INSTANCE = "$instance";

export class Writer {
  readonly text: MarkedText[] = [];
  /** The variables that the text names, and so must declare. */
  readonly variables = new Set<string>();
  /** By the id of a temporary: the statement that is printed where it is read. */
  readonly nested = new Map<number, Statement>();
  /** By the label of a block: its label in JavaScript. */
  readonly exits = new Map<number, string>();
  /** The labels that a `break` names. */
  readonly usedExits = new Set<string>();
  /** The statement whose values are being printed. */
  current: Statement | undefined;
  /** What returns from the function, where no code has to run on the way out. */
  returning: (() => string) | undefined;
  /** How many bodies of `try` with handlers enclose the current code. */
  attempts = 0;
  /** Whether a line has been traced to another file than the routine's. */
  leavesFile = false;
  /** Whether this is the generator of a closure iterator. */
  isResumed = false;
  private count = 0;

  constructor(
    readonly out: Output,
    readonly routine: LoweredRoutine,
    readonly usage: Usage,
    /** The entity's id. */
    readonly id: string,
    /** Ends the names of variables that share a scope with those of other code. */
    readonly suffix = "",
  ) {}

  line(text: string): void {
    this.text.push(`${text}\n`);
  }

  /** A new variable. */
  spare(): string {
    const name = `$s${this.count++}${this.suffix}`;
    this.variables.add(name);
    return name;
  }

  label(): string {
    return `$l${this.count++}`;
  }

  /** Prints the values of `s` by `work`. */
  within<V>(s: Statement, work: () => V): V {
    const { current } = this;
    this.current = s;
    const result = work();
    this.current = current;
    return result;
  }
}
