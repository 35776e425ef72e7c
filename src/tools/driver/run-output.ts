// Runs the program that a build has made, for `-r` and the command `r`.
import { right } from "fp-ts/lib/Either.js";
import type { TaskEither } from "fp-ts/lib/TaskEither.js";
import type { Options } from "../../queries/modules/config/options.ts";
import { inheritingStart } from "../process/inheritance.ts";
import { endTree } from "../process/process-tree.ts";
import { dieOf, type EndingSignal, takeSignals } from "../process/signals.ts";
import { misuse } from "./outcome.ts";
import { environmentOf, outputOf, type Run, startingWords, type UsageError } from "./run.ts";
import { loadExeca } from "./sources.ts";

/** As in Nim, the program's failure is an error of the command, and Ctrl-C is the program's to handle. */
export const runOutput =
  (run: Run, options: Options, programArguments: readonly string[]): TaskEither<UsageError, void> =>
  async () => {
    const [program, ...args] = [...startingWords(options, outputOf(run, options)), ...programArguments];
    const env = environmentOf(run, options);
    let pid: number | undefined = undefined;
    let ending: { readonly signal: EndingSignal; readonly done: Promise<void> } | undefined;
    await takeSignals((signal, isFromTerminal) => {
      if (pid === undefined) dieOf(signal);
      else if (!isFromTerminal) ending ??= { signal, done: endTree(pid, signal) };
    });
    run.terminal.endProgress();
    const { file, args: words, stdio } = inheritingStart(program, args, env);
    const running = loadExeca().execa(file, words, { env, extendEnv: false, stdio, cleanup: false, reject: false });
    pid = running.pid;
    const result = await running;
    if (ending) {
      await ending.done;
      dieOf(ending.signal);
    }
    if (!result.failed) return right(undefined);
    const how = result.signal ?? (result.exitCode === undefined ? result.code : `exit code ${result.exitCode}`);
    return misuse(`execution of an external program failed: '${[program, ...args].join(" ")}' (${how})`);
  };
