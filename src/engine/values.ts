// Stored values: short ones stand in the rows that hold them, the rest are blobs, kept by content and counted.
import { Deferred } from "./api.ts";
import { CHECKSUM_SIZE } from "./bytes.ts";
import { addressesIn, addressesInToken, type Blobs, type Codec, Decoder, Encoder } from "./codec.ts";
import { type Database, Inserter } from "./database.ts";
import {
  type Address,
  addressOfBytes,
  addressOfText,
  type Fingerprint,
  fingerprintOfBytes,
  fingerprintOfText,
} from "./hash.ts";
import type { State } from "./state.ts";

/** A short encoded value, one character per byte. Two values are equal exactly when their tokens are. */
export type Token = string;

const LONGEST_TOKEN = 64;

/** Stands for a value that has not been decoded yet. */
export const UNLOADED: unique symbol = Symbol("unloaded");

/** A value and its token. */
export class Box {
  private memo: Fingerprint = -1;

  constructor(
    readonly token: Token,
    public value: unknown = UNLOADED,
  ) {}

  get fingerprint(): Fingerprint {
    return this.memo >= 0 ? this.memo : (this.memo = fingerprintOfText(this.token));
  }
}

class Blob {
  value: unknown = UNLOADED;
  /** Kept while the store may lack it. */
  bytes: Buffer | undefined = undefined;
  /** The codec's class, on an instance whose address was known without encoding it. */
  unwrittenClass = -1;
  stored = false;
  /** The change in the number of its holders since the last flush. */
  gained = 0;
  listed = false;

  constructor(readonly address: Address) {}
}

const keyBytes = Buffer.alloc(8);

function rowKey(address: Address): bigint {
  for (let i = 0; i < 8; i++) keyBytes[i] = address.charCodeAt(i);
  // Flipping the sign makes keys sort as their addresses do.
  keyBytes[0] ^= 128;
  return keyBytes.readBigInt64BE();
}

export class Values implements Blobs {
  private readonly byAddress = new Map<Address, Blob>();
  private readonly byObject = new Map<object, Address>();
  private changed: Blob[] = [];
  /** One per level of blobs within blobs. */
  private readonly encoders: Encoder[] = [];
  private depth = 0;

  constructor(
    private readonly db: Database,
    private readonly state: State,
    private readonly codec: Codec,
  ) {}

  /** How many objects are held in memory. */
  get size(): number {
    return this.byAddress.size + this.byObject.size;
  }

  /** The result is valid until the next call. `index` is given to write out an instance that is shared. */
  private encode(value: unknown, index = -1): Encoder {
    const out = (this.encoders[this.depth] ??= new Encoder(this.codec, this));
    out.start();
    this.depth++;
    try {
      if (index < 0) out.value(value);
      else out.instance(value as object, index);
    } finally {
      this.depth--;
    }
    out.finish();
    return out;
  }

  private blobAt(address: Address): Blob {
    let blob = this.byAddress.get(address);
    if (!blob) this.byAddress.set(address, (blob = new Blob(address)));
    return blob;
  }

  private keep(out: Encoder, value: unknown): Address {
    const blob = this.blobAt(addressOfBytes(out.bytes, out.size));
    if (blob.value === UNLOADED) blob.value = value;
    if (!blob.stored) blob.bytes ??= out.takeSealed();
    return blob.address;
  }

  box(value: unknown): Box {
    const out = this.encode(value);
    if (out.size > LONGEST_TOKEN) {
      const address = this.keep(out, value);
      out.start();
      out.blob(address);
      out.finish();
    }
    return new Box(out.bytes.toString("latin1", 0, out.size), value);
  }

  unbox(box: Box): unknown {
    if (box.value === UNLOADED) {
      box.value = new Decoder(Buffer.from(box.token, "latin1"), box.token.length, this.codec, this).value();
    }
    return box.value;
  }

  /** For a value that is compared but never stored. */
  fingerprint(value: unknown): Fingerprint {
    const out = this.encode(value);
    return fingerprintOfBytes(out.bytes, out.size);
  }

