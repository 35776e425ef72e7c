// Runs the command lines that its parent process sends, one after another, so that the compiler is loaded and
// optimised once for many builds. It answers each with the exit code.
import { type Installation, Work } from "../host/installation.ts";
import { UsageError } from "../driver/run.ts";
import type { Tool } from "../cli/tool-table.ts";

export const command: Tool = async ({ installation, main }) => {
  if (!process.send) throw new UsageError("'serve-builds' is started by 'nimq test'");
  const done = new Set<Work>();
  const deferring: Installation = { ...installation, finished: (work) => void done.add(work) };
  process.on("message", (args: string[]) => void main(args, deferring).then((code) => process.send?.(code)));
  await new Promise((resolve) => process.once("disconnect", resolve));
  installation.finished(Math.max(Work.Nothing, ...done));
  return 0;
};
