// Quick fixes: as code actions, or as commands for an editor that knows only those.
import { type CodeAction, CodeActionKind, type Command, type WorkspaceEdit } from "vscode-languageserver/node";
import type { Editor } from "./editor.ts";

export const APPLY_FIX = "nimq.applyFix";

export function serveFixes(editor: Editor): void {
  const { connection, client } = editor;
  const { codeActionLiteralSupport, isPreferredSupport } = client.document.codeAction ?? {};
  connection.onCodeAction(async ({ textDocument, range, context }, token) => {
    if (context?.only && !context.only.some((kind) => kind === CodeActionKind.QuickFix || kind === "")) return [];
    await editor.checked(token);
    const { texts } = editor;
    return editor.publisher.fixesAt(texts, editor.pathOf(textDocument.uri), range).flatMap(({ shown, fixes }) =>
      fixes.flatMap(({ title, edits }, index): (CodeAction | Command)[] => {
        const edit = client.workspaceEdit(texts, edits);
        if (!codeActionLiteralSupport)
          return client.workspace.applyEdit ? [{ title, command: APPLY_FIX, arguments: [edit] }] : [];
        const isPreferred = isPreferredSupport ? index === 0 : undefined;
        return [{ title, kind: CodeActionKind.QuickFix, diagnostics: [shown], isPreferred, edit }];
      }),
    );
  });
  connection.onExecuteCommand(async ({ command, arguments: [edit] = [] }) => {
    if (command === APPLY_FIX && edit) await connection.workspace.applyEdit({ edit: edit as WorkspaceEdit });
    return null;
  });
}
