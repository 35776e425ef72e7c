// The job of launcher.sh, for when Node was started on the executable directly or that script cannot do it: starts the
// compiler in a second Node, with the sizes that V8 takes only as it starts, and stays as its parent.
// Every build started this way waits for it, and execa would take 15 ms to load.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeSync } from "node:fs";
import { ownFlags, safeStackKb } from "../host/v8-flags.ts";
import { guardArguments } from "./guard.ts";
import { inheritingStart } from "./inheritance.ts";
import { inheritedDescriptors, restoreEnvironment } from "./original-state.ts";
import { isOutOfMemory, OUT_OF_MEMORY } from "./out-of-memory.ts";
import { END_TREE, parentArgument, RELAY_REQUEST } from "./parent.ts";
import { endTree } from "./process-tree.ts";
import { dieOf, ENDING_SIGNALS, type EndingSignal } from "./signals.ts";

/** Gives the exit code, unless this process ends by the signal that ended the compiler. */
export async function restart(executable: string, args: readonly string[]): Promise<number> {
  restoreEnvironment();
  const taken = new Set(inheritedDescriptors());
  // Node keeps a descriptor from its children only if no high number before it is free.
  let errors = 3;
  while (taken.has(errors)) errors++;
  const flags = [...process.execArgv, ...ownFlags(safeStackKb())];
  const own = [...flags, "--", executable, parentArgument({ kind: "node", errors })];
  const start = inheritingStart(process.execPath, [...own, ...args], process.env);
  const compiler = spawn(start.file, start.args, {
    stdio: Object.assign([...start.stdio], { 2: "pipe", [errors]: 2 }),
  });
  const closed = once(compiler, "close");
  const lastResort = guardArguments(process.execPath, executable, END_TREE, `${compiler.pid}`, "SIGKILL");
  const guard = spawn("/bin/sh", lastResort, { stdio: ["pipe", "ignore", "ignore"] });

  let report = "";
  let relays = false;
  compiler.stderr!.setEncoding("latin1").on("data", (text: string) => {
    report += text;
    if (relays || !report.includes(`${RELAY_REQUEST}\n`)) return;
    [relays, report] = [true, report.replace(`${RELAY_REQUEST}\n`, "")];
    process.on("SIGQUIT", () => {});
    compiler.kill("SIGUSR2");
  });
  let ending: Promise<void> | undefined;
  for (const name of Object.keys(ENDING_SIGNALS) as EndingSignal[]) {
    process.on(name, () => {
      if (relays) compiler.kill(name === "SIGINT" ? "SIGUSR2" : name);
      else ending ??= endTree(compiler.pid!, name);
    });
  }

  const [code, signal] = (await closed) as [number | null, NodeJS.Signals | null];
  guard.kill("SIGKILL");
  await Promise.all([ending, guard.exitCode ?? guard.signalCode ?? once(guard, "exit")]);
  if (isOutOfMemory(report)) return (writeSync(2, `Error: ${OUT_OF_MEMORY}\n`), 1);
  if (report) writeSync(2, report, null, "latin1");
  if (signal) dieOf(signal);
  return code ?? 1;
}
