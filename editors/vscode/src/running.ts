// Runs nimq as a task. No shell takes part, so the names of files and tests stay text.
import { execFile } from "node:child_process";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { ProcessExecution, Task, TaskScope, tasks, Uri, workspace } from "vscode";

const setting = <V>(name: string): V => workspace.getConfiguration("nimq").get<V>(name)!;

export const nimqPath = (): string => setting("path");
export const gdbPath = (): string => setting("gdb");

/** `undefined` if the program does not run. */
export const versionText = async (program: string): Promise<string | undefined> =>
  (await promisify(execFile)(program, ["--version"]).catch(() => undefined))?.stdout;

export const folderOf = (file: string): string =>
  workspace.getWorkspaceFolder(Uri.file(file))?.uri.fsPath ?? dirname(file);

/** Saves all files first, and gives the exit code. */
export async function runNimq(
  title: string,
  command: string,
  options: readonly string[],
  file: string,
): Promise<number | undefined> {
  await workspace.saveAll();
  const args = [command, ...setting<string[]>("flags"), ...options, file];
  const execution = new ProcessExecution(nimqPath(), args, { cwd: folderOf(file) });
  const scope = workspace.getWorkspaceFolder(Uri.file(file)) ?? TaskScope.Workspace;
  const task = new Task({ type: "nimq" }, scope, title, "nimq", execution, []);
  task.presentationOptions = { clear: true };
  return new Promise((resolve, reject) => {
    const listener = tasks.onDidEndTaskProcess(({ execution: ended, exitCode }) => {
      if (ended.task.source !== task.source || ended.task.name !== title) return;
      listener.dispose();
      resolve(exitCode);
    });
    tasks.executeTask(task).then(undefined, reject);
  });
}

export const runFile = (file: string): Promise<unknown> => runNimq("run", "r", [], file);

export const runTest = (file: string, pattern: string): Promise<unknown> =>
  runNimq("test", "test", [`--case:${pattern}`], file);
