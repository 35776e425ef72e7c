// Stored values: short ones stand in the rows that hold them, the rest are blobs, kept by content and counted.
import { Deferred } from "../api.ts";
import { type Blob, BlobTable, inRowOrder, UNLOADED } from "./blob.ts";
import { CHECKSUM_SIZE } from "./bytes.ts";
import { type Blobs, blobsIn, type Codec } from "./codec.ts";
import { type Database, Inserter } from "../store/database.ts";
import { Decoder } from "./decoder.ts";
import { Encoder } from "./encoder.ts";
import { addressOfBytes, addressOfText, type Fingerprint, fingerprintOfBytes, fingerprintOfText } from "./hash.ts";
import { Presence } from "../store/presence.ts";
import type { State } from "../store/state.ts";
import { Shapes } from "./shapes.ts";
import { Shareable } from "./shareable.ts";

/** A short encoded value, one character per byte. Two values are equal exactly when their tokens are. */
export type Token = string;

const LONGEST_TOKEN = 64;
const BLOB_WEIGHT = 64;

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

export class Values implements Blobs {
  readonly table = new BlobTable();
  /** For shared instances that are not `Shareable`, such as a file's trees. */
  private readonly byObject = new WeakMap<object, Blob>();
  private readonly byText = new Map<string, Blob>();
  private readonly textEncoder: Encoder;
  readonly shapes = new Shapes((names) => this.keep(this.encode(names), names));
  private changed: Blob[] = [];
  /** One per level of blobs within blobs. */
  private readonly encoders: Encoder[] = [];
  private depth = 0;
  /** Roughly the bytes of the blobs that this process has made, and of those that it has read. Memory keeps them all. */
  readonly weight = { made: 0, read: 0 };

