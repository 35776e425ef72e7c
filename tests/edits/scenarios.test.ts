// Replays each folder of scenarios/ on one store. Its steps are the folders 0, 1, 2..., each with the files that change
// and `_expect` (the output, or `error FILE:LINE`), and perhaps `_delete` and `_flags`. The last step undoes the rest.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { describe, test } from "node:test";
import { type Files, firstError, Project } from "../support/nimq.ts";

const SCENARIOS = join(import.meta.dirname, "scenarios");

interface Step {
  readonly files: Files;
  readonly flags: string[];
  readonly expected: string;
}

function stepsOf(scenario: string): Step[] {
  const steps: Step[] = [];
  for (let dir; existsSync((dir = join(scenario, String(steps.length))));) {
    const wordsOf = (name: string) =>
      existsSync(join(dir, name)) ? (readFileSync(join(dir, name), "utf8").match(/\S+/g) ?? []) : undefined;
    const files: Files = Object.fromEntries((wordsOf("_delete") ?? []).map((name) => [name, null]));
    for (const name of readdirSync(dir, { recursive: true, encoding: "utf8" })) {
      if (!name.startsWith("_") && statSync(join(dir, name)).isFile()) files[name] = readFileSync(join(dir, name));
    }
    const flags = wordsOf("_flags") ?? steps.at(-1)?.flags ?? [];
    steps.push({ files, flags, expected: readFileSync(join(dir, "_expect"), "utf8").trim() });
  }
  const last: Files = Object.assign({}, ...steps.map(({ files }) => files));
  const removals = Object.keys(last)
    .filter((name) => last[name] !== null)
    .map((name) => [name, null]);
  return [...steps, { ...steps[0], files: { ...Object.fromEntries(removals), ...steps[0].files } }];
}

describe("no edit is served stale", { concurrency: availableParallelism() }, () => {
  for (const name of readdirSync(SCENARIOS)) {
    test(name, async () => {
      const project = new Project();
      const steps = stepsOf(join(SCENARIOS, name));
      for (const [index, { files, flags, expected }] of steps.entries()) {
        project.write(files);
        const build = await project.tryBuild(...flags);
        const got = build.exitCode === 0 ? (await project.output()).trim() : `error ${firstError(build.output)}`;
        assert.equal(got, expected, `step ${index}: got ${got}, expected ${expected}\n${build.output}`);
        if (index === steps.length - 2) await project.assertSameAsNew(...flags);
      }
    });
  }
});
