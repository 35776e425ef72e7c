// Runs the command lines that its parent process sends, one after another, so that the compiler is loaded and
// optimised once for many builds. It answers each with the exit code, and a request to join tests with those that it joined.
import { type Installation, Work } from "../host/installation.ts";
import { UsageError } from "../driver/run.ts";
import type { Tool } from "../cli/tool-table.ts";
import { buildJoined, type JoinRequest } from "./joined-build.ts";

export const command: Tool = async ({ installation, main }) => {
  if (!process.send) throw new UsageError("'serve-builds' is started by 'nimq test'");
  const done = new Set<Work>();
  const deferring: Installation = { ...installation, finished: (work) => void done.add(work) };
  process.on("message", async (request: string[] | JoinRequest) => {
    const answer = await (Array.isArray(request) ? main(request, deferring) : buildJoined(request, deferring));
    process.send?.(answer);
  });
  await new Promise((resolve) => process.once("disconnect", resolve));
  installation.finished(Math.max(Work.Nothing, ...done));
  return 0;
};
