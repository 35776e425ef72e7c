// A Nim string at compile time: mutable bytes that stay a JavaScript string for as long as that is cheaper.

/** Past this length, appending moves to a buffer: reading a long, often extended rope would flatten it each time. */
const LONGEST_ROPE = 256;
/** Up to this length, a loop copies faster than a call into Node does. */
const SHORT = 32;
/** V8 joins strings of up to this length at once, rather than into a rope. */
const LONGEST_JOINED = 12;

/** Small strings take their bytes from a common buffer: one of their own would cost more than all their use. */
const SLAB_BYTES = 1 << 14;
const slab = { bytes: Buffer.allocUnsafeSlow(0), used: 0 };

function writeText(bytes: Buffer, start: number, text: string): void {
  if (text.length > SHORT) bytes.write(text, start, "latin1");
  else for (let i = 0; i < text.length; i++) bytes[start + i] = text.charCodeAt(i);
}

function readText(bytes: Buffer, start: number, end: number): string {
  if (end - start > LONGEST_JOINED) return bytes.toString("latin1", start, end);
  let text = "";
  for (let i = start; i < end; i++) text += String.fromCharCode(bytes[i]);
  return text;
}

export class Str {
  length: number;
  /** At least one of `text` and `bytes` is current; the other is `undefined` or equal. */
  private text: string | undefined;
  private bytes: Buffer | undefined;
  /** The part of `bytes` that is this string's. */
  private start = 0;
  private capacity = 0;

  constructor(text: string) {
    this.length = text.length;
    this.text = text;
    this.bytes = undefined;
  }

  toString(): string {
    return (this.text ??= readText(this.bytes!, this.start, this.start + this.length));
  }

  copy(): Str {
    return new Str(this.toString());
  }

  /** Takes over the content of `source`, which nothing else may use afterwards. */
  assign(source: Str): void {
    this.length = source.length;
    this.text = source.text;
    this.bytes = source.bytes;
    this.start = source.start;
    this.capacity = source.capacity;
  }

  get(index: number): number {
    const bytes = this.bytes;
    if (bytes === undefined) return this.text!.charCodeAt(index);
    return index < this.capacity ? bytes[this.start + index] : 0;
  }

  /** A pointer or view may have outlived the bytes that it stood for, and must not reach another string's. */
  set(index: number, byte: number): void {
    const bytes = this.writable(this.length);
    if (index < this.capacity) bytes[this.start + index] = byte;
  }

  addChar(byte: number): void {
    if (this.bytes === undefined && this.length < LONGEST_ROPE) this.text += String.fromCharCode(byte);
    else this.writable(this.length + 1)[this.start + this.length] = byte;
    this.length++;
  }

  addText(text: string): void {
    const { length } = this;
    if (this.bytes === undefined && length < LONGEST_ROPE) this.text += text;
    else writeText(this.writable(length + text.length), this.start + length, text);
    this.length = length + text.length;
  }

  resize(length: number): void {
    if (length > this.length) {
      const bytes = this.writable(length);
      for (let i = this.start + this.length; i < this.start + length; i++) bytes[i] = 0;
    } else {
      this.text = this.bytes === undefined ? this.text!.slice(0, length) : undefined;
    }
    this.length = length;
  }

  private writable(length: number): Buffer {
    if (this.bytes === undefined || this.capacity < length) this.reallocate(length + (length >> 1) + 8);
    this.text = undefined;
    return this.bytes!;
  }

  private reallocate(capacity: number): void {
    const isSmall = capacity <= SLAB_BYTES >> 3;
    if (isSmall && slab.used + capacity > slab.bytes.length) [slab.bytes, slab.used] = [Buffer.alloc(SLAB_BYTES), 0];
    const bytes = isSmall ? slab.bytes : Buffer.alloc(capacity);
    const start = isSmall ? slab.used : 0;
    if (isSmall) slab.used += capacity;
    if (this.bytes) this.bytes.copy(bytes, start, this.start, this.start + this.length);
    else writeText(bytes, start, this.text!);
    this.bytes = bytes;
    this.start = start;
    this.capacity = capacity;
  }
}

/** The text of a `cstring`, which ends at its first zero byte. */
export function cText(value: Str | null): string {
  const text = value?.toString() ?? "";
  const end = text.indexOf("\0");
  return end < 0 ? text : text.slice(0, end);
}
