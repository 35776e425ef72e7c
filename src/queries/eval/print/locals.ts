// Where the locals of a lowered routine live: in JavaScript variables, or in a box if a scalar's address is taken.
import type { Local } from "../../../ir/lowered/routine.ts";
import type { Value } from "../../../ir/lowered/values.ts";

export class Locals {
  /** The scalars whose address the code has taken so far. */
  readonly addressed = new Set<number>();
  /** The id of the result, if there is one. */
  readonly result: readonly number[];
  /** How many branches, loops and labelled blocks lie around the code that is being printed. */
  depth = 0;
  /** The locals of open blocks that no code has named yet, with the depth of their block's code. */
  private readonly unnamed = new Map<number, number>();
  private readonly initialized = new Set<number>();

  constructor(
    private readonly all: readonly Local[],
    private readonly boxed: ReadonlySet<number>,
  ) {
    const id = all.findIndex(({ role }) => role === "result");
    this.result = id < 0 ? [] : [id];
  }

  name(id: number): string {
    return `v${id}`;
  }

  isBoxed(id: number): boolean {
    return this.boxed.has(id);
  }

  /** What a temporary holds is used up by the one statement that stores it elsewhere. */
  isTemporary(value: Value): boolean {
    return value.kind === "local" && this.all[value.id].name === "";
  }

  read(id: number): string {
    this.unnamed.delete(id);
    return this.boxed.has(id) ? `v${id}.value` : `v${id}`;
  }

  /** The value that the routine gives at this point. */
  returns(): string {
    return this.result.length > 0 ? this.read(this.result[0]) : "null";
  }

  /** Notes a store of a whole local. Gives whether that comes before all other uses, so that it replaces nothing. */
  initializes(id: number): boolean {
    const depth = this.unnamed.get(id);
    if (depth === undefined || (depth !== this.depth && this.all[id].name !== "")) return false;
    this.initialized.add(id);
    return true;
  }

  /** Prints the code of a block. Gives those of its locals that must be zero at its start, with their declarations. */
  within(ids: readonly number[], print: () => void): [id: number, local: Local][] {
    for (const id of ids) this.unnamed.set(id, this.depth);
    print();
    const needsZero = (id: number): boolean =>
      !this.unnamed.delete(id) && (this.boxed.has(id) || !this.initialized.has(id));
    return ids.filter(needsZero).map((id) => [id, this.all[id]]);
  }
}
