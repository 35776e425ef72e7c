// The binary form of values. Equal content gives equal bytes, however its objects are shared.
//
// An encoded value is its body, then the addresses of the blobs that it refers to, then their number. So the store
// finds what a value keeps alive without decoding it.
import { Deferred } from "./api.ts";
import { ByteReader, ByteWriter } from "./bytes.ts";
import { type Address, ADDRESS_SIZE } from "./hash.ts";

/** Teaches the engine one class. */
export interface ClassCodec<T extends object = object> {
  readonly prototype: T;
  write(value: T, out: Encoder): void;
  read(from: Decoder): T;
  /** Whether the instance is stored once, as a blob that every value which holds it refers to. */
  isShared?(value: T): boolean;
  /** On a shared instance: a text that determines its content, which saves hashing it. */
  identity?(value: T): string;
  /** On an instance that is not shared: a text that equal instances have in common. A value holds each only once. */
  nickname?(value: T): string;
}

export type Codec = readonly ClassCodec[];

/** Where the parts of a value that are stored apart go to, and come from. */
export interface Blobs {
  addressOfInstance(value: object, index: number): Address;
  addressOfDeferred(value: Deferred<unknown>): Address;
  load(address: Address): unknown;
  defer(address: Address): Deferred<unknown>;
}

enum Tag {
  Undefined,
  Null,
  False,
  True,
  Integer,
  Float,
  SmallBigInt,
  BigInt,
  String,
  Array,
  Object,
  BareObject,
  Map,
  Set,
  Bytes,
  Blob,
  Deferred,
  Repeat,
  /** And above: an instance of the class with that offset in the codec. */
  Instance,
}

/** Longer strings are seldom repeated, and not worth looking up. */
const LONGEST_REPEATED = 400;
const MANY_ADDRESSES = 255;
const SMALL = 2 ** 48;
const SMALL_BIG = BigInt(SMALL);

interface Written {
  readonly value: object;
  readonly index: number;
  readonly next: Written | undefined;
}

export class Encoder extends ByteWriter {
  private strings = new Map<string, number>();
  private addresses = new Map<Address, number>();
  private instances = new Map<string, Written>();
  private instanceCount = 0;

  constructor(
    private readonly codec: Codec,
    private readonly blobs: Blobs,
  ) {
    super();
  }

  start(): void {
    this.size = this.instanceCount = 0;
    if (this.strings.size > 0) this.strings = new Map();
    if (this.addresses.size > 0) this.addresses = new Map();
    if (this.instances.size > 0) this.instances = new Map();
  }

  finish(): void {
    const count = this.addresses.size;
    if (count > 0) for (const address of this.addresses.keys()) this.latin1(address);
    if (count >= MANY_ADDRESSES) for (let shift = 24; shift >= 0; shift -= 8) this.byte((count >>> shift) & 255);
    this.byte(Math.min(count, MANY_ADDRESSES));
  }

  /** A string that is written out only the first time. */
  text(text: string): void {
    if (text.length <= LONGEST_REPEATED) {
      const index = this.strings.get(text);
      if (index !== undefined) return this.uint(index + 1);
      this.strings.set(text, this.strings.size);
    }
    this.byte(0);
    this.string(text);
  }

  value(value: unknown): void {
    switch (typeof value) {
      case "object":
        return value === null ? this.byte(Tag.Null) : this.object(value);
      case "string":
        this.byte(Tag.String);
        return this.text(value);
      case "undefined":
        return this.byte(Tag.Undefined);
      case "boolean":
        return this.byte(value ? Tag.True : Tag.False);
      case "number":
        return this.number(value);
      case "bigint":
        return this.bigint(value);
      default:
        throw new TypeError(`a ${typeof value} cannot be stored`);
    }
  }

  private number(value: number): void {
    if (Number.isInteger(value) && Math.abs(value) < SMALL && !Object.is(value, -0)) {
      this.byte(Tag.Integer);
      this.int(value);
    } else {
      this.byte(Tag.Float);
      this.float(Number.isNaN(value) ? NaN : value);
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
    if (value instanceof Deferred) return this.reference(Tag.Deferred, this.blobs.addressOfDeferred(value));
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
      this.value(key);
      this.value(value);
    }
  }

  // Properties keep their order: a program can see it, so it is content, and loading must not change it.
  private record(tag: Tag, record: object): void {
    const keys = Object.keys(record);
    this.byte(tag);
    this.uint(keys.length);
    for (const key of keys) {
      this.text(key);
      this.value((record as Record<string, unknown>)[key]);
    }
  }

