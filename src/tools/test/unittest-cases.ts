// The single cases of a `unittest` program: how they are chosen, and what its output says of each.
import { fromBytes } from "../../ir/names.ts";
import type { Case } from "./cases.ts";
import { shortened } from "./judge.ts";
import type { UnittestCase } from "./verdict.ts";

const STATUS = { OK: "passed", FAILED: "failed", SKIPPED: "skipped" } as const;
const COLOR = /\x1b\[[\d;]*m/g;

/** `output` is bytes. What a case printed comes before its verdict, and is kept if it failed. */
export function casesInOutput(output: string): UnittestCase[] {
  const cases: UnittestCase[] = [];
  let [suite, printed] = ["", ""];
  for (const line of output.replace(COLOR, "").split(/\r?\n/)) {
    const [, rest, indent, verdict, name] = /^(.*?)( {2})?\[(OK|FAILED|SKIPPED)\] (.*)$/.exec(line) ?? [];
    if (line.startsWith("[Suite] ")) [suite, printed] = [line.slice("[Suite] ".length), ""];
    else if (verdict === undefined) printed += `${line}\n`;
    else {
      const status = STATUS[verdict as keyof typeof STATUS];
      const log = status === "failed" ? fromBytes(shortened((printed + rest).trimEnd())) : "";
      cases.push({ suite: indent ? fromBytes(suite) : "", name: fromBytes(name), status, log: log || undefined });
      printed = "";
    }
  }
  return cases;
}

/** As `--case` takes it. */
export const fullName = ({ suite, name }: UnittestCase): string => (suite ? `${suite}::${name}` : name);

/** `unittest` reads the patterns from its command line. What the whole program must print says nothing of a part. */
export function narrowedTo(test: Case, patterns: readonly string[]): Case {
  return {
    ...test,
    args: [...test.args, ...patterns],
    spec: { ...test.spec, output: undefined, outputPart: undefined },
  };
}

/** A program without cases would take the patterns for its own arguments, and run whole. */
export const mayHaveCases = (source: string): boolean => /\bunittest\b|^\s*(suite|test)\b.*:/m.test(source);
