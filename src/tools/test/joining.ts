// Chooses the tests that are built as one program, so that an edit to what they share is compiled once.
import { readFileSync, realpathSync } from "node:fs";
import { basename, dirname } from "node:path";
import { namesIn } from "../host/disk.ts";
import type { Case } from "./cases.ts";
import type { Spec } from "./spec.ts";

/** Fewer are built about as quickly one by one. */
const FEWEST_JOINED = 10;

/** What speaks to the C tools, acts while compiling or asks how it is compiled. `unittest` makes tests too large to gain. */
const CONCERNS_THE_PROGRAM =
  /\b(pass_?[cl]|emit|export_?c|static_?exec|gorge\w*|query_?setting\w*|unittest)\b|\{\.\s*(link|compile|define|undef)\b/i;

const ASKS_MORE: readonly (keyof Spec)[] = [
  ...(["staysApart", "command", "exitCode", "input", "retries", "valgrind", "errorMessage"] as const),
  ...(["compilerOutput", "compilerOutputIsWhole", "outputPart", "sortsOutput", "maxCodeSize"] as const),
];

/** As in testament, a test must expect no more than to run and print. */
const expectsLittle = ({ spec, name, file, command, args, onNode }: Case): boolean =>
  spec.action === "run" &&
  command === "c" &&
  !onNode &&
  name === file &&
  args.at(-1) === file &&
  spec.inline.length + spec.codeChecks.length === 0 &&
  !ASKS_MORE.some((key) => spec[key]);

const stemOf = ({ file }: Case): string => basename(file, ".nim");

/** The tests of a batch lie in one folder, and so have the same configuration. */
export function batchesOf(tests: readonly Case[]): Case[][] {
  const byFolder = new Map<string, Case[]>();
  for (const test of tests.filter(expectsLittle)) {
    const path = realpathSync(test.file);
    if (basename(path) === basename(test.file))
      byFolder.set(dirname(path), [...(byFolder.get(dirname(path)) ?? []), test]);
  }
  const batches = [...byFolder].map(([folder, all]) => {
    const [names, stems] = [new Set(namesIn(folder)), new Set(all.map(stemOf))];
    if (all.length < FEWEST_JOINED || names.has("nim.cfg") || names.has("config.nims")) return [];
    return all.filter(
      (test) =>
        !["nims", "nim.cfg", "nimcfg"].some((extension) => names.has(`${stemOf(test)}.${extension}`)) &&
        !test.imports.some((name) => stems.has(name)) &&
        !CONCERNS_THE_PROGRAM.test(readFileSync(test.file, "latin1")),
    );
  });
  return batches.filter((batch) => batch.length >= FEWEST_JOINED);
}
