// The state of one run of a generated program by the manual's rules.
import { Cell, type Data, Undefined } from "./memory.ts";

const MOST_STATEMENTS = 1500;
const DEEPEST_CALL = 12;
const LONGEST_TEXT = 160;

/** Thrown to leave statements. A `bypass` carries a jump of a loop's body past the closure iterator that feeds it. */
export type Jump =
  | { readonly jump: "break" | "continue"; readonly frame: Frame; readonly loop: object }
  | { readonly jump: "return"; readonly frame: Frame }
  | { readonly jump: "raise"; readonly message: string }
  | { readonly jump: "bypass"; readonly past: Frame; readonly inner: Jump };

export const isJump = (thrown: unknown): thrown is Jump => !(thrown instanceof Error);

interface Read {
  readonly cell: Cell;
  readonly hasChanged: () => boolean;
  /** The operand's value may still lie in the cell. */
  isBorrowed: boolean;
}

export class Machine {
  trace = "";
  /** Some operand changed what an earlier one had read. */
  dependsOnOrder = false;
  /** The statements that are running, outermost first. An error leaves them here. */
  readonly running: object[] = [];
  readonly reads: Read[] = [];
  private statements = 0;
  private depth = 0;

  note(text: string): void {
    this.trace += `${text} `;
  }

  read(cell: Cell): void {
    this.reads.push({ cell, hasChanged: cell.watch(), isBorrowed: true });
  }

  statement(statement: object, work: () => void): void {
    const [reads, running] = [this.reads.length, this.running.length];
    this.running.push(statement);
    if (this.statements++ > MOST_STATEMENTS) throw new Undefined();
    try {
      work();
    } catch (thrown) {
      if (isJump(thrown)) this.running.length = running;
      throw thrown;
    } finally {
      this.reads.length = reads;
    }
    this.running.length = running;
  }

  /** From left to right. */
  inOrder<V>(operands: readonly (() => V)[]): V[] {
    const start = this.reads.length;
    return operands.map((operand) => {
      const earlier = this.reads.slice(start).filter(({ hasChanged }) => !hasChanged());
      const value = operand();
      this.dependsOnOrder ||= earlier.some(({ hasChanged }) => hasChanged());
      return value;
    });
  }

  /** Gives the result of `work`, and the cells that it may still lie in. */
  borrowing<V>(work: () => V): [V, Cell[]] {
    const start = this.reads.length;
    const value = work();
    return [value, this.reads.slice(start).flatMap(({ cell, isBorrowed }) => (isBorrowed ? [cell] : []))];
  }

  /** For an operation whose result is new. */
  fresh(work: () => Data): Data {
    const start = this.reads.length;
    const value = work();
    for (const read of this.reads.slice(start)) read.isBorrowed = false;
    return bounded(value);
  }

  call<V>(lent: readonly Cell[], work: () => V): V {
    if (this.depth >= DEEPEST_CALL) throw new Undefined();
    this.depth++;
    try {
      return Cell.lending(lent, work);
    } finally {
      this.depth--;
    }
  }
}

export function bounded(value: Data): Data {
  if (typeof value === "string" ? value.length > LONGEST_TEXT : typeof value === "number" && Math.abs(value) > 1e6)
    throw new Undefined();
  return value;
}

/** The variables of one call. */
export class Frame {
  private readonly cells = new Map<string, Cell>();
  /** The messages of the exceptions that its handlers have caught, innermost last. */
  readonly handled: string[] = [];
  onYield: (value: Data) => void = () => undefined;

  constructor(
    readonly machine: Machine,
    /** Stands for the routine. */
    readonly owner: object,
    readonly outer?: Frame,
  ) {}

  bind(name: string, cell: Cell): void {
    this.cells.set(name, cell);
  }

  cell(name: string): Cell {
    return this.cells.get(name) ?? this.outer!.cell(name);
  }

  of(owner: object): Frame {
    return this.owner === owner ? this : this.outer!.of(owner);
  }
}
