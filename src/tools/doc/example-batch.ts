// Builds the examples that have the same flags as one program, and runs each in a process of its own, unless it has
// passed before with the same code and the same inputs.
import { ToolchainError } from "../../backend/toolchain/programs.ts";
import type { Engine } from "../../engine/index.ts";
import { type Diagnostic, diagnosticAt } from "../../ir/diagnostic.ts";
import type { Message } from "../../ir/messages/catalogue.ts";
import { DocErrors } from "../../ir/messages/documentation.ts";
import { GeneralErrors } from "../../ir/messages/general.ts";
import { toBytes } from "../../ir/names.ts";
import { ALL, diagnostics } from "../../queries/catalog.ts";
import type { Example } from "../../queries/doc/model.ts";
import { configurationOf } from "../../queries/modules/config/configuration.ts";
import { sharedFolder } from "../cache/folders.ts";
import { InternalError, orThrow } from "../driver/outcome.ts";
import { storeOf } from "../driver/stores.ts";
import type { Captured } from "../process/capture.ts";
import { shownDiagnostics } from "../messages/selection.ts";
import { environmentOf, startingWords } from "../driver/run.ts";
import { prepareStore } from "../driver/seed.ts";
import { buildProgram, linesOf, type Session } from "../driver/session.ts";
import type { Configured } from "../driver/load-options.ts";
import { Observer, type Task } from "../test/inputs/observer.ts";
import { type Reads, stillHold } from "../test/inputs/state.ts";
import { ExampleProgram } from "./example-program.ts";
import { startsOf } from "./example-starts.ts";

export interface Outcome {
  readonly example: Example;
  readonly status: "passed" | "unchanged" | "skipped" | "failed";
  /** At the lines of the real files. */
  readonly errors?: readonly Diagnostic[];
}

/** How an example last passed. One that is only compiled has no reads. */
interface Pass {
  readonly fingerprint: string;
  readonly reads?: Reads;
}

const SECONDS = 120;
const PASSED = "examples that passed, and their reads";

export const isRun = ({ flags }: Example): boolean => !/(^|\s)(-r|--run)[:=]off\b/.test(flags);

export function exampleError(example: Example, message: Message<"error">, line = example.line): Diagnostic {
  const col = Math.max(0, example.code.split("\n")[line - example.line]?.search(/\S/) ?? 0);
  return diagnosticAt({ anchor: `${example.file}#`, line, col }, message);
}

/** `errors` is empty if the example went well. */
function judged(example: Example, errors: readonly Diagnostic[]): Outcome {
  const isVerdict = errors.every(
    ({ code }) => code !== GeneralErrors.NotImplemented.code && code !== GeneralErrors.Internal.code,
  );
  if (example.mustFail && errors.length === 0)
    return { example, status: "failed", errors: [exampleError(example, DocErrors.RunnableExamples.shouldFail())] };
  return errors.length === 0 || (example.mustFail && isVerdict)
    ? { example, status: "passed" }
    : { example, status: "failed", errors };
}

function errorsOfRun(
  program: ExampleProgram,
  example: Example,
  { exitCode, signal, timedOut, output }: Captured,
): Diagnostic[] {
  if (exitCode === 0) return [];
  const { text, line } = program.relocatedOutput(example, output.slice(-8000));
  const ending = timedOut ? `it ran for more than ${SECONDS} s` : (signal ?? `exit code ${exitCode}`);
  return [exampleError(example, DocErrors.RunnableExamples.fails(ending, text), line)];
}

export class ExampleBatch {
  private readonly folder: string;
  private readonly observer: Observer;

  /** The options name the batch's cache folder, and its executable there. */
  constructor(private readonly configured: Configured) {
    this.folder = configured.options.tool.nimcache;
    this.observer = new Observer(sharedFolder(configured.run, configured.options, "tests"));
  }

  private sessionOf(program: ExampleProgram): Session {
    const { world } = this.configured;
    const options = { ...this.configured.options, mainFile: program.mainFile };
    const run = { ...this.configured.run, overlays: program.files() };
    const plain = configurationOf(world, options);
    const configuration = { ...plain, project: { ...plain.project, selectsModules: true } };
    return { run, options, configuration, store: storeOf(run, options, "c") };
  }

