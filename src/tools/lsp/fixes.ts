// Quick fixes: as code actions, or as commands for an editor that knows only those.
import {
  type CodeAction,
  CodeActionKind,
  type Command,
  type Diagnostic,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import type { Editor } from "./editor.ts";

export const APPLY_FIX = "nimq.applyFix";

const WHOLE_FILE = { start: { line: 0, character: 0 }, end: { line: Infinity, character: 0 } };

const isUnusedImport = ({ shown }: { shown: Diagnostic }): boolean => shown.code === "UnusedImport";

export function serveFixes(editor: Editor): void {
  const { connection, client } = editor;
  const { codeActionLiteralSupport, isPreferredSupport } = client.document.codeAction ?? {};
  const action = (title: string, edit: WorkspaceEdit, more: Partial<CodeAction>): (CodeAction | Command)[] => {
    if (codeActionLiteralSupport) return [{ title, edit, ...more }];
    return client.workspace.applyEdit ? [{ title, command: APPLY_FIX, arguments: [edit] }] : [];
  };
  connection.onCodeAction(async ({ textDocument, range, context }, token) => {
    const isWanted = (kind: string): boolean =>
      context?.only?.some((only) => only === "" || `${kind}.`.startsWith(`${only}.`)) ??
      kind === CodeActionKind.QuickFix;
    const [fixes, organizes] = [CodeActionKind.QuickFix, CodeActionKind.SourceOrganizeImports].map(isWanted);
    if (!fixes && !organizes) return [];
    await editor.checked(token);
    const [{ texts }, path] = [editor, editor.pathOf(textDocument.uri)];
    const entries = fixes ? editor.publisher.fixesAt(texts, path, range) : [];
    const actions = entries.flatMap(({ shown, fixes: all }) =>
      all.flatMap(({ title, edits }, index) =>
        action(title, client.workspaceEdit(texts, edits), {
          kind: CodeActionKind.QuickFix,
          diagnostics: [shown],
          isPreferred: isPreferredSupport ? index === 0 : undefined,
        }),
      ),
    );
    const isAtOneOfSeveral =
      entries.some(isUnusedImport) &&
      editor.publisher.fixesAt(texts, path, WHOLE_FILE).filter(isUnusedImport).length > 1;
    const edits = organizes || isAtOneOfSeveral ? await editor.ask(path, "unusedImports", path, token) : undefined;
    const kind = organizes ? CodeActionKind.SourceOrganizeImports : CodeActionKind.QuickFix;
    return edits?.length
      ? [...actions, ...action("remove all unused imports", client.workspaceEdit(texts, edits), { kind })]
      : actions;
  });
  connection.onExecuteCommand(async ({ command, arguments: [edit] = [] }) => {
    if (command === APPLY_FIX && edit) await connection.workspace.applyEdit({ edit: edit as WorkspaceEdit });
    return null;
  });
}
