// Shows what a template or macro makes of the call at the cursor, in a read-only document beside it.
import { commands, type Disposable, Uri, ViewColumn, window, workspace } from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";

const SCHEME = "nimq-expansion";

interface Expansion {
  readonly name: string;
  readonly expansion: string;
  readonly full?: string;
}

function textOf({ name, expansion, full }: Expansion): string {
  const first = `# '${name}' expands to:\n${expansion}\n`;
  return full === undefined || full === expansion
    ? first
    : `${first}\n# With all that it calls expanded too:\n${full}\n`;
}

export function registerExpansions(clientOf: () => LanguageClient | undefined): Disposable[] {
  const texts = new Map<string, string>();
  let count = 0;
  const expand = async (): Promise<void> => {
    const [client, editor] = [clientOf(), window.activeTextEditor];
    if (!client || !editor) return;
    const place = client.code2ProtocolConverter.asTextDocumentPositionParams(editor.document, editor.selection.active);
    const found = await client
      .sendRequest<Expansion | null>("nimq/expandMacro", place)
      .catch((error: Error) => void window.showInformationMessage(error.message));
    if (!found) return;
    const uri = Uri.from({ scheme: SCHEME, path: `${found.name.replace(/\W/g, "_")}.nim`, query: String(++count) });
    texts.set(uri.toString(), textOf(found));
    await window.showTextDocument(uri, { viewColumn: ViewColumn.Beside, preserveFocus: true });
  };
  return [
    commands.registerCommand("nimq.expandMacro", expand),
    workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: (uri) => texts.get(uri.toString()),
    }),
    workspace.onDidCloseTextDocument(({ uri }) => texts.delete(uri.toString())),
  ];
}
