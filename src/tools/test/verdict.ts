// How a test ended, and the difference between what it expected and what it got.
import { structuredPatch } from "diff";
import type { Reads } from "./inputs/state.ts";

/** `unchanged`: it passed last time, and is the same now. */
export const STATUSES = ["failed", "passed", "unchanged", "skipped"] as const;
export type Status = (typeof STATUSES)[number];

/** One `test` of a `unittest` program. */
export interface UnittestCase {
  /** Empty outside a suite. */
  readonly suite: string;
  readonly name: string;
  readonly status: Exclude<Status, "unchanged">;
  /** What it printed, if it failed. */
  readonly log?: string;
}

export interface Verdict {
  readonly status: Status;
  readonly reason?: string;
  /** Lines that start with `-` (expected), `+` (found), a space, or `@` for a gap. */
  readonly diff?: string;
  /** What the compiler or the program printed, where the diff does not show it. */
  readonly log?: string;
  readonly cases?: readonly UnittestCase[];
}

export interface Result extends Verdict {
  readonly name: string;
  readonly file: string;
  readonly seconds: number;
  /** Stands for the spec and the executable. */
  readonly fingerprint?: string;
  /** What it read as it ran, if it passed and all of that is known. */
  readonly reads?: Reads;
}

const LONGEST_DIFF = 400;
/** Comparing costs the square of this. */
const MOST_EDITS = 2000;

export function diffOf(expected: string, found: string): string {
  const ended = (text: string): string => text && `${text}\n`;
  const patch = structuredPatch("", "", ended(expected), ended(found), "", "", {
    context: 3,
    maxEditLength: MOST_EDITS,
  });
  const marked = (mark: string, text: string): string[] =>
    text.split("\n", LONGEST_DIFF / 2).map((line) => mark + line);
  const lines = patch
    ? patch.hunks.flatMap((hunk) => (hunk.newStart > 1 ? [`@ line ${hunk.newStart}`, ...hunk.lines] : hunk.lines))
    : [...marked("-", expected), ...marked("+", found)];
  const rest = lines.length > LONGEST_DIFF ? [`@ and ${lines.length - LONGEST_DIFF} more lines`] : [];
  return [...lines.slice(0, LONGEST_DIFF), ...rest].join("\n");
}

export const countOf = (results: readonly Verdict[], status: Status): number =>
  results.filter((result) => result.status === status).length;

/** Such as `1 failed, 12 passed`. */
export const tally = (results: readonly Verdict[]): string =>
  STATUSES.filter((status) => countOf(results, status) > 0)
    .map((status) => `${countOf(results, status)} ${status}`)
    .join(", ") || "no tests";
