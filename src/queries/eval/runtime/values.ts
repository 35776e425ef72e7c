// How Nim's values are held at compile time. A scalar is a JavaScript primitive or an immutable object. An
// aggregate is a mutable object that is assigned in place, so it serves as its own address.
import { exactList } from "../../../engine/values/exact-list.ts";
import type { Node } from "../../../ir/node.ts";
import type { Sym } from "../../../ir/symbol.ts";
import type { Type } from "../../../ir/type.ts";
import type { Bits } from "./bits.ts";
import type { Struct } from "./structs.ts";
import { Str } from "./text.ts";

/** A number while it is a safe integer, and a bigint only beyond, so that `===` compares. */
export type Int = number | bigint;
export type Value = Int | boolean | null | Str | List | Bits | Struct | View | Pointer | Closure | Node;

export interface Aggregate {
  copy(): Aggregate;
  /** Takes over the content of `source`, which nothing else may use afterwards. */
  assign(source: Aggregate): void;
}

const copyOf = (item: Value): Value => (item as Aggregate).copy() as Value;

export abstract class List {
  constructor(
    public items: Value[],
    /** Whether the items are aggregates. An empty sequence learns it from its first item. */
    public nested: boolean,
  ) {}

  copyItems(): Value[] {
    return this.nested ? this.items.map(copyOf) : this.items.slice();
  }
}

export class Seq extends List {
  copy(): Seq {
    return new Seq(this.copyItems(), this.nested);
  }

  assign(source: Seq): void {
    this.items = source.items;
    this.nested = source.nested;
  }

  addNested(item: Value): void {
    this.nested = true;
    this.items.push(item);
  }

  resize(length: number, zero: Value): void {
    const { items } = this;
    const start = items.length;
    items.length = length;
    if (length > start) items.fill(zero, start);
  }

  resizeNested(length: number, zero: () => Value): void {
    const { items } = this;
    this.nested = true;
    if (length < items.length) items.length = length;
    while (items.length < length) items.push(zero());
  }
}

export class FixedArray extends List {
  copy(): FixedArray {
    return new FixedArray(this.copyItems(), this.nested);
  }

  assign({ items: source }: FixedArray): void {
    const { items } = this;
    if (this.nested) items.forEach((item, i) => (item as Aggregate).assign(source[i] as Aggregate));
    else for (let i = 0; i < items.length; i++) items[i] = source[i];
  }
}

/** An `openArray`. */
export type View = ItemView | TextView;

export class ItemView {
  constructor(
    readonly items: Value[],
    readonly start: number,
    readonly length: number,
  ) {}

  get(index: number): Value {
    return this.items[this.start + index];
  }

  set(index: number, value: Value): void {
    this.items[this.start + index] = value;
  }

  address(index: number): Pointer {
    return new ItemPointer(this.items, this.start + index);
  }

  slice(start: number, length: number): View {
    return new ItemView(this.items, this.start + start, length);
  }
}

export class TextView {
  constructor(
    readonly text: Str,
    readonly start: number,
    readonly length: number,
  ) {}

  get(index: number): Value {
    return this.text.get(this.start + index);
  }

  set(index: number, value: Value): void {
    this.text.set(this.start + index, value as number);
  }

  address(index: number): Pointer {
    return new CharPointer(this.text, this.start + index);
  }

  slice(start: number, length: number): View {
    return new TextView(this.text, this.start + start, length);
  }
}

export const viewOfList = ({ items }: List): View => new ItemView(items, 0, items.length);
export const viewOfText = (text: Str): View => new TextView(text, 0, text.length);

export function itemsOfView(view: View): Value[] {
  const items = exactList<Value>();
  for (let i = 0; i < view.length; i++) items.push(view.get(i));
  return items;
}

export function textOfView(view: View): string {
  if (view instanceof TextView) return view.text.toString().slice(view.start, view.start + view.length);
  return Buffer.from(itemsOfView(view) as number[]).toString("latin1");
}

export const asText = (bytes: Str | View): Str => (bytes instanceof Str ? bytes : new Str(textOfView(bytes)));

/** The address of a scalar. */
export type Pointer = Box | ItemPointer | FieldPointer | CharPointer;

/** A variable that outlives its frame or whose address is taken, or the target of a `ref` to a scalar. */
export class Box {
  constructor(public value: Value) {}

  get(): Value {
    return this.value;
  }

  set(value: Value): void {
    this.value = value;
  }
}

export class ItemPointer {
  constructor(
    readonly owner: Value[],
    readonly key: number,
  ) {}

  get(): Value {
    return this.owner[this.key];
  }

  set(value: Value): void {
    this.owner[this.key] = value;
  }
}

export class FieldPointer {
  constructor(
    readonly owner: Struct,
    readonly key: `f${number}`,
  ) {}

  get(): Value {
    return this.owner[this.key];
  }

  set(value: Value): void {
    this.owner[this.key] = value;
  }
}

export class CharPointer {
  constructor(
    readonly owner: Str,
    readonly key: number,
  ) {}

  get(): Value {
    return this.owner.get(this.key);
  }

  set(value: Value): void {
    this.owner.set(this.key, value as number);
  }
}

export const isInterior = (value: unknown): value is ItemPointer | FieldPointer | CharPointer =>
  value instanceof ItemPointer || value instanceof FieldPointer || value instanceof CharPointer;

export const samePointer = (a: Value, b: Value): boolean =>
  a === b || (isInterior(a) && isInterior(b) && a.owner === b.owner && a.key === b.key);

/** A routine as a value, with the environment that holds the variables which it captures. */
export class Closure {
  constructor(
    readonly sym: Sym,
    readonly environmentType?: Type,
    public environment: Value = null,
  ) {}
}

export function sameClosure(a: Closure | null, b: Closure | null): boolean {
  if (a === null || b === null) return a === b;
  return a.sym.key === b.sym.key && a.environment === b.environment;
}
