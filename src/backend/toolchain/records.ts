// Small JSON files that carry a checksum. A missing or damaged one only costs the work that it would have saved.
import { readFileSync } from "node:fs";
import { hexOfBytes } from "../../engine/values/hash.ts";
import { writeAtomically } from "./files.ts";

/** Changes with the meaning of any record's fields. */
const FORMAT = "1";
const HASH_LENGTH = 16;

export function writeRecord(path: string, record: unknown): void {
  const body = Buffer.from(JSON.stringify(record));
  writeAtomically(path, Buffer.concat([Buffer.from(FORMAT + hexOfBytes(body)), body]));
}

export function readRecord<T>(path: string): T | undefined {
  try {
    const bytes = readFileSync(path);
    const body = bytes.subarray(FORMAT.length + HASH_LENGTH);
    const isWhole = bytes.toString("latin1", 0, FORMAT.length + HASH_LENGTH) === FORMAT + hexOfBytes(body);
    return isWhole ? (JSON.parse(body.toString()) as T) : undefined;
  } catch {
    return undefined;
  }
}
