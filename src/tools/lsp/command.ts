// `nimq lsp`: a language server on standard input and output. It never blocks: the compilers are processes of their own.
import {
  CodeActionKind,
  createConnection,
  type ServerCapabilities,
  TextDocuments,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { Work } from "../installation.ts";
import type { Tool } from "../tool-table.ts";
import { serveAssistance } from "./assistance.ts";
import { Editor } from "./editor.ts";
import { TOKEN_MODIFIERS, TOKEN_TYPES } from "./kinds.ts";
import { serveNavigation } from "./navigation.ts";
import { settingsOfArguments } from "./settings.ts";
import { serveStructure } from "./structure.ts";

const CAPABILITIES: ServerCapabilities = {
  positionEncoding: "utf-16",
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  definitionProvider: true,
  typeDefinitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  completionProvider: { triggerCharacters: [".", "/"], resolveProvider: true },
  signatureHelpProvider: { triggerCharacters: ["(", ","] },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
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
};

/** The connection ends the process: on `exit`, when its input closes, and when the editor's process is gone. */
export const command: Tool = ({ args, installation }) => {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  connection.onInitialize((params) => {
    const editor = new Editor(connection, installation.executable, settingsOfArguments(args), params);
    documents.onDidChangeContent(({ document: { uri, version }, document }) =>
      editor.edit(uri, { uri, version, text: document.getText() }),
    );
    documents.onDidClose(({ document }) => editor.edit(document.uri, undefined));
    documents.onDidSave(() => editor.saved());
    connection.onDidChangeWatchedFiles(() => editor.saved());
    connection.onDidChangeConfiguration(({ settings }) => editor.configure(settings));
    connection.onShutdown(() => {
      installation.finished(Work.Query);
      return editor.close();
    });
    serveAssistance(editor);
    serveNavigation(editor);
    serveStructure(
      editor,
      params.capabilities?.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport === true,
    );
    return { capabilities: CAPABILITIES, serverInfo: { name: "nimq" } };
  });
  documents.listen(connection);
  connection.listen();
  return new Promise(() => {});
};
