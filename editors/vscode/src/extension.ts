// Starts nimq's language server, and registers the commands.
import { commands, type ExtensionContext, languages, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { debugFile, registerDebugger } from "./debugging.ts";
import { registerExpansions } from "./expansions.ts";
import { nimqPath, runFile, runTest, versionText } from "./running.ts";
import { testAtCursor, testLenses } from "./unittest.ts";

let client: LanguageClient | undefined;
let restarting = Promise.resolve();

async function explainAbsence(command: string): Promise<void> {
  const advice = `Cannot start '${command}'. Install nimq, or name it in the setting nimq.path.`;
  if (await window.showErrorMessage(advice, "Open Settings"))
    await commands.executeCommand("workbench.action.openSettings", "nimq.path");
}

async function replaceServer(): Promise<void> {
  await deactivate();
  const command = nimqPath();
  if ((await versionText(command)) === undefined) return void explainAbsence(command);
  client = new LanguageClient(
    "nimq",
    "nimq",
    { command, args: ["lsp"] },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "nim" })),
      initializationOptions: () => workspace.getConfiguration().get("nimq"),
      synchronize: { configurationSection: "nimq" },
    },
  );
  await client.start();
}

/** One at a time. The client reports its own failures. */
const startServer = (): Promise<void> => (restarting = restarting.then(replaceServer).catch(() => {}));

function start(context: ExtensionContext): void {
  const onFile = (action: (file: string) => Promise<unknown>) => (): Promise<unknown> | undefined => {
    const document = window.activeTextEditor?.document;
    return document?.languageId === "nim" && !document.isUntitled ? action(document.uri.fsPath) : undefined;
  };
  // A lens names its test. From the palette, it is the one around the cursor.
  const onTest =
    (action: (file: string, pattern: string) => Promise<unknown>) =>
    (file?: string, pattern?: string): Promise<unknown> | undefined => {
      if (file !== undefined && pattern !== undefined) return action(file, pattern);
      const around = testAtCursor();
      if (around === undefined)
        return void window.showInformationMessage("The cursor is in no unittest test or suite.");
      return onFile((active) => action(active, around))();
    };
  context.subscriptions.push(
    commands.registerCommand("nimq.restartServer", startServer),
    commands.registerCommand("nimq.runFile", onFile(runFile)),
    commands.registerCommand("nimq.debugFile", onFile(debugFile)),
    commands.registerCommand("nimq.runTest", onTest(runTest)),
    commands.registerCommand("nimq.debugTest", onTest(debugFile)),
    languages.registerCodeLensProvider({ scheme: "file", language: "nim" }, testLenses),
    ...registerExpansions(() => client),
    ...registerDebugger(context),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("nimq.path") && startServer()),
  );
  void startServer();
}

export function activate(context: ExtensionContext): void {
  if (workspace.isTrusted) start(context);
  else context.subscriptions.push(workspace.onDidGrantWorkspaceTrust(() => start(context)));
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.dispose();
}
