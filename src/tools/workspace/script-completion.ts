// Completion in a script. Checking one would run it, so the names come from the syntax of the files that it sees.
import { dirname, join } from "node:path";
import { foldStyle } from "../../ir/names.ts";
import { offsetIn } from "../../queries/ide/names/lookup.ts";
import type { Completion, Completions, Outline, Place } from "../../queries/ide/results.ts";
import type { SourceFile } from "../../queries/ide/source-file.ts";
import { linksOf } from "../../queries/ide/syntax/links.ts";
import { outlineOf } from "../../queries/ide/syntax/outline.ts";
import { fit, isInText, keywordsLike, wordAt } from "../../queries/ide/typing/completion.ts";
import { FLAGS } from "../reference/flags.ts";

const SYSTEM_FILES = ["system/nimscript.nim", "system.nim"];
const LIBRARY_FOLDERS = ["pure", "std", "pure/collections", "core"];

/** The text before the name of an option, or before its value. */
const OPTION = /(?:\bswitch[( ] *"|^\s*--)(?:(\w+)(?:", *"|: *"?))?$/;

function optionCompletions(named: string | undefined): Completion[] {
  const entry = (name: string, text: string): Completion => ({ name, kind: "option", text, overloads: 1 });
  const flags = FLAGS.filter(({ command }) => command === undefined);
  if (named === undefined) return flags.map(({ name, meaning }) => entry(name, meaning));
  const value = flags.find(({ name }) => foldStyle(name) === foldStyle(named))?.value;
  return typeof value === "object" ? value.map((choice) => entry(choice, `--${named}:${choice}`)) : [];
}

function declaredIn(file: SourceFile | undefined, isOwn = false): Completion[] {
  const entry = ({ name, kind, span }: Outline): Completion => {
    const text = file!.map
      .lineText(span.line)!
      .replace(/\s*(\{\..*| =( .*)?)$|\*(?=[[(:])/g, "")
      .trim();
    return { name, kind, text, overloads: 1, span };
  };
  return (file ? outlineOf(file) : []).filter(({ isExported }) => isOwn || isExported).map(entry);
}

export function scriptCompletions(
  file: SourceFile,
  place: Place,
  libDir: string,
  fileAt: (path: string) => SourceFile | undefined,
): Completions {
  const cursor = offsetIn(file, place);
  const { word, typed, replaces } = wordAt(file, cursor);
  const option = OPTION.exec(file.text.slice(file.offsetAt({ ...place, column: 1 }), word.start));
  const fitting = (all: readonly Completion[]): Completion[] => {
    const first = new Map(all.toReversed().map((item) => [item.name, item]));
    return all.filter((item) => first.get(item.name) === item && fit(item.name, typed) !== undefined);
  };
  if (option) return { items: fitting(optionCompletions(option[1])), isComplete: true, replaces };
  if (isInText(file, cursor)) return { items: [], isComplete: true, replaces };
  const folders = [dirname(place.file), ...LIBRARY_FOLDERS.map((folder) => join(libDir, folder))];
  const imported = linksOf(file).map(({ name }) =>
    folders.map((folder) => fileAt(join(folder, `${name}.nim`))).find(Boolean),
  );
  const others = [...imported, ...SYSTEM_FILES.map((name) => fileAt(join(libDir, name)))];
  const names = fitting([...declaredIn(file, true), ...others.flatMap((other) => declaredIn(other))]);
  return { items: [...names, ...keywordsLike(typed)], isComplete: true, replaces };
}
