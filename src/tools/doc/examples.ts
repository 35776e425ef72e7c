// Sorts a project's examples into batches by their flags, and works out the options that each batch is built with.
import { dirname, join } from "node:path";
import { CompileError } from "../../ir/diagnostic.ts";
import { DocErrors } from "../../ir/messages/documentation.ts";
import { digest } from "../../ir/names.ts";
import { NO_POS } from "../../ir/node.ts";
import type { Example } from "../../queries/doc/model.ts";
import { refine, settleBackend } from "../../queries/modules/config/layers.ts";
import { DEFAULT_CHECKS, type Options } from "../../queries/modules/config/options.ts";
import { applySwitch } from "../../queries/modules/config/switches.ts";
import { openNimcache } from "../cache/folders.ts";
import { parseSwitches, splitWords } from "../cli/command-line.ts";
import type { Configured } from "../driver/load-options.ts";
import { HOST } from "../host/platform.ts";
import { ExampleBatch, exampleError, type Outcome } from "./example-batch.ts";

const OTHER_BACKEND = /^(-b|--backend)[:=](?!(c|js)$)/i;
const RUN_FLAG = /^(-r|--run)([:=]|$)/;

/** An example sees the project's paths and symbols. Its checks are on, even where the project is built without. */
function optionsFor({ run, options }: Configured, flags: readonly string[]): Options {
  const folder = join(openNimcache(run, options), `examples_${digest(flags.join("\0"))}`);
  return refine(options, (draft) => {
    Object.assign(draft, { command: "c", checks: DEFAULT_CHECKS, opt: "none", app: "console" });
    delete draft.defines.release;
    delete draft.defines.danger;
    draft.searchPaths = [...new Set([...options.searchPaths, dirname(options.mainFile)])];
    const origin = { pass: "file", pos: NO_POS, dir: run.cwd, cwd: run.cwd, home: run.env.HOME ?? "/" } as const;
    for (const given of flags.flatMap((word) => parseSwitches(word.replace(/^(?!-)/, "--"))))
      applySwitch(draft, given, origin);
    if (options.backend === "js" && draft.backend !== "js") Object.assign(draft, HOST, { mm: "orc" });
    settleBackend(draft);
    Object.assign(draft.tool, {
      nimcache: folder,
      out: join(folder, "examples"),
      run: "on",
      compileonly: "off",
      nolinking: "off",
    });
    draft.notesAsErrors["warning:unusedimport"] = false;
  });
}

async function runBatch(
  configured: Configured,
  flags: readonly string[],
  examples: readonly Example[],
): Promise<Outcome[]> {
  if (flags.some((flag) => OTHER_BACKEND.test(flag)))
    return examples.map((example) => ({ example, status: "skipped" }));
  let options: Options;
  try {
    options = optionsFor(configured, flags);
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    return examples.map((example) => ({
      example,
      status: "failed",
      errors: [exampleError(example, DocErrors.RunnableExamples.invalidFlags(error.diagnostic.message))],
    }));
  }
  return new ExampleBatch({ ...configured, options }).conduct(examples);
}

/** The outcomes come in the order of the examples. */
export async function runExamples(configured: Configured, examples: readonly Example[]): Promise<Outcome[]> {
  const batches = new Map<string, Example[]>();
  for (const example of examples) {
    const flags = splitWords(`${example.flags} ${configured.options.tool.doccmd ?? ""}`).filter(
      (word) => !RUN_FLAG.test(word),
    );
    const key = JSON.stringify(flags);
    batches.set(key, [...(batches.get(key) ?? []), example]);
  }
  const outcomes = new Map<Example, Outcome>();
  for (const [key, batch] of batches)
    for (const outcome of await runBatch(configured, JSON.parse(key) as string[], batch))
      outcomes.set(outcome.example, outcome);
  return examples.map((example) => outcomes.get(example)!);
}
