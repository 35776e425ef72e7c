// A Nim string at compile time: mutable bytes that stay a JavaScript string for as long as that is cheaper.

/** Past this length, appending moves to a buffer: reading a long, often extended rope would flatten it each time. */
const LONGEST_ROPE = 256;

export class Str {
  length: number;
  /** At least one of `text` and `bytes` is current; the other is `undefined` or equal. */
  private text: string | undefined;
  private bytes: Buffer | undefined;

  constructor(text: string) {
    this.length = text.length;
    this.text = text;
    this.bytes = undefined;
  }

  toString(): string {
    return (this.text ??= this.bytes!.toString("latin1", 0, this.length));
  }

  copy(): Str {
    return new Str(this.toString());
  }

  /** Takes over the content of `source`, which nothing else may use afterwards. */
  assign(source: Str): void {
    this.length = source.length;
    this.text = source.text;
    this.bytes = source.bytes;
  }

  get(index: number): number {
    const bytes = this.bytes;
    return bytes === undefined ? this.text!.charCodeAt(index) : bytes[index];
  }

  set(index: number, byte: number): void {
    this.writable(this.length)[index] = byte;
  }

  addChar(byte: number): void {
    if (this.bytes === undefined && this.length < LONGEST_ROPE) this.text += String.fromCharCode(byte);
    else this.writable(this.length + 1)[this.length] = byte;
    this.length++;
  }

  addText(text: string): void {
    const start = this.length;
    if (this.bytes === undefined && start < LONGEST_ROPE) {
      this.text += text;
    } else {
      const bytes = this.writable(start + text.length);
      if (text.length > 32) bytes.write(text, start, "latin1");
      else for (let i = 0; i < text.length; i++) bytes[start + i] = text.charCodeAt(i);
    }
    this.length = start + text.length;
  }

  resize(length: number): void {
    if (length > this.length) this.writable(length).fill(0, this.length, length);
    else this.text = this.bytes === undefined ? this.text!.slice(0, length) : undefined;
    this.length = length;
  }

  private writable(capacity: number): Buffer {
    let bytes = this.bytes;
    if (bytes === undefined || bytes.length < capacity) bytes = this.reallocate(capacity);
    this.text = undefined;
    return bytes;
  }

  private reallocate(capacity: number): Buffer {
    const bytes = Buffer.allocUnsafe(capacity + (capacity >> 1) + 16);
    if (this.bytes) this.bytes.copy(bytes, 0, 0, this.length);
    else bytes.write(this.text!, 0, "latin1");
    return (this.bytes = bytes);
  }
}

/** The text of a `cstring`, which ends at its first zero byte. */
export function cText(value: Str | null): string {
  const text = value?.toString() ?? "";
  const end = text.indexOf("\0");
  return end < 0 ? text : text.slice(0, end);
}
