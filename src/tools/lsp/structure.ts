// The requests about whole files and programs: symbols, folding, semantic tokens and inlay hints.
import {
  type CancellationToken,
  type DocumentSymbol,
  InlayHintKind,
  type Range,
  type SemanticTokens,
  SemanticTokensBuilder,
  type SymbolInformation,
} from "vscode-languageserver/node";
import { basename } from "node:path";
import type { Lines } from "../../queries/ide/explain/annotations.ts";
import type { Outline, SemanticToken } from "../../queries/ide/results.ts";
import type { Client } from "./client.ts";
import type { Editor } from "./editor.ts";
import { KINDS, TOKEN_TYPES } from "./kinds.ts";
import { distinct } from "./requests.ts";
import type { Texts } from "./texts.ts";

const LAST_LINE = 2 ** 31;

const linesOf = (file: string, range?: Range): Lines => ({
  file,
  line: (range?.start.line ?? 0) + 1,
  endLine: (range?.end.line ?? LAST_LINE) + 1,
});

const documentSymbol = (
  client: Client,
  texts: Texts,
  { name, kind, span, whole, children }: Outline,
): DocumentSymbol => ({
  name,
  detail: kind,
  kind: client.symbolKind(KINDS[kind].outline, "document"),
  range: texts.range(whole),
  selectionRange: texts.range(span),
  children: children.map((child) => documentSymbol(client, texts, child)),
});

/** For an editor that takes no tree. */
const flatSymbols = (
  client: Client,
  texts: Texts,
  outline: readonly Outline[],
  containerName?: string,
): SymbolInformation[] =>
  outline.flatMap(({ name, kind, whole, children }) => [
    { name, kind: client.symbolKind(KINDS[kind].outline, "document"), location: texts.location(whole), containerName },
    ...flatSymbols(client, texts, children, name),
  ]);

/** In the order of `TOKEN_MODIFIERS`. */
function modifiersOf({ kind, isDeclaration, isDeprecated, isOfLibrary }: SemanticToken): number {
  const marks = [isDeclaration, kind === "let" || kind === "const" || kind === "forVar", isDeprecated, isOfLibrary];
  return marks.reduce((bits, isSet, index) => bits | (Number(isSet) << index), 0);
}

async function semanticTokens(
  editor: Editor,
  uri: string,
  range: Range | undefined,
  token: CancellationToken,
): Promise<SemanticTokens> {
  const [{ texts }, path] = [editor, editor.pathOf(uri)];
  const builder = new SemanticTokensBuilder();
  for (const found of (await editor.ask(path, "semanticTokens", linesOf(path, range), token)) ?? []) {
    const { start, end } = texts.range(found);
    builder.push(
      start.line,
      start.character,
      end.character - start.character,
      TOKEN_TYPES.indexOf(KINDS[found.kind].token),
      modifiersOf(found),
    );
  }
  return { data: builder.build().data };
}

export function serveStructure(editor: Editor): void {
  const { connection, client } = editor;
  const takesTree = client.document.documentSymbol?.hierarchicalDocumentSymbolSupport;
  connection.onDocumentSymbol(async ({ textDocument }, token) => {
    const [{ texts }, path] = [editor, editor.pathOf(textDocument.uri)];
    const outline = (await editor.ask(path, "outline", path, token)) ?? [];
    return takesTree
      ? outline.map((entry) => documentSymbol(client, texts, entry))
      : flatSymbols(client, texts, outline);
  });
  connection.onWorkspaceSymbol(async ({ query }, token) => {
    const { texts } = editor;
    return distinct((await editor.askAll(undefined, "symbols", query, token)).flat()).flatMap(({ name, kind, span }) =>
      span
        ? [
            {
              name,
              kind: client.symbolKind(KINDS[kind].outline, "workspace"),
              location: texts.location(span),
              containerName: basename(span.file, ".nim"),
            },
          ]
        : [],
    );
  });
  connection.onFoldingRanges(async ({ textDocument }, token) => {
    const path = editor.pathOf(textDocument.uri);
    const folds = (await editor.ask(path, "folds", path, token)) ?? [];
    return client.folds(folds.map(({ line, endLine, kind }) => ({ startLine: line - 1, endLine: endLine - 1, kind })));
  });
  connection.languages.semanticTokens.on(({ textDocument }, token) =>
    semanticTokens(editor, textDocument.uri, undefined, token),
  );
  connection.languages.semanticTokens.onRange(({ textDocument, range }, token) =>
    semanticTokens(editor, textDocument.uri, range, token),
  );
  connection.languages.inlayHint.on(async ({ textDocument, range }, token) => {
    const [{ texts }, path] = [editor, editor.pathOf(textDocument.uri)];
    return ((await editor.ask(path, "inlayHints", linesOf(path, range), token)) ?? []).map((hint) => ({
      position: texts.position(hint),
      label: hint.text,
      kind: hint.kind === "type" ? InlayHintKind.Type : InlayHintKind.Parameter,
      paddingRight: hint.kind === "parameter",
    }));
  });
}
