// Writes values in the form that codec.ts describes.
import { Deferred } from "../api.ts";
import type { Blob } from "./blob.ts";
import { ByteWriter } from "./bytes.ts";
import { type Blobs, type Codec, LONGEST_REPEATED, MANY_ADDRESSES, Tag } from "./codec.ts";

const SMALL = 2 ** 48;
const SMALL_BIG = BigInt(SMALL);
/** Most values hold so few strings that a search beats a map. */
const FEW = 8;

/** Absolute paths, and the names that are made from them, are long and recur in many values. */
const isPathLike = (text: string): boolean => text.length > 12 && text.length <= LONGEST_REPEATED && text[0] === "/";

function kindOf(record: object): string | undefined {
  for (const key in record) {
    const first = key === "kind" && (record as Record<string, unknown>)[key];
    return typeof first === "string" ? first : undefined;
  }
  return undefined;
}

interface Written {
  readonly value: object;
  readonly index: number;
  readonly next: Written | undefined;
}

/** The sign of a NaN without a payload varies with the way that V8 computed it. */
const isProcessorsNan = (nan: number): boolean =>
  BigInt.asUintN(51, new BigUint64Array(Float64Array.of(nan).buffer)[0]) === 0n;

export class Encoder extends ByteWriter {
  private strings: string[] = [];
  private laterStrings: Map<string, number> | undefined = undefined;
  private references: Blob[] = [];
  private readonly displaced: number[] = [];
  private instances: Map<string, Written> | undefined = undefined;
  private instanceCount = 0;

  constructor(
    private readonly codec: Codec,
    private readonly blobs: Blobs,
  ) {
    super();
  }

  start(): void {
    this.size = this.instanceCount = 0;
    if (this.strings.length > 0) this.strings = [];
    if (this.references.length > 0) this.references = [];
    this.laterStrings = this.instances = undefined;
  }

  finish(): void {
    const count = this.references.length;
    for (const blob of this.references) {
      this.word(blob.high);
      this.word(blob.low);
    }
    if (count >= MANY_ADDRESSES) this.word(count);
    this.byte(Math.min(count, MANY_ADDRESSES));
  }

  /** A string that is written out only the first time, or if it is a path, once in the whole store. */
  text(text: string): void {
    if (isPathLike(text)) this.uint(2 * this.positionOf(this.blobs.ofText(text)) + 1);
    else this.ownText(text);
  }

  /** Does what `value` would, but writes the string out only once in the whole store. */
  sharedText(text: string): void {
    this.blob(this.blobs.ofText(text));
  }

  private ownText(text: string): void {
    const index = text.length <= LONGEST_REPEATED ? this.noteString(text) : -1;
    this.uint(2 * (index + 1));
    if (index < 0) this.string(text);
  }

  /** Writes out a string, path or not, as a value. */
  literal(text: string): void {
    this.byte(Tag.String);
    this.ownText(text);
  }

  /** Gives its index, or -1 the first time. */
  private noteString(text: string): number {
    const { strings } = this;
    const known = this.laterStrings?.get(text) ?? strings.indexOf(text);
    if (known >= 0) return known;
    if (strings.length < FEW) strings.push(text);
    else (this.laterStrings ??= new Map<string, number>()).set(text, FEW + this.laterStrings.size);
    return -1;
  }

  value(value: unknown): void {
    // A `switch` on `typeof` would make the name of the type, and compare texts.
    if (typeof value === "object") return value === null ? this.byte(Tag.Null) : this.object(value);
    if (value === undefined) return this.byte(Tag.Undefined);
    if (typeof value === "string") {
      this.byte(Tag.String);
      return this.text(value);
    }
    if (typeof value === "number") return this.number(value);
    if (typeof value === "boolean") return this.byte(value ? Tag.True : Tag.False);
    if (typeof value === "bigint") return this.bigint(value);
    throw new TypeError(`a ${typeof value} cannot be stored`);
  }

  private number(value: number): void {
    if (Number.isInteger(value) && Math.abs(value) < SMALL && !Object.is(value, -0)) {
      this.byte(Tag.Integer);
      this.int(value);
    } else {
      this.byte(Tag.Float);
      this.float(Number.isNaN(value) && isProcessorsNan(value) ? NaN : value);
    }
  }

