// The hashes that name what projects share. A build with nothing to do needs none, and so never loads the library.
import type * as Crypto from "node:crypto";
import { closeSync, openSync, readSync } from "node:fs";

const HEX_DIGITS = 32;
const CHUNK_BYTES = 1 << 20;

const sha256 = (): Crypto.Hash => (require("node:crypto") as typeof Crypto).createHash("sha256");

export const hashOf = (data: string | Uint8Array): string => sha256().update(data).digest("hex").slice(0, HEX_DIGITS);

export const keyOf = (...parts: readonly unknown[]): string => hashOf(JSON.stringify(parts));

/** Reads in chunks, since a library may be larger than a buffer. */
export function hashOfFile(path: string, size: number): string {
  const [hash, chunk, descriptor] = [
    sha256(),
    Buffer.allocUnsafe(Math.min(size + 1, CHUNK_BYTES)),
    openSync(path, "r"),
  ];
  try {
    for (let count; (count = readSync(descriptor, chunk)) > 0;) hash.update(chunk.subarray(0, count));
    return hash.digest("hex").slice(0, HEX_DIGITS);
  } finally {
    closeSync(descriptor);
  }
}
