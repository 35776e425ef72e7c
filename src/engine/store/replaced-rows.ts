// Which rows of a foundation's table have one in their place in the store above.
import type { Database } from "./database.ts";
import type { State } from "./state.ts";

export class ReplacedRows {
  private ids: Set<number> | undefined = undefined;

  constructor(
    private readonly db: Database,
    private readonly state: State,
    private readonly table: "steps" | "slots",
    private readonly firstOwn: number,
  ) {}

  /** The first call reads all their ids. */
  has(id: number): boolean {
    if (this.state.isEmpty) return false;
    this.ids ??= new Set(this.db.values<number>(`SELECT id FROM ${this.table} WHERE id < ?`, this.firstOwn));
    return this.ids.has(id);
  }

  /** False only if the store's own table lacks the id. It reads nothing. */
  mayBeOwn(id: number): boolean {
    return !this.state.isEmpty && (id >= this.firstOwn || this.ids?.has(id) !== false);
  }

  /** To be called when rows are added. */
  forget(): void {
    this.ids = undefined;
  }
}
