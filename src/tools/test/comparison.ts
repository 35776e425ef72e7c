// What became of each test between two runs.
import type { TestRun } from "./history.ts";
import type { Result } from "./verdict.ts";

export const CHANGES = ["newly failing", "fixed", "still failing", "newly skipped", "added", "not run"] as const;
export type Change = (typeof CHANGES)[number];

function changeOf(before: Result | undefined, after: Result): Change | undefined {
  if (after.status === "failed") return before?.status === "failed" ? "still failing" : "newly failing";
  if (!before) return "added";
  if (after.status === "skipped") return before.status === "skipped" ? undefined : "newly skipped";
  return before.status === "failed" ? "fixed" : undefined;
}

/** By name; a test that passed both times is left out. */
export function compareRuns(before: TestRun, after: TestRun): Map<string, Change> {
  const earlier = new Map(before.results.map((result) => [result.name, result]));
  const changes = new Map<string, Change>();
  for (const result of after.results) {
    const change = changeOf(earlier.get(result.name), result);
    if (change) changes.set(result.name, change);
    earlier.delete(result.name);
  }
  for (const name of earlier.keys()) changes.set(name, "not run");
  return changes;
}
