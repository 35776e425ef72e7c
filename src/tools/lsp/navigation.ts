// The requests that lead from one place to others: definitions, references, renaming and the call hierarchy.
import {
  type CallHierarchyItem,
  type CancellationToken,
  DocumentHighlightKind,
  ErrorCodes,
  LSPErrorCodes,
  type Range,
  ResponseError,
  type TypeHierarchyItem,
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

const hierarchyItem = (
  { client }: Editor,
  texts: Texts,
  { name, kind, text, span, whole }: Caller,
): CallHierarchyItem => ({
  name,
  kind: client.symbolKind(KINDS[kind].outline, "document"),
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
      party: hierarchyItem(editor, texts, party),
      fromRanges: sites.map((site) => texts.range(site)),
    }));
  };
  callHierarchy.onPrepare(
    atPlace(editor, "routines", (found, texts) => found.map((each) => hierarchyItem(editor, texts, each))),
  );
  callHierarchy.onIncomingCalls(async ({ item }, token) =>
    (await calls("incomingCalls", item, token)).map(({ party, fromRanges }) => ({ from: party, fromRanges })),
  );
  callHierarchy.onOutgoingCalls(async ({ item }, token) =>
    (await calls("outgoingCalls", item, token)).map(({ party, fromRanges }) => ({ to: party, fromRanges })),
  );
}

function serveInheritance(editor: Editor): void {
  const { connection } = editor;
  const related =
    (method: "supertypes" | "subtypes") =>
    async ({ item }: { item: TypeHierarchyItem }, token: CancellationToken): Promise<TypeHierarchyItem[]> => {
      const { texts } = editor;
      const place = texts.place(editor.pathOf(item.uri), item.selectionRange.start);
      const found = distinct((await editor.askAll(place.file, method, place, token)).flat());
      return found.map((each) => hierarchyItem(editor, texts, each));
    };
  const { typeHierarchy } = connection.languages;
  typeHierarchy.onPrepare(
    atPlace(editor, "types", (found, texts) => found.map((each) => hierarchyItem(editor, texts, each))),
  );
  typeHierarchy.onSupertypes(related("supertypes"));
  typeHierarchy.onSubtypes(related("subtypes"));
  connection.onImplementation(async (params, token) => {
    const { texts } = editor;
    const place = placeOf(editor, texts, params);
    return distinct((await editor.askAll(place.file, "implementations", place, token)).flat()).map((span) =>
      texts.location(span),
    );
  });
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
    const uses =
      (await editor.ask(place.file, "references", { ...place, ...editor.surroundingsOf(place.file) }, token)) ?? [];
    return uses
      .filter(({ role }) => role !== "declaration" || params.context?.includeDeclaration)
      .map((use) => texts.location(use));
  });
  connection.onPrepareRename(atPlace(editor, "renamable", (span, texts) => texts.range(span)));
  connection.onRenameRequest(async (params, token) => {
    const { texts } = editor;
    const place = placeOf(editor, texts, params);
    if (typeof params.newName !== "string") throw new ResponseError(ErrorCodes.InvalidParams, "'newName' is missing");
    const renaming = { ...place, ...editor.surroundingsOf(place.file), name: params.newName };
    const edits = (await editor.ask(place.file, "rename", renaming, token)) ?? [];
    if (editor.hasChangedSince(texts)) throw new ResponseError(LSPErrorCodes.ContentModified, "the text has changed");
    const unclear = edits.find(({ span }) => !texts.isUnambiguous(span))?.span.file;
    if (unclear === undefined) return editor.client.workspaceEdit(texts, edits);
    const reason = `${unclear} is not UTF-8, so its columns depend on how the editor reads it; open it, and rename again`;
    throw new ResponseError(LSPErrorCodes.RequestFailed, reason);
  });
  serveHierarchy(editor);
  serveInheritance(editor);
}
