// Growable buffers of varints, fingerprints and strings.
import { checksum, type Fingerprint } from "./hash.ts";

/** Up to this length a loop beats a call into Node's native code, and a text's header takes one byte. */
const SHORT_TEXT = 63;
const WIDE = /[\u0100-\uffff]/;
export const CHECKSUM_SIZE = 4;
/** V8 has so many kinds of string that finding the method on one, for each character, would cost more than calling it. */
const { charCodeAt } = String.prototype;

// Node gives a buffer of over half its pool an allocation of its own, which costs more than filling it.
Buffer.poolSize = 2 ** 17;

export class ByteWriter {
  bytes: Buffer = Buffer.allocUnsafe(1024);
  size = 0;

  private reserve(more: number): void {
    if (this.size + more <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.size + more));
    larger.set(this.bytes.subarray(0, this.size));
    this.bytes = larger;
  }

  byte(value: number): void {
    if (this.size === this.bytes.length) this.reserve(1);
    this.bytes[this.size++] = value;
  }

  /** Any safe integer that is not negative. */
  uint(value: number): void {
    if (value < 128) return this.byte(value);
    this.reserve(8);
    let rest = value;
    for (; rest > 0x7fffffff; rest = Math.floor(rest / 128)) this.bytes[this.size++] = (rest % 128) | 128;
    for (; rest >= 128; rest >>>= 7) this.bytes[this.size++] = (rest & 127) | 128;
    this.bytes[this.size++] = rest;
  }

  /** An integer of magnitude below 2^52. */
  int(value: number): void {
    this.uint(value < 0 ? -2 * value - 1 : 2 * value);
  }

  float(value: number): void {
    this.reserve(8);
    this.size = this.bytes.writeDoubleLE(value, this.size);
  }

  word(value: number): void {
    this.reserve(4);
    const { bytes, size } = this;
    bytes[size] = value;
    bytes[size + 1] = value >>> 8;
    bytes[size + 2] = value >>> 16;
    bytes[size + 3] = value >>> 24;
    this.size = size + 4;
  }

  fingerprint(value: Fingerprint): void {
    const top = Math.floor(value / 2 ** 32);
    this.word(value | 0);
    this.byte(top & 255);
    this.byte(top >>> 8);
  }

  /** Writes nothing, and answers false, if a character takes more than a byte. */
  private shortText(text: string, length: number): boolean {
    this.reserve(length + 1);
    const { bytes, size } = this;
    let bits = 0;
    for (let i = 0; i < length; i++) bits |= bytes[size + 1 + i] = charCodeAt.call(text, i);
    if (bits > 255) return false;
    bytes[size] = 2 * length;
    this.size = size + 1 + length;
    return true;
  }

  string(text: string): void {
    const { length } = text;
    if (length <= SHORT_TEXT && this.shortText(text, length)) return;
    const isWide = WIDE.test(text);
    this.uint(2 * length + (isWide ? 1 : 0));
    this.reserve((isWide ? 2 : 1) * length);
    this.size += this.bytes.write(text, this.size, isWide ? "utf16le" : "latin1");
  }

  block(block: Uint8Array): void {
    this.uint(block.length);
    this.reserve(block.length);
    this.bytes.set(block, this.size);
    this.size += block.length;
  }

  /** Integers in ascending order. */
  ascending(values: ArrayLike<number>): void {
    this.uint(values.length);
    for (let i = 0, previous = 0; i < values.length; previous = values[i++]) this.uint(values[i] - previous);
  }

  toLatin1(): string {
    return this.bytes.toString("latin1", 0, this.size);
  }

  /** Returns a copy of the content, and starts again. */
  take(): Buffer {
    const copy = Buffer.allocUnsafe(this.size);
    const { bytes, size } = this;
    if (size > SHORT_TEXT) bytes.copy(copy, 0, 0, size);
    else for (let i = 0; i < size; i++) copy[i] = bytes[i];
    this.size = 0;
    return copy;
  }

  /** The same, with a checksum at the end. */
  takeSealed(): Buffer {
    this.word(checksum(this.bytes, this.size));
    return this.take();
  }
}

export function isSealed(bytes: Buffer): boolean {
  const end = bytes.length - CHECKSUM_SIZE;
  return end >= 0 && bytes.readInt32LE(end) === checksum(bytes, end);
}

export class ByteReader {
  at = 0;

  constructor(readonly bytes: Buffer) {}

  byte(): number {
    return this.bytes[this.at++];
  }

  uint(): number {
    let byte = this.bytes[this.at++];
    if (byte < 128) return byte;
    let value = byte & 127;
    for (let scale = 128; byte >= 128; scale *= 128) {
      byte = this.bytes[this.at++];
      value += (byte & 127) * scale;
    }
    return value;
  }

  int(): number {
    const value = this.uint();
    return value % 2 ? -(value + 1) / 2 : value / 2;
  }

  float(): number {
    this.at += 8;
    return this.bytes.readDoubleLE(this.at - 8);
  }

  fingerprint(): Fingerprint {
    const { bytes, at } = this;
    this.at = at + 6;
    const low = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    return low + (bytes[at + 3] | (bytes[at + 4] << 8) | (bytes[at + 5] << 16)) * 2 ** 24;
  }

  string(): string {
    const header = this.uint();
    const start = this.at;
    const wide = header % 2 === 1;
    this.at += wide ? header - 1 : header / 2;
    return this.bytes.toString(wide ? "utf16le" : "latin1", start, this.at);
  }

  block(): Buffer {
    const length = this.uint();
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  ascending(): number[] {
    const values: number[] = [];
    for (let left = this.uint(), value = 0; left > 0; left--) values.push((value += this.uint()));
    return values;
  }
}