  /** A fault that names no example is found by halving. */
  async conduct(examples: readonly Example[]): Promise<Outcome[]> {
    if (examples.length === 0) return [];
    const program = new ExampleProgram(this.folder, examples);
    const { outcomes, faults } = await this.attempt(program);
    const rest = examples.filter((example) => !outcomes.some((outcome) => outcome.example === example));
    if (outcomes.length > 0) return [...outcomes, ...(await this.conduct(rest))];
    if (examples.length === 1)
      return [judged(examples[0], [exampleError(examples[0], DocErrors.RunnableExamples.doesNotCompile()), ...faults])];
    const half = examples.length >> 1;
    return [...(await this.conduct(examples.slice(0, half))), ...(await this.conduct(examples.slice(half)))];
  }

  /** Gives the outcomes that one build settles: those of the examples with errors, or else all. */
  private async attempt(program: ExampleProgram): Promise<{ outcomes: Outcome[]; faults: Diagnostic[] }> {
    const session = this.sessionOf(program);
    let engine: Engine | undefined;
    try {
      prepareStore(session);
      engine = orThrow(buildProgram(session));
      const lineOf = linesOf(engine.reader);
      const errors = [...shownDiagnostics(session.options, engine.reader.facts(diagnostics, ALL))]
        .filter(({ severity }) => severity === "error")
        .map(({ diagnostic }) => ({
          cause: program.causeOf(diagnostic),
          error: program.relocated({ ...diagnostic, severity: "error" }, lineOf),
        }));
      if (errors.length === 0) return { outcomes: await this.runAll(program, session, engine), faults: [] };
      const causedBy = (example: Example | undefined): Diagnostic[] =>
        errors.filter(({ cause }) => cause === example).map(({ error }) => error);
      // An error in a module that they import may be the cause of the examples' own.
      const faults = causedBy(undefined);
      const failed = faults.length > 0 ? [] : program.examples.filter((example) => causedBy(example).length > 0);
      return {
        outcomes: failed.map((example) => judged(example, causedBy(example).slice(0, 1))),
        faults: faults.slice(0, 1),
      };
    } catch (error) {
      if (!(error instanceof ToolchainError && error.detail) && !(error instanceof InternalError)) throw error;
      const message =
        error instanceof ToolchainError
          ? DocErrors.RunnableExamples.toolchain(toBytes(error.message), toBytes(error.detail))
          : GeneralErrors.Internal(toBytes(error.message));
      return { outcomes: [], faults: [exampleError(program.examples[0], message)] };
    } finally {
      engine?.close();
    }
  }

  private async runAll(program: ExampleProgram, session: Session, engine: Engine): Promise<Outcome[]> {
    const { run, options } = session;
    const prepare = await startsOf(session, engine);
    const passes = JSON.parse(engine.meta.get(PASSED) ?? "{}") as Record<string, Pass | undefined>;
    const outcomes: Outcome[] = [];
    for (const example of program.examples) {
      const start = prepare(program.fileOf(example));
      const fingerprint = `${start.fingerprint} ${isRun(example)} ${example.mustFail}`;
      const env = { ...environmentOf(run, options), ...start.variables };
      run.terminal.progress(() => `running examples: ${outcomes.length} of ${program.examples.length}`);
      const last = passes[example.id];
      if (last?.fingerprint === fingerprint && (!isRun(example) || (last.reads && stillHold(last.reads, env)))) {
        outcomes.push({ example, status: "unchanged" });
        continue;
      }
      const outcomeOf = (ended: Captured | undefined): Outcome =>
        judged(example, ended ? errorsOfRun(program, example, ended) : []);
      const task: Task = { seconds: SECONDS, env, passes: (ended) => outcomeOf(ended).status === "passed" };
      const ended = isRun(example)
        ? await this.observer.run(startingWords(options, options.tool.out), task)
        : undefined;
      const outcome = outcomeOf(ended);
      passes[example.id] = outcome.status === "failed" ? undefined : { fingerprint, reads: ended?.reads };
      outcomes.push(outcome);
    }
    engine.meta.set(PASSED, JSON.stringify(passes));
    return outcomes;
  }
}