  private bigint(value: bigint): void {
    if (value < SMALL_BIG && value > -SMALL_BIG) {
      this.byte(Tag.SmallBigInt);
      this.int(Number(value));
    } else {
      this.byte(Tag.BigInt);
      this.string(value.toString());
    }
  }

  private object(value: object): void {
    if (Array.isArray(value)) return this.items(Tag.Array, value);
    const prototype: unknown = Object.getPrototypeOf(value);
    if (prototype === Object.prototype) return this.record(Tag.Object, value);
    for (let index = 0; index < this.codec.length; index++) {
      if (this.codec[index].prototype === prototype) return this.classInstance(value, index);
    }
    if (value instanceof Deferred) return this.reference(Tag.Deferred, this.blobs.ofDeferred(value));
    if (value instanceof Map) return this.map(value);
    if (value instanceof Set) return this.items(Tag.Set, [...value]);
    if (prototype === null) return this.record(Tag.BareObject, value);
    if (prototype !== Uint8Array.prototype) throw new TypeError(`a ${value.constructor.name} cannot be stored`);
    this.byte(Tag.Bytes);
    this.block(value as Uint8Array);
  }

  private items(tag: Tag, items: readonly unknown[]): void {
    this.byte(tag);
    this.uint(items.length);
    for (let i = 0; i < items.length; i++) this.value(items[i]);
  }

  private map(map: ReadonlyMap<unknown, unknown>): void {
    this.byte(Tag.Map);
    this.uint(map.size);
    for (const [key, value] of map) {
      // Loading a large map must not cost a row per key.
      if (typeof key === "string") this.literal(key);
      else this.value(key);
      this.value(value);
    }
  }

  // Properties keep their order: a program can see it, so it is content, and loading must not change it.
  private record(tag: Tag, record: object): void {
    const kind = kindOf(record);
    const shape = tag === Tag.Object ? this.blobs.shapes.of(record, kind) : undefined;
    if (shape) this.reference(kind === undefined ? Tag.Shaped : Tag.OfKind, shape);
    else this.items(tag, Object.keys(record));
    let isInShape = shape !== undefined && kind !== undefined;
    for (const key in record) {
      if (!isInShape) this.value((record as Record<string, unknown>)[key]);
      isInShape = false;
    }
  }

  /** Does what `value` would, for one that is known to be of the codec's class `index`. */
  classInstance(value: object, index: number): void {
    const of = this.codec[index];
    if (of.isShared?.(value)) return this.blob(this.blobs.ofInstance(value, index));
    if (!of.nickname) return this.instance(value, index);
    const nickname = of.nickname(value);
    for (let twin = this.instances?.get(nickname); twin; twin = twin.next) {
      if (twin.value !== value && !this.haveSameContent(twin.value, value, index)) continue;
      this.byte(Tag.Repeat);
      return this.uint(twin.index);
    }
    this.instance(value, index);
    this.instances ??= new Map<string, Written>();
    this.instances.set(nickname, { value, index: this.instanceCount++, next: this.instances.get(nickname) });
  }

  private haveSameContent(a: object, b: object, index: number): boolean {
    if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
    return this.blobs.ofInstance(a, index) === this.blobs.ofInstance(b, index);
  }

  /** Writes out an instance of the codec's class `index`, shared or not. */
  instance(value: object, index: number): void {
    this.byte(Tag.Instance + index);
    this.codec[index].write(value, this);
  }

  /** Stands for the value of a blob. */
  blob(blob: Blob): void {
    this.reference(Tag.Blob, blob);
  }

  private reference(tag: Tag, blob: Blob): void {
    this.byte(tag);
    this.uint(this.positionOf(blob));
  }

  private positionOf(blob: Blob): number {
    const { references } = this;
    if (blob.position >= references.length || references[blob.position] !== blob) {
      this.displaced.push(blob.position);
      blob.position = references.push(blob) - 1;
    }
    return blob.position;
  }

  /** Gives the blobs back the positions that they have in the value around this one. */
  release(): void {
    for (let i = this.displaced.length - 1; i >= 0; i--) this.references[i].position = this.displaced.pop() ?? 0;
  }
}
