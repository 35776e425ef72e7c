// Keeps one object for each description, for as long as anything else holds that object.

const FEWEST_TO_RELEASE = 1000;

export class InternTable<T extends object> {
  private recent = new Map<string, T>();
  /** Weak references are slow, so a process that never calls `release` has none. */
  private readonly released = new Map<string, WeakRef<T>>();

  get(description: string): T | undefined {
    const known = this.recent.get(description);
    if (known || this.released.size === 0) return known;
    const survivor = this.released.get(description)?.deref();
    if (survivor) this.recent.set(description, survivor);
    return survivor;
  }

  set(description: string, object: T): void {
    this.recent.set(description, object);
  }

  /** Lets the garbage collector have the objects that only this table holds, once enough have been added to repay it. */
  release(): void {
    const { recent, released } = this;
    if (recent.size < FEWEST_TO_RELEASE + released.size / 4) return;
    for (const [description, reference] of released) if (!reference.deref()) released.delete(description);
    for (const [description, object] of recent) released.set(description, new WeakRef(object));
    this.recent = new Map();
  }
}
