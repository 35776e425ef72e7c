// Builds a program with debug information, and runs it under gdb.
import { basename, join } from "node:path";
import {
  debug,
  DebugAdapterExecutable,
  type DebugConfiguration,
  type Disposable,
  type ExtensionContext,
  SourceBreakpoint,
  Uri,
  window,
  workspace,
} from "vscode";
import { folderOf, gdbPath, runNimq, versionText } from "./running.ts";

/** From this version on, gdb speaks the Debug Adapter Protocol well enough. */
const FIRST_WITH_ADAPTER = 15;

interface Launch extends DebugConfiguration {
  readonly file: string;
  readonly args?: readonly string[];
  readonly cwd?: string;
}

/** gdb loads the printers that the executable carries only from a path that it trusts. */
const trusting = (program: string): string[] => ["-q", "-iex", `add-auto-load-safe-path ${program}`];

async function gdbVersion(): Promise<number | undefined> {
  const text = await versionText(gdbPath());
  return text === undefined ? text : Number(/ (\d+)\.\d\S*$/m.exec(text)?.[1] ?? 0);
}

/** An older gdb gets a terminal, and the editor's breakpoints. */
function debugInTerminal(program: string, args: readonly string[], cwd: string): void {
  const breakpoints = debug.breakpoints.flatMap((each) => {
    if (!(each instanceof SourceBreakpoint) || !each.enabled) return [];
    const { uri, range } = each.location;
    return ["-ex", `break -source '${uri.fsPath}' -line ${range.start.line + 1}`];
  });
  const shellArgs = [...trusting(program), ...breakpoints, "-ex", "run", "--args", program, ...args];
  window.createTerminal({ name: "gdb", shellPath: gdbPath(), shellArgs, cwd }).show();
}

/** `undefined` starts no session. */
async function prepared(launch: Launch, storage: Uri): Promise<DebugConfiguration | undefined> {
  const { file, args = [], cwd = folderOf(file) } = launch;
  const version = await gdbVersion();
  if (version === undefined)
    return void window.showErrorMessage("Debugging takes gdb. Install it, or name it in the setting nimq.gdb.");
  await workspace.fs.createDirectory(storage);
  const program = join(storage.fsPath, basename(file, ".nim"));
  if ((await runNimq("build for debugging", "c", ["--debugger:native", `--out:${program}`], file)) !== 0)
    return undefined;
  return version >= FIRST_WITH_ADAPTER ? { ...launch, program, args, cwd } : void debugInTerminal(program, args, cwd);
}

const launchOf = (file: string, args: readonly string[] = []): Launch => ({
  type: "nimq",
  request: "launch",
  name: basename(file),
  file,
  args,
});

export const debugFile = async (file: string, ...args: string[]): Promise<boolean> =>
  debug.startDebugging(workspace.getWorkspaceFolder(Uri.file(file)), launchOf(file, args));

export function registerDebugger({ storageUri, globalStorageUri }: ExtensionContext): Disposable[] {
  return [
    debug.registerDebugConfigurationProvider("nimq", {
      // Without a launch.json, the configuration is empty.
      resolveDebugConfiguration: (_, given) => (given.type ? given : launchOf("${file}")),
      resolveDebugConfigurationWithSubstitutedVariables: (_, launch) =>
        prepared(launch as Launch, storageUri ?? globalStorageUri),
    }),
    debug.registerDebugAdapterDescriptorFactory("nimq", {
      createDebugAdapterDescriptor: ({ configuration }) =>
        new DebugAdapterExecutable(gdbPath(), [...trusting(configuration.program), "--interpreter=dap"]),
    }),
  ];
}
