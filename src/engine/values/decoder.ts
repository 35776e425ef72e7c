// Reads values in the form that codec.ts describes.
import { exactList } from "./exact-list.ts";
import { ADDRESS_SIZE, type Blob } from "./blob.ts";
import { ByteReader } from "./bytes.ts";
import { type Blobs, type ClassCodec, type Codec, LONGEST_REPEATED, MANY_ADDRESSES, Tag } from "./codec.ts";

export class Decoder extends ByteReader {
  private readonly strings: string[] = [];
  private readonly instances: object[] = [];
  private readonly addressesAt: number;

  constructor(
    bytes: Buffer,
    end: number,
    private readonly codec: Codec,
    private readonly blobs: Blobs,
  ) {
    super(bytes);
    const many = bytes[end - 1] === MANY_ADDRESSES;
    this.addressesAt = many
      ? end - 5 - bytes.readInt32LE(end - 5) * ADDRESS_SIZE
      : end - 1 - bytes[end - 1] * ADDRESS_SIZE;
  }

  private blob(index = this.uint()): Blob {
    const at = this.addressesAt + index * ADDRESS_SIZE;
    return this.blobs.table.at(this.wordAt(at), this.wordAt(at + 4));
  }

  private wordAt(at: number): number {
    const { bytes } = this;
    return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  }

  /** The class of the value, if it is an instance. */
  leadingClass(): ClassCodec | undefined {
    const tag: Tag = this.bytes[0];
    return tag >= Tag.Instance ? this.codec[tag - Tag.Instance] : undefined;
  }

  text(): string {
    const index = this.uint();
    if (index & 1) return this.blobs.load(this.blob(index >> 1)) as string;
    if (index > 0) return this.strings[(index >> 1) - 1];
    const text = this.string();
    if (text.length <= LONGEST_REPEATED) this.strings.push(text);
    return text;
  }

  value(): unknown {
    const tag: Tag = this.byte();
    switch (tag) {
      case Tag.Blob:
        return this.blobs.load(this.blob());
      case Tag.Undefined:
        return undefined;
      case Tag.String:
        return this.text();
      case Tag.Repeat:
        return this.instances[this.uint()];
      case Tag.Array:
        return this.items();
      case Tag.Shaped:
        return this.record({}, this.blobs.load(this.blob()));
      case Tag.OfKind: {
        const shape = this.blobs.load(this.blob()) as readonly string[];
        return this.record({ kind: shape.at(-1) }, shape.slice(1, -1));
      }
      case Tag.Object:
        return this.record({}, this.items());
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
        return this.record(Object.create(null) as Record<string, unknown>, this.items());
      case Tag.Map:
        return this.map();
      case Tag.Set:
        return new Set(this.items());
      case Tag.Bytes:
        return new Uint8Array(this.block());
      case Tag.Deferred:
        return this.blobs.defer(this.blob());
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
    const items = exactList<unknown>();
    for (let left = this.uint(); left > 0; left--) items.push(this.value());
    return items;
  }

  private map(): Map<unknown, unknown> {
    const map = new Map<unknown, unknown>();
    for (let left = this.uint(); left > 0; left--) map.set(this.value(), this.value());
    return map;
  }

  private record(into: Record<string, unknown>, keys: unknown): object {
    for (const key of keys as readonly string[]) {
      const value = this.value();
      if (key !== "__proto__") into[key] = value;
      else Object.defineProperty(into, key, { value, enumerable: true, writable: true, configurable: true });
    }
    return into;
  }
}
