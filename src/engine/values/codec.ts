// The binary form of values. Equal content gives equal bytes, however its objects are shared.
//
// An encoded value is its body, then the addresses of the blobs that it refers to, then their number. So the store
// finds what a value keeps alive without decoding it.
import type { Deferred } from "../api.ts";
import { ADDRESS_SIZE, type Blob, type BlobTable } from "./blob.ts";
import type { Decoder } from "./decoder.ts";
import type { Encoder } from "./encoder.ts";
import type { Shapes } from "./shapes.ts";

/** Teaches the engine one class. */
export interface ClassCodec<T extends object = object> {
  readonly prototype: T;
  write(value: T, out: Encoder): void;
  read(from: Decoder): T;
  /** Whether the instance is stored once, as a blob that every value which holds it refers to. */
  isShared?(value: T): boolean;
  /** Its shared instances are large and seldom needed twice, so memory keeps only their encoding. */
  readonly isPassing?: boolean;
  /** On a shared instance: a text that determines its content, which saves hashing it. */
  identity?(value: T): string;
  /** On an instance that is not shared: a text that equal instances have in common. A value holds each only once. */
  nickname?(value: T): string;
}

export type Codec = readonly ClassCodec[];

/** Where the parts of a value that are stored apart go to, and come from. */
export interface Blobs {
  readonly table: BlobTable;
  readonly shapes: Shapes;
  ofInstance(value: object, index: number): Blob;
  ofDeferred(value: Deferred<unknown>): Blob;
  ofText(text: string): Blob;
  load(blob: Blob): unknown;
  defer(blob: Blob): Deferred<unknown>;
}

export enum Tag {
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
  /** An object whose property names are a blob. */
  Shaped,
  /** The same, and the blob holds the value of its first property too. */
  OfKind,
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
export const LONGEST_REPEATED = 400;
/** From this many addresses on, their number takes four more bytes. */
export const MANY_ADDRESSES = 255;

const byteAt = (bytes: string | Buffer, at: number): number =>
  typeof bytes === "string" ? bytes.charCodeAt(at) : bytes[at];

const wordAt = (bytes: string | Buffer, at: number): number =>
  typeof bytes === "string"
    ? bytes.charCodeAt(at) |
      (bytes.charCodeAt(at + 1) << 8) |
      (bytes.charCodeAt(at + 2) << 16) |
      (bytes.charCodeAt(at + 3) << 24)
    : bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);

/** The blobs that an encoded value refers to. As a string it has one character per byte. It ends at `end`. */
export function blobsIn(bytes: string | Buffer, end: number, table: BlobTable): Blob[] {
  const many = byteAt(bytes, end - 1) === MANY_ADDRESSES;
  const last = end - (many ? 5 : 1);
  const count = many ? wordAt(bytes, last) : byteAt(bytes, last);
  const blobs: Blob[] = [];
  for (let at = last - count * ADDRESS_SIZE; at < last; at += ADDRESS_SIZE) {
    blobs.push(table.at(wordAt(bytes, at), wordAt(bytes, at + 4)));
  }
  return blobs;
}
