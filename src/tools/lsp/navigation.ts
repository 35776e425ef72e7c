// The requests that lead from one place to others: definitions, references, renaming and the call hierarchy.
import {
  type CallHierarchyItem,
  type CancellationToken,
  DocumentHighlightKind,
  type Range,
  type TextEdit,
} from "vscode-languageserver/node";
import type { Caller, Place } from "../../queries/ide/results.ts";
import type { Editor } from "./editor.ts";
import { KINDS } from "./kinds.ts";
import { atPlace, distinct, placeOf } from "./requests.ts";
import type { Texts } from "./texts.ts";

const HIGHLIGHTS = {
  declaration: DocumentHighlightKind.Write,
  write: DocumentHighlightKind.Write,
  read: DocumentHighlightKind.Read,
};

const hierarchyItem = (texts: Texts, { name, kind, text, span, whole }: Caller): CallHierarchyItem => ({
  name,
  kind: KINDS[kind].outline,
  detail: text,
  uri: texts.uriOf(span.file),
  range: texts.range(whole),
  selectionRange: texts.range(span),
});

function serveHierarchy(editor: Editor): void {
  const { callHierarchy } = editor.connection.languages;
  const calls = async (
    method: "incomingCalls" | "outgoingCalls",
    { uri, selectionRange }: CallHierarchyItem,
    token: CancellationToken,
  ): Promise<{ party: CallHierarchyItem; fromRanges: Range[] }[]> => {
    const { texts } = editor;
    const place: Place = texts.place(editor.pathOf(uri), selectionRange.start);
    const found = distinct((await editor.askAll(place.file, method, place, token)).flat());
    return found.map(({ party, sites }) => ({
      party: hierarchyItem(texts, party),
      fromRanges: sites.map((site) => texts.range(site)),
    }));
  };
  callHierarchy.onPrepare(
    atPlace(editor, "routines", (found, texts) => found.map((each) => hierarchyItem(texts, each))),
  );
  callHierarchy.onIncomingCalls(async ({ item }, token) =>
    (await calls("incomingCalls", item, token)).map(({ party, fromRanges }) => ({ from: party, fromRanges })),
  );
  callHierarchy.onOutgoingCalls(async ({ item }, token) =>
    (await calls("outgoingCalls", item, token)).map(({ party, fromRanges }) => ({ to: party, fromRanges })),
  );
}

export function serveNavigation(editor: Editor): void {
  const { connection } = editor;
  connection.onDefinition(
    atPlace(editor, "definition", (found, texts) => found.flatMap(({ span }) => (span ? [texts.location(span)] : []))),
  );
  connection.onTypeDefinition(
    atPlace(editor, "typeDefinition", (spans, texts) => spans.map((span) => texts.location(span))),
  );
  connection.onDocumentHighlight(
    atPlace(editor, "highlights", (uses, texts) =>
      uses.map((use) => ({ range: texts.range(use), kind: HIGHLIGHTS[use.role] })),
    ),
  );
  connection.onReferences(async (params, token) => {
    const { texts } = editor;
    const place = placeOf(editor, texts, params);
    const uses = distinct((await editor.askAll(place.file, "references", place, token)).flat());
    return uses
      .filter(({ role }) => role !== "declaration" || params.context?.includeDeclaration)
      .map((use) => texts.location(use));
  });
  connection.onPrepareRename(atPlace(editor, "renamable", (span, texts) => texts.range(span)));
  connection.onRenameRequest(async (params, token) => {
    const { texts } = editor;
    const place = placeOf(editor, texts, params);
    const spans = distinct(
      (await editor.askAll(place.file, "rename", { ...place, name: params.newName }, token)).flat(),
    );
    const changes: Record<string, TextEdit[]> = {};
    for (const span of spans)
      (changes[texts.uriOf(span.file)] ??= []).push({ range: texts.range(span), newText: params.newName });
    return { changes };
  });
  serveHierarchy(editor);
}
