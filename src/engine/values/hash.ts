// Fast, non-cryptographic hashes: 64-bit addresses for content, and 48-bit fingerprints for "did this answer change".

/** An integer below 2^48. It is only ever compared with the previous fingerprint of the same thing. */
export type Fingerprint = number;

/** The two halves of the hash last computed. */
const lanes = new Int32Array(2);

function avalanche(value: number): number {
  let h = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return h ^ (h >>> 16);
}

// Each word goes through both lanes, and the second takes in the first, so a collision must hold in all 64 bits.
function stirLow(low: number, word: number): number {
  const spread = Math.imul(word, 0xcc9e2d51);
  const mixed = low ^ Math.imul((spread << 15) | (spread >>> 17), 0x1b873593);
  return (Math.imul((mixed << 13) | (mixed >>> 19), 5) + 0x6b64e654) | 0;
}

function stirHigh(high: number, low: number, word: number): number {
  const mixed = (high + Math.imul(word, 0x85ebca77)) | 0;
  return (Math.imul((mixed << 17) | (mixed >>> 15), 0x9e3779b1) + low) | 0;
}

function finish(low: number, high: number, length: number): void {
  const first = avalanche(low ^ length);
  const second = avalanche((high + first) | 0);
  lanes[0] = avalanche((first + second) | 0);
  lanes[1] = second;
}

function hashBytes(bytes: Uint8Array, end: number): void {
  let low = 0x243f6a88;
  let high = 0x13198a2e;
  let at = 0;
  for (; at + 4 <= end; at += 4) {
    const word = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
    // `stirLow` and `stirHigh`, written out: V8 is not let to inline that much, and every stored byte passes here.
    const spread = Math.imul(word, 0xcc9e2d51);
    low ^= Math.imul((spread << 15) | (spread >>> 17), 0x1b873593);
    low = (Math.imul((low << 13) | (low >>> 19), 5) + 0x6b64e654) | 0;
    high = (high + Math.imul(word, 0x85ebca77)) | 0;
    high = (Math.imul((high << 17) | (high >>> 15), 0x9e3779b1) + low) | 0;
  }
  let tail = 0;
  for (; at < end; at++) tail = (tail << 8) | bytes[at];
  low = stirLow(low, tail);
  finish(low, stirHigh(high, low, tail), end);
}

function hashText(text: string, seed: number): void {
  let low = 0x03707344 ^ seed;
  let high = 0x299f31d0;
  const end = text.length;
  let at = 0;
  for (; at + 2 <= end; at += 2) {
    const word = text.charCodeAt(at) | (text.charCodeAt(at + 1) << 16);
    low = stirLow(low, word);
    high = stirHigh(high, low, word);
  }
  const tail = at < end ? text.charCodeAt(at) : 0;
  low = stirLow(low, tail);
  finish(low, stirHigh(high, low, tail), end);
}

const asFingerprint = (): Fingerprint => (lanes[1] & 0xffff) * 2 ** 32 + (lanes[0] >>> 0);

/** The result is valid until the next hash. */
export function addressOfBytes(bytes: Uint8Array, end: number): Int32Array {
  hashBytes(bytes, end);
  return lanes;
}

/** The same in 16 hexadecimal digits. */
export const hexOfBytes = (bytes: Uint8Array): string =>
  Array.from(addressOfBytes(bytes, bytes.length), (half) => (half >>> 0).toString(16).padStart(8, "0")).join("");

export function addressOfText(text: string): Int32Array {
  hashText(text, 0);
  return lanes;
}

export function fingerprintOfBytes(bytes: Uint8Array, end: number): Fingerprint {
  hashBytes(bytes, end);
  return asFingerprint();
}

export function fingerprintOfText(text: string): Fingerprint {
  hashText(text, 0);
  return asFingerprint();
}

/** The fingerprint of a list, from that of its start and that of its last element. */
export function chain(start: Fingerprint, last: Fingerprint): Fingerprint {
  const tops = Math.floor(start / 2 ** 32) | (Math.floor(last / 2 ** 32) << 16);
  let low = stirLow(0x082efa98, start | 0);
  let high = stirHigh(0x452821e6, low, start | 0);
  low = stirLow(low, last | 0);
  high = stirHigh(high, low, last | 0);
  low = stirLow(low, tops);
  finish(low, stirHigh(high, low, tops), 12);
  return asFingerprint();
}

/** Equals the first half of the bytes' address. */
export function checksum(bytes: Uint8Array, end: number): number {
  hashBytes(bytes, end);
  return lanes[0];
}

/** What an index holds in place of a name. Rows that share it are told apart by their names. */
export function nameHash(family: number, key: string): number {
  hashText(key, family);
  return lanes[0];
}
