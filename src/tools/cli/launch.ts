// The second half of the `nimq` executable, after process/launcher.sh: loads the compiler's bundle.
import { dirname, join } from "node:path";
import { type Installation, preparedFolder, userCacheDir, Work } from "../host/installation.ts";
import { Parts } from "../host/parts.ts";
import { restoreEnvironment } from "../process/original-state.ts";
import { END_TREE, PARENT } from "../process/parent.ts";
import { keepIgnoringSignals } from "../process/signals.ts";
import { STACK_FLAG } from "../host/v8-flags.ts";

/** Set by the bundler: a hash of the compiler's bundle. */
declare const BUILD_ID: string;

type Main = (args: readonly string[], installation: Installation) => Promise<number>;

function runCompiler(args: readonly string[]): Promise<number> {
  if (PARENT?.kind === "shell") {
    restoreEnvironment();
    keepIgnoringSignals();
  }
  const [own, prepared] = [join(userCacheDir(process.env), "builds", BUILD_ID), preparedFolder(__dirname, BUILD_ID)];
  const parts = new Parts(__dirname, [own, prepared], require);
  const { main } = parts.require("./main.js") as { main: Main };
  return main(args, {
    buildId: BUILD_ID,
    executable: __filename,
    root: dirname(__dirname),
    finished: (work) => parts.saveCaches(own, work),
    tuneForLongWork: () => parts.restoreFlags(),
    prepareCodeCache: (work) => {
      const isDone = parts.withoutBaselineCode(work);
      if (isDone) parts.saveCaches(prepared, Work.Build);
      return isDone;
    },
  });
}

/** A debugger, a profiler or a channel for messages is attached to this process, and would not follow into another. */
function mustStay(): boolean {
  const hasFlag = (pattern: RegExp): boolean => process.execArgv.some((flag) => pattern.test(flag));
  const isObserved = process.send !== undefined || hasFlag(/^--(cpu-|heap-)?prof/);
  return hasFlag(/^--inspect/) || (isObserved && hasFlag(new RegExp(`^${STACK_FLAG}=`)));
}

async function launch(args: readonly string[]): Promise<number> {
  if (PARENT) return runCompiler(args.slice(1));
  if (mustStay()) return runCompiler(args);
  if (args[0] !== END_TREE) return (await import("../process/restart.ts")).restart(__filename, args);
  await (await import("../process/process-tree.ts")).endTree(Number(args[1]), args[2] as NodeJS.Signals);
  return 0;
}

// All output has been written by then, and taking the heap apart would only cost time.
void launch(process.argv.slice(2)).then((exitCode) => process.exit(exitCode));
