// `nimq lsp`: a language server on standard input and output. It never blocks: the compilers are processes of their own.
import {
  CodeActionKind,
  DidChangeWorkspaceFoldersNotification,
  type ServerCapabilities,
  TextDocuments,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { Work } from "../host/installation.ts";
import type { Tool } from "../cli/tool-table.ts";
import { serveAssistance } from "./assistance.ts";
import type { Client } from "./client.ts";
import { APPLY_FIX, serveFixes } from "./fixes.ts";
import { serveFormatting } from "./formatting.ts";
import { Lifecycle } from "./lifecycle.ts";
import { Editor } from "./editor.ts";
import { TOKEN_MODIFIERS, TOKEN_TYPES } from "./kinds.ts";
import { serveNavigation } from "./navigation.ts";
import { settingsOfArguments } from "./settings.ts";
import { serveStructure } from "./structure.ts";

const capabilitiesFor = ({ document, workspace }: Client): ServerCapabilities => ({
  positionEncoding: "utf-16",
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  definitionProvider: true,
  typeDefinitionProvider: true,
  implementationProvider: true,
  typeHierarchyProvider: true,
  documentFormattingProvider: true,
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: document.rename?.prepareSupport ? { prepareProvider: true } : true,
  completionProvider: { triggerCharacters: [".", "/"], resolveProvider: true },
  signatureHelpProvider: { triggerCharacters: ["(", ","] },
  codeActionProvider: document.codeAction?.codeActionLiteralSupport
    ? { codeActionKinds: [CodeActionKind.QuickFix, CodeActionKind.SourceOrganizeImports] }
    : true,
  executeCommandProvider:
    workspace.applyEdit && !document.codeAction?.codeActionLiteralSupport ? { commands: [APPLY_FIX] } : undefined,
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  inlayHintProvider: true,
  semanticTokensProvider: {
    legend: { tokenTypes: [...TOKEN_TYPES], tokenModifiers: TOKEN_MODIFIERS },
    full: true,
    range: true,
  },
  foldingRangeProvider: true,
  callHierarchyProvider: true,
  experimental: { expandMacro: true },
});

/** It never resolves: the life cycle ends the process. */
export const command: Tool = ({ args, installation }) => {
  const lifecycle = new Lifecycle(process.stdin, process.stdout);
  const { connection } = lifecycle;
  const documents = new TextDocuments(TextDocument);
  connection.onInitialize((params) => {
    const editor = new Editor(connection, installation.executable, settingsOfArguments(args), params);
    documents.onDidChangeContent(({ document: { uri, version }, document }) =>
      editor.edit(uri, { uri, version, text: document.getText() }),
    );
    documents.onDidClose(({ document }) => editor.edit(document.uri, undefined));
    documents.onDidSave(() => editor.saved());
    connection.onDidChangeWatchedFiles(() => editor.saved());
    // An editor that lets the server ask for its settings may send none with the news that they have changed.
    const pullSettings = async (): Promise<void> => {
      if (editor.client.workspace.configuration) editor.configure(await connection.workspace.getConfiguration("nimq"));
    };
    connection.onInitialized(pullSettings);
    connection.onDidChangeConfiguration(({ settings }) => (settings ? editor.configure(settings) : pullSettings()));
    connection.onNotification(DidChangeWorkspaceFoldersNotification.type, ({ event }) => editor.changeFolders(event));
    connection.onShutdown(() => {
      lifecycle.stage = "shut down";
      installation.finished(Work.Query);
      return editor.close();
    });
    serveAssistance(editor);
    serveNavigation(editor);
    serveFixes(editor);
    serveFormatting(editor);
    serveStructure(editor);
    lifecycle.stage = "running";
    return { capabilities: capabilitiesFor(editor.client), serverInfo: { name: "nimq" } };
  });
  documents.listen(connection);
  connection.listen();
  return new Promise(() => {});
};