  private classInstance(value: object, index: number): void {
    const of = this.codec[index];
    if (of.isShared?.(value)) return this.blob(this.blobs.addressOfInstance(value, index));
    if (!of.nickname) return this.instance(value, index);
    const nickname = of.nickname(value);
    for (let twin = this.instances.get(nickname); twin; twin = twin.next) {
      if (twin.value !== value && !this.haveSameContent(twin.value, value, index)) continue;
      this.byte(Tag.Repeat);
      return this.uint(twin.index);
    }
    this.instance(value, index);
    this.instances.set(nickname, { value, index: this.instanceCount++, next: this.instances.get(nickname) });
  }

  private haveSameContent(a: object, b: object, index: number): boolean {
    if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
    return this.blobs.addressOfInstance(a, index) === this.blobs.addressOfInstance(b, index);
  }

  /** Writes out an instance of the codec's class `index`, shared or not. */
  instance(value: object, index: number): void {
    this.byte(Tag.Instance + index);
    this.codec[index].write(value, this);
  }

  /** Stands for the value that is stored at `address`. */
  blob(address: Address): void {
    this.reference(Tag.Blob, address);
  }

  private reference(tag: Tag, address: Address): void {
    let index = this.addresses.get(address);
    if (index === undefined) this.addresses.set(address, (index = this.addresses.size));
    this.byte(tag);
    this.uint(index);
  }
}

/** The addresses in an encoded value that ends at `end`. */
export function addressesIn(bytes: Buffer, end: number): Address[] {
  const many = bytes[end - 1] === MANY_ADDRESSES;
  const count = many ? bytes.readUInt32BE(end - 5) : bytes[end - 1];
  const last = end - (many ? 5 : 1);
  const addresses: Address[] = [];
  for (let at = last - count * ADDRESS_SIZE; at < last; at += ADDRESS_SIZE) {
    // prettier-ignore
    addresses.push(String.fromCharCode(
      bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3], bytes[at + 4], bytes[at + 5], bytes[at + 6], bytes[at + 7],
    ));
  }
  return addresses;
}

/** The same for a short value, given as one character per byte. */
export function addressesInToken(token: string): Address[] {
  const last = token.length - 1;
  const addresses: Address[] = [];
  for (let at = last - token.charCodeAt(last) * ADDRESS_SIZE; at < last; at += ADDRESS_SIZE) {
    addresses.push(token.slice(at, at + ADDRESS_SIZE));
  }
  return addresses;
}

export class Decoder extends ByteReader {
  private readonly strings: string[] = [];
  private readonly instances: object[] = [];
  private readonly addresses: readonly Address[];

  constructor(
    bytes: Buffer,
    end: number,
    private readonly codec: Codec,
    private readonly blobs: Blobs,
  ) {
    super(bytes);
    this.addresses = addressesIn(bytes, end);
  }

  startsWithInstance(): boolean {
    const tag: Tag = this.bytes[0];
    return tag >= Tag.Instance;
  }

  text(): string {
    const index = this.uint();
    if (index > 0) return this.strings[index - 1];
    const text = this.string();
    if (text.length <= LONGEST_REPEATED) this.strings.push(text);
    return text;
  }

  value(): unknown {
    const tag: Tag = this.byte();
    switch (tag) {
      case Tag.Blob:
        return this.blobs.load(this.addresses[this.uint()]);
      case Tag.Undefined:
        return undefined;
      case Tag.String:
        return this.text();
      case Tag.Repeat:
        return this.instances[this.uint()];
      case Tag.Array:
        return this.items();
      case Tag.Object:
        return this.record({});
      case Tag.Integer:
        return this.int();
      case Tag.SmallBigInt:
        return BigInt(this.int());
      case Tag.False:
      case Tag.True:
        return tag === Tag.True;
      case Tag.Null:
        return null;
      case Tag.Float:
        return this.float();
      case Tag.BigInt:
        return BigInt(this.string());
      case Tag.BareObject:
        return this.record(Object.create(null) as Record<string, unknown>);
      case Tag.Map:
        return this.map();
      case Tag.Set:
        return new Set(this.items());
      case Tag.Bytes:
        return new Uint8Array(this.block());
      case Tag.Deferred:
        return this.blobs.defer(this.addresses[this.uint()]);
      default:
        return this.instance(this.codec[tag - Tag.Instance]);
    }
  }

  private instance(of: ClassCodec): object {
    const value = of.read(this);
    if (of.nickname) this.instances.push(value);
    return value;
  }

  private items(): unknown[] {
    const items: unknown[] = [];
    for (let left = this.uint(); left > 0; left--) items.push(this.value());
    return items;
  }

  private map(): Map<unknown, unknown> {
    const map = new Map<unknown, unknown>();
    for (let left = this.uint(); left > 0; left--) map.set(this.value(), this.value());
    return map;
  }

  private record(into: Record<string, unknown>): object {
    for (let left = this.uint(); left > 0; left--) {
      const key = this.text();
      const value = this.value();
      if (key !== "__proto__") into[key] = value;
      else Object.defineProperty(into, key, { value, enumerable: true, writable: true, configurable: true });
    }
    return into;
  }
}