  addressOfInstance(value: object, index: number): Address {
    let address = this.byObject.get(value);
    if (address !== undefined) return address;
    const identity = this.codec[index].identity?.(value);
    if (identity === undefined) address = this.keep(this.encode(value, index), value);
    else {
      const blob = this.blobAt(addressOfText(identity));
      blob.value = value;
      blob.unwrittenClass = index;
      address = blob.address;
    }
    this.byObject.set(value, address);
    return address;
  }

  addressOfDeferred(deferred: Deferred<unknown>): Address {
    let address = this.byObject.get(deferred);
    if (address === undefined) {
      const value = deferred.get();
      this.byObject.set(deferred, (address = this.keep(this.encode(value), value)));
    }
    return address;
  }

  private read(blob: Blob): Buffer {
    const bytes = this.db.record("SELECT data FROM blobs WHERE hash = ?", rowKey(blob.address));
    blob.stored = true;
    return bytes ?? this.db.damaged("a value is missing");
  }

  load(address: Address): unknown {
    const blob = this.blobAt(address);
    if (blob.value !== UNLOADED) return blob.value;
    const bytes = blob.bytes ?? this.read(blob);
    const from = new Decoder(bytes, bytes.length - CHECKSUM_SIZE, this.codec, this);
    const isInstance = from.startsWithInstance();
    blob.value = from.value();
    if (isInstance) this.byObject.set(blob.value as object, address);
    return blob.value;
  }

  defer(address: Address): Deferred<unknown> {
    const deferred = Deferred.stored(() => this.load(address));
    this.byObject.set(deferred, address);
    return deferred;
  }

  private count(address: Address, by: number): void {
    const blob = this.blobAt(address);
    blob.gained += by;
    if (!blob.listed) this.changed.push(blob);
    blob.listed = true;
  }

  /** Notes that a row which held the tokens `before` now holds those `after`. */
  replace(before: readonly Token[], after: readonly Token[]): void {
    for (const token of before) for (const address of addressesInToken(token)) this.count(address, -1);
    for (const token of after) for (const address of addressesInToken(token)) this.count(address, 1);
  }

  private isStored(blob: Blob): boolean {
    if (blob.stored || this.state.isEmpty) return blob.stored;
    return (blob.stored = this.db.value("SELECT 1 FROM blobs WHERE hash = ?", rowKey(blob.address)) !== undefined);
  }

  /** Writes the blobs that gained their first holder, and deletes those that lost their last. */
  flush(): void {
    const added: Blob[] = [];
    // The list grows meanwhile, since a new blob holds others. One that is not stored can only have gained.
    for (const blob of this.changed) {
      if (blob.gained <= 0 || this.isStored(blob)) continue;
      if (!blob.bytes && blob.unwrittenClass < 0) this.db.damaged("a value is missing");
      const bytes = (blob.bytes ??= this.encode(blob.value, blob.unwrittenClass).takeSealed());
      for (const address of addressesIn(bytes, bytes.length - CHECKSUM_SIZE)) this.count(address, 1);
      added.push(blob);
    }
    const rows = new Inserter(this.db, "blobs", 3);
    for (const blob of added.sort((a, b) => (a.address < b.address ? -1 : 1))) {
      rows.add(rowKey(blob.address), blob.gained, blob.bytes);
      blob.stored = true;
      blob.bytes = undefined;
      blob.gained = 0;
    }
    rows.flush();
    while (this.changed.length > 0) this.applyCounts();
  }

  private applyCounts(): void {
    const unused: Blob[] = [];
    for (const blob of this.changed.splice(0)) {
      const { gained } = blob;
      blob.gained = 0;
      blob.listed = false;
      if (gained === 0) continue;
      const sql = "UPDATE blobs SET uses = uses + ? WHERE hash = ? RETURNING uses";
      const uses = this.db.value<number>(sql, gained, rowKey(blob.address)) ?? this.db.damaged("a value is missing");
      if (uses <= 0) unused.push(blob);
    }
    for (const blob of unused) {
      // Objects in memory may still refer to it, and be stored again.
      const bytes = (blob.bytes = this.read(blob));
      blob.stored = false;
      this.db.run("DELETE FROM blobs WHERE hash = ?", rowKey(blob.address));
      for (const address of addressesIn(bytes, bytes.length - CHECKSUM_SIZE)) this.count(address, -1);
    }
  }
}