  constructor(
    private readonly db: Database,
    private readonly state: State,
    private readonly codec: Codec,
  ) {
    this.textEncoder = new Encoder(codec, this);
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
      out.release();
    }
    out.finish();
    return out;
  }

  /** The bytes are sealed with half of their address, which is their checksum. */
  private keep(out: Encoder, value: unknown): Blob {
    const address = addressOfBytes(out.bytes, out.size);
    const blob = this.table.at(address[0], address[1]);
    if (blob.value === UNLOADED) blob.value = value;
    if (!blob.stored && blob.bytes === undefined) {
      out.word(address[0]);
      this.weight.made += BLOB_WEIGHT + out.size;
      blob.bytes = out.take();
    }
    return blob;
  }

  box(value: unknown): Box {
    const out = this.encode(value);
    if (out.size > LONGEST_TOKEN) {
      const blob = this.keep(out, value);
      out.start();
      out.blob(blob);
      out.release();
      out.finish();
    }
    return new Box(out.toLatin1(), value);
  }

  unbox(box: Box): unknown {
    if (box.value === UNLOADED) {
      box.value = new Decoder(Buffer.from(box.token, "latin1"), box.token.length, this.codec, this).value();
    }
    return box.value;
  }

  /** Lets go of the decoded value. The next `unbox` decodes it again. */
  unload(box: Box): void {
    const { token, value } = box;
    for (const blob of blobsIn(token, token.length, this.table))
      if (blob.value === value && blob.unwrittenClass < 0) blob.value = UNLOADED;
    box.value = UNLOADED;
  }

  /** For a value that is compared but never stored. */
  fingerprint(value: unknown): Fingerprint {
    const out = this.encode(value);
    return fingerprintOfBytes(out.bytes, out.size);
  }

  private knownBlob(value: object): Blob | undefined {
    if (!(value instanceof Shareable)) return this.byObject.get(value);
    const blob = Shareable.blobOf(value);
    return blob?.tableId === this.table.id ? blob : undefined;
  }

  private remember(value: object, blob: Blob): Blob {
    if (value instanceof Shareable) Shareable.remember(value, blob);
    else this.byObject.set(value, blob);
    return blob;
  }

  ofInstance(value: object, index: number): Blob {
    let blob = this.knownBlob(value);
    if (blob) return blob;
    const identity = this.codec[index].identity?.(value);
    if (identity === undefined)
      blob = this.keep(this.encode(value, index), this.codec[index].isPassing ? UNLOADED : value);
    else {
      const address = addressOfText(identity);
      blob = this.table.at(address[0], address[1]);
      blob.value = value;
      blob.unwrittenClass = index;
    }
    return this.remember(value, blob);
  }

  ofDeferred(deferred: Deferred<unknown>): Blob {
    const known = this.knownBlob(deferred);
    if (known) return known;
    const value = deferred.get();
    // A shared instance has a blob already, and one around it would only be another row to load.
    const index =
      value instanceof Shareable
        ? this.codec.findIndex(({ prototype }) => prototype === Object.getPrototypeOf(value))
        : -1;
    const isShared = index >= 0 && this.codec[index].isShared?.(value as object);
    return this.remember(
      deferred,
      isShared ? this.ofInstance(value as object, index) : this.keep(this.encode(value), value),
    );
  }

  ofText(text: string): Blob {
    let blob = this.byText.get(text);
    if (!blob) {
      const out = this.textEncoder;
      out.start();
      out.literal(text);
      out.finish();
      this.byText.set(text, (blob = this.keep(out, text)));
    }
    return blob;
  }

  private read(blob: Blob): Buffer {
    const [sql, { rowKey }, { foundation }] = ["SELECT data FROM blobs WHERE hash = ?", blob, this.state];
    const beneath = foundation?.mayHold("blobs", blob.high) ? foundation.db.record(sql, rowKey) : undefined;
    const bytes = beneath ?? this.db.record(sql, rowKey);
    blob.stored = true;
    blob.isInherited = beneath !== undefined;
    this.weight.read += BLOB_WEIGHT + (bytes?.length ?? 0);
    return bytes ?? this.db.damaged("a value is missing");
  }

  load(blob: Blob): unknown {
    if (blob.value !== UNLOADED) return blob.value;
    const bytes = blob.bytes ?? this.read(blob);
    const from = new Decoder(bytes, bytes.length - CHECKSUM_SIZE, this.codec, this);
    const [codec, value] = [from.leadingClass(), from.value()];
    if (codec) this.remember(value as object, blob);
    if (!codec?.isPassing) blob.value = value;
    return value;
  }

  defer(blob: Blob): Deferred<unknown> {
    const deferred = Deferred.stored(() => this.load(blob));
    this.remember(deferred, blob);
    return deferred;
  }

  /** Changes the counts of the blobs that an encoded value refers to. */
  private count(bytes: Token | Buffer, end: number, by: number): void {
    for (const blob of blobsIn(bytes, end, this.table)) {
      blob.gained += by;
      if (!blob.listed) this.changed.push(blob);
      blob.listed = true;
    }
  }

  /** Notes that a row which held the tokens `before` now holds those `after`. */
  replace(before: readonly Token[], after: readonly Token[]): void {
    for (const token of before) this.count(token, token.length, -1);
    for (const token of after) this.count(token, token.length, 1);
  }

  /** Whether the store's own file has the blobs that a token refers to. */
  hasStored(token: Token): boolean {
    const isThere = ({ rowKey }: Blob): boolean =>
      this.db.value("SELECT 1 FROM blobs WHERE hash = ?", rowKey) !== undefined;
    return blobsIn(token, token.length, this.table).every(isThere);
  }

  private isInherited(blob: Blob): boolean {
    const { foundation } = this.state;
    return (blob.isInherited ??=
      foundation?.mayHold("blobs", blob.high) === true &&
      foundation.db.value("SELECT 1 FROM blobs WHERE hash = ?", blob.rowKey) !== undefined);
  }

  private isStored(blob: Blob, presence: Presence): boolean {
    if (this.isInherited(blob)) return true;
    if (blob.stored || !presence.mayHold(blob.high)) return blob.stored;
    blob.stored = this.db.value("SELECT 1 FROM blobs WHERE hash = ?", blob.rowKey) !== undefined;
    if (!blob.stored) presence.missed();
    return blob.stored;
  }

  private bytesOf(blob: Blob): Buffer {
    if (blob.bytes !== undefined) return blob.bytes;
    if (blob.unwrittenClass < 0) this.db.damaged("a value is missing");
    return (blob.bytes = this.encode(blob.value, blob.unwrittenClass).takeSealed());
  }

  /** Writes the blobs that gained their first holder, and deletes those that lost their last. */
  flush(): void {
    const presence = new Presence(this.db, this.state, "SELECT hash >> 32 FROM blobs");
    const added: Blob[] = [];
    // The list grows meanwhile, since a new blob holds others. One that is not stored can only have gained.
    for (const blob of this.changed) {
      if (blob.gained <= 0 || this.isStored(blob, presence)) continue;
      const bytes = this.bytesOf(blob);
      this.count(bytes, bytes.length - CHECKSUM_SIZE, 1);
      added.push(blob);
    }
    const rows = new Inserter(this.db, "blobs", 3);
    for (const blob of inRowOrder(added)) {
      rows.add(blob.rowKey, blob.gained, this.bytesOf(blob));
      blob.stored = true;
      blob.bytes = undefined;
      blob.gained = 0;
    }
    rows.flush();
    this.applyCounts();
  }

  /** Losses come first. A value that replaces another holds mostly the same blobs, whose rows then need no writing. */
  private applyCounts(): void {
    const gainers: Blob[] = [];
    while (this.changed.length > 0) {
      const losers: Blob[] = [];
      for (const blob of this.changed.splice(0)) {
        blob.listed = false;
        if (blob.gained !== 0 && this.isInherited(blob)) blob.gained = 0;
        (blob.gained < 0 ? losers : gainers).push(blob);
      }
      for (const blob of losers.filter((each) => this.addUses(each) <= 0)) this.remove(blob);
    }
    for (const blob of gainers) if (blob.gained > 0) this.addUses(blob);
  }

  /** Gives the new count. */
  private addUses(blob: Blob): number {
    const { gained } = blob;
    blob.gained = 0;
    const sql = "UPDATE blobs SET uses = uses + ? WHERE hash = ? RETURNING uses";
    return this.db.value<number>(sql, gained, blob.rowKey) ?? this.db.damaged("a value is missing");
  }

  private remove(blob: Blob): void {
    // Objects in memory may still refer to it, and be stored again.
    const bytes = (blob.bytes = this.read(blob));
    blob.stored = false;
    this.db.run("DELETE FROM blobs WHERE hash = ?", blob.rowKey);
    this.count(bytes, bytes.length - CHECKSUM_SIZE, -1);
  }
}
