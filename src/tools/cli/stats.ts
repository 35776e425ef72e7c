// The table of `--stats` and the file of `--executionLog`: what ran, and what was reused.
import { writeFileSync } from "node:fs";
import type { NativeReport } from "../../backend/toolchain/build.ts";
import type { Counts, LogEntry } from "../../engine/index.ts";
import { type Roots, withActualPaths } from "../../ir/roots.ts";

export function statsTable(stats: ReadonlyMap<string, Counts>, native: NativeReport | undefined): string {
  const rows = [...stats].map(([name, { ran, reused }]) => ({ name, ran, reused }));
  if (native) {
    rows.push({ name: "object", ran: native.compiled.length, reused: native.reused });
    rows.push({ name: "link", ran: Number(native.linked), reused: Number(!native.linked) });
  }
  const width = Math.max(...rows.map(({ name }) => name.length), "query".length);
  return [{ name: "query", ran: "ran", reused: "reused" }, ...rows]
    .map(({ name, ran, reused }) => name.padEnd(width) + String(ran).padStart(9) + String(reused).padStart(9))
    .join("\n");
}

/** One JSON object a line, in the order of execution. */
export function writeExecutionLog(
  file: string,
  log: readonly LogEntry[],
  native: NativeReport | undefined,
  roots: Roots,
): void {
  const actual = (key: string): string => withActualPaths(roots, key);
  const entries = [
    ...log.map(({ name, key, cause }) => ({
      name,
      key: actual(key),
      because: `${cause.kind} ${cause.name} ${actual(cause.key)}`,
    })),
    ...(native?.compiled ?? []).map((key) => ({ name: "object", key })),
    ...(native?.linked ? [{ name: "link", key: "" }] : []),
  ];
  writeFileSync(file, entries.map((entry) => `${JSON.stringify(entry)}\n`).join(""));
}
