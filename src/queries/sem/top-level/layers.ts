// Lets a query see the tables of the run that asks it. That run publishes their entries as facts, so the query depends
// only on those that it looks up.
import { type Context, topic } from "../../../engine/api.ts";
import type { Table } from "../run.ts";

/** By a layer and a key. */
const layerEntries = topic<unknown>("layerEntries");
/** By a layer. */
const layerKeys = topic<string>("layerKeys");

/** The names of the layers that make up a table, oldest first. */
export type Layers = readonly string[];

/** The entries of `layers`, and those that have been set since. */
export class LayeredTable<V, Stored = V> implements Table<V> {
  readonly own = new Map<string, V>();
  private readonly loaded = new Map<string, V | undefined>();

  constructor(
    private readonly cx: Context,
    readonly layers: Layers,
    private readonly load = (stored: Stored): V => stored as unknown as V,
  ) {}

  private inherited(key: string): V | undefined {
    if (this.loaded.has(key)) return this.loaded.get(key);
    let stored: unknown;
    for (let i = this.layers.length - 1; i >= 0; i--)
      stored ??= this.cx.latest(layerEntries, `${this.layers[i]} ${key}`);
    const value = stored === undefined ? undefined : this.load(stored as Stored);
    this.loaded.set(key, value);
    return value;
  }

  get(key: string): V | undefined {
    return this.own.get(key) ?? this.inherited(key);
  }

  has(key: string): boolean {
    return this.get(key) !== undefined;
  }

  set(key: string, value: V): void {
    this.own.set(key, value);
  }

  delete(key: string): void {
    this.own.delete(key);
  }

  keys(): Iterable<string> {
    return new Set([...this.layers.flatMap((layer) => this.cx.facts(layerKeys, layer)), ...this.own.keys()]);
  }

  values(): Iterable<V> {
    return [...this.keys()].map((key) => this.get(key)!);
  }

  *[Symbol.iterator](): Iterator<[string, V]> {
    for (const key of this.keys()) yield [key, this.get(key)!];
  }
}

/** The entries that this run has set itself. */
export const ownEntries = <V>(table: Table<V> | undefined): Iterable<[string, V]> =>
  table instanceof LayeredTable ? table.own : (table ?? []);

/** What a run has published of one of its tables. */
export class Layer {
  private readonly seen = new Map<string, unknown>();
  private isEmpty = true;

  constructor(private readonly name: string) {}

  /** Publishes the entries that have changed, but for those of which `store` makes nothing. */
  update<V>(cx: Context, table: Table<V>, store: (value: V) => unknown): Layers {
    for (const [key, value] of ownEntries(table)) {
      if (this.seen.get(key) === value) continue;
      const stored = store(value);
      if (stored !== undefined) {
        if (!this.seen.has(key)) cx.publish(layerKeys, this.name, key);
        cx.publish(layerEntries, `${this.name} ${key}`, stored);
        this.isEmpty = false;
      }
      this.seen.set(key, value);
    }
    return [...(table instanceof LayeredTable ? table.layers : []), ...(this.isEmpty ? [] : [this.name])];
  }
}
