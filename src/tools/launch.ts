// The `nimq` executable: makes sure of a deep stack, then loads the compiler's bundle.
import { dirname, join } from "node:path";
import { type Installation, userCacheDir } from "./installation.ts";
import { Parts } from "./parts.ts";
import { ownFlags, safeStackKb, STACK_FLAG } from "./v8-flags.ts";

/** Set by the bundler: a hash of the compiler's bundle. */
declare const BUILD_ID: string;

type Main = (args: readonly string[], installation: Installation) => Promise<number>;

/** V8 takes these sizes only as it starts. The first line of the executable normally gives them. */
async function restartWith(stackKb: number): Promise<void> {
  const { spawnSync } = await import("node:child_process");
  const flags = [...process.execArgv, ...ownFlags(stackKb)];
  const { status, signal } = spawnSync(process.execPath, [...flags, ...process.argv.slice(1)], { stdio: "inherit" });
  if (signal) process.kill(process.pid, signal);
  process.exitCode = status ?? 1;
}

async function run(): Promise<void> {
  const parts = new Parts(__dirname, join(userCacheDir(process.env), "builds", BUILD_ID), require);
  const { main } = parts.require("./main.js") as { main: Main };
  const exitCode = await main(process.argv.slice(2), {
    buildId: BUILD_ID,
    executable: __filename,
    root: dirname(__dirname),
    finished: (work) => parts.saveCaches(work),
  });
  // All output has been written, and taking the heap apart would only cost time.
  process.exit(exitCode);
}

const stackKb = safeStackKb();
const givenStack = process.execArgv.findLast((flag) => flag.startsWith(`${STACK_FLAG}=`));
// A debugger is attached to this process, and would not follow into another.
const isInspected = !givenStack && process.execArgv.some((flag) => flag.startsWith("--inspect"));
void (isInspected || (givenStack && Number(givenStack.split("=")[1]) <= stackKb) ? run() : restartWith(stackKb));
