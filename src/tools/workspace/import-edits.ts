// Edits to a file's imports: the one that a completion needs, and the removal of all that are unused.
import type { Diagnostic, TextEdit } from "../../api.ts";
import { Warnings } from "../../ir/messages/warnings.ts";
import { fromBytes, toBytes } from "../../ir/names.ts";
import { NO_POS } from "../../ir/node.ts";
import type { Completion, Completions } from "../../queries/ide/results.ts";
import type { SourceFile } from "../../queries/ide/source-file.ts";
import { SourceMap } from "../../queries/syntax/source-map.ts";
import { addImport, narrowed, type Replacement, replacementsFor } from "../messages/text-edits.ts";

const editOf = (file: SourceFile, part: Replacement): TextEdit => ({
  span: file.spanOf(part),
  text: fromBytes(part.text),
});

export function withImportEdits(file: SourceFile, completions: Completions): Completions {
  const at = file.offsetAt(completions.replaces);
  const withEdit = (item: Completion): Completion => {
    const part = item.import && addImport(file.map, at, toBytes(item.import.module))[0];
    return part ? { ...item, import: { ...item.import!, edit: editOf(file, part) } } : item;
  };
  return { ...completions, items: completions.items.map(withEdit) };
}

/** Neighbours in one list share a comma, so each goes in its turn, from the last to the first. */
export function withoutUnusedImports(file: SourceFile, diagnostics: readonly Diagnostic[]): TextEdit[] {
  const offsets = diagnostics.flatMap(({ code, place }) =>
    code === Warnings.UnusedImport.code && place ? [file.offsetAt(place)] : [],
  );
  let { text } = file;
  for (const at of [...new Set(offsets)].sort((a, b) => b - a)) {
    for (const part of replacementsFor(new SourceMap(text), at, { kind: "remove import", pos: NO_POS }))
      text = text.slice(0, part.start) + part.text + text.slice(part.end);
  }
  return text === file.text ? [] : [editOf(file, narrowed(0, file.text, text))];
}
