// What the editor has announced that it understands. Whatever it leaves out has the protocol's most basic form.
import {
  type ClientCapabilities,
  type CompletionItemKind,
  type Diagnostic,
  type FoldingRange,
  type MarkupContent,
  MarkupKind,
  type SymbolKind,
  type TextEdit,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import type { TextEdit as Edit } from "../../api.ts";
import { BASIC_COMPLETIONS, BASIC_SYMBOLS } from "./kinds.ts";
import type { Texts } from "./texts.ts";

/** The editor lists the formats with its favourite first. */
export const formatAmong = (formats: readonly MarkupKind[] | undefined): MarkupKind =>
  formats?.find((format) => MarkupKind.is(format)) ?? MarkupKind.PlainText;

/** An editor that lists no formats may know only strings. */
export const documentationIn = (formats: readonly MarkupKind[] | undefined, value: string): MarkupContent | string =>
  formats ? { kind: formatAmong(formats), value } : value;

export class Client {
  readonly document: NonNullable<ClientCapabilities["textDocument"]>;
  readonly workspace: NonNullable<ClientCapabilities["workspace"]>;

  constructor(capabilities: ClientCapabilities | undefined) {
    this.document = capabilities?.textDocument ?? {};
    this.workspace = capabilities?.workspace ?? {};
  }

  completionKind(kind: CompletionItemKind): CompletionItemKind {
    const isKnown = this.document.completion?.completionItemKind?.valueSet?.includes(kind);
    return isKnown ? kind : (BASIC_COMPLETIONS[kind] ?? kind);
  }

  symbolKind(kind: SymbolKind, list: "document" | "workspace"): SymbolKind {
    const symbols = list === "document" ? this.document.documentSymbol : this.workspace.symbol;
    return symbols?.symbolKind?.valueSet?.includes(kind) ? kind : (BASIC_SYMBOLS[kind] ?? kind);
  }

  diagnostic({ tags, relatedInformation, ...basic }: Diagnostic): Diagnostic {
    const { tagSupport, relatedInformation: takesRelated } = this.document.publishDiagnostics ?? {};
    return {
      ...basic,
      tags: tagSupport && tags?.filter((tag) => tagSupport.valueSet?.includes(tag)),
      relatedInformation: takesRelated ? relatedInformation : undefined,
    };
  }

  folds(all: readonly FoldingRange[]): FoldingRange[] {
    const { rangeLimit, foldingRangeKind } = this.document.foldingRange ?? {};
    const isKnown = ({ kind = "" }: FoldingRange): boolean => foldingRangeKind?.valueSet?.includes(kind) ?? true;
    return all.slice(0, rangeLimit).map((fold) => (isKnown(fold) ? fold : { ...fold, kind: undefined }));
  }

  /** With the versions of the texts where the editor takes them, so that it applies no edit to another text. */
  workspaceEdit(texts: Texts, edits: readonly Edit[]): WorkspaceEdit {
    const byFile = new Map<string, TextEdit[]>(edits.map(({ span }) => [span.file, []]));
    for (const { span, text } of edits) byFile.get(span.file)!.push({ range: texts.range(span), newText: text });
    if (!this.workspace.workspaceEdit?.documentChanges)
      return { changes: Object.fromEntries([...byFile].map(([file, own]) => [texts.uriOf(file), own])) };
    const documentChanges = [...byFile].map(([file, own]) => ({
      textDocument: { uri: texts.uriOf(file), version: texts.open[file]?.version ?? null },
      edits: own,
    }));
    return { documentChanges };
  }
}
