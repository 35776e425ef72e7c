// Looks at a build's errors together with the source text: names the cause of each, and drops those that only follow.
import type { Diagnostic, Note } from "../../ir/diagnostic.ts";
import { fileOfAnchor } from "../../ir/node.ts";
import { actualPath, isWithin } from "../../ir/roots.ts";
import type { Options } from "../../queries/modules/config/options.ts";
import { CodeLines, type Spot } from "./code-lines.ts";
import { Consequences } from "./consequences.ts";
import { type Habit, habits } from "./habits.ts";
import { explainedByLayout, explainedByScope, explainedByUnpacking } from "./layout-faults.ts";
import type { Texts } from "./locate.ts";
import { explainedByHabit, isSyntaxError } from "./match-habits.ts";
import type { Shown } from "./selection.ts";

/** The user's lines in place of those of the library's templates and macros, which are as good as built in. */
function withOwnLines(diagnostic: Diagnostic, { roots, libDir, mainFile }: Options): Diagnostic {
  const { trail } = diagnostic;
  if (!trail || isWithin(mainFile, libDir)) return diagnostic;
  const isInLibrary = (file: string): boolean => isWithin(actualPath(roots, file), libDir);
  const isOwn = ({ pos }: Pick<Note, "pos">): boolean => !isInLibrary(fileOfAnchor(pos.anchor));
  const isBuiltIn = ({ expander }: Note): boolean => expander !== undefined && isInLibrary(expander);
  const shorter = { ...diagnostic, trail: trail.filter((note) => !isBuiltIn(note)) };
  if (isOwn(diagnostic)) return shorter;
  const last = trail.findLastIndex(isOwn);
  if (last >= 0 && trail.slice(last).every(isBuiltIn)) return { ...shorter, pos: trail[last].pos };
  return { ...diagnostic, trail: trail.filter((note, index) => index >= last || !isBuiltIn(note)) };
}

/** An unused value that a macro made is quoted as it was written. */
function withWrittenValue(error: Diagnostic, { lines, line, col }: Spot): Diagnostic {
  if (error.code !== "Unused" || !error.message.includes("`gensym")) return error;
  const written = lines.writtenAt(line).slice(col, lines.codeAt(line).length);
  return { ...error, message: error.message.replace(/(?<=^expression ')[^]*(?=' is of type)/, () => written) };
}

export function reviewed(shown: readonly Shown[], options: Options, texts: Texts): Shown[] {
  const files = new Map<string, CodeLines | undefined>();
  const spotOf = ({ pos }: Diagnostic): Spot | undefined => {
    const file = fileOfAnchor(pos.anchor);
    if (!files.has(file)) {
      const text = /\.nim(s|ble)?$/.test(file) ? texts.textOf(actualPath(options.roots, file)) : undefined;
      // The lines of a source filter's output are not those of its file.
      files.set(file, text === undefined || /^#\?|\0/m.test(text) ? undefined : new CodeLines(text));
    }
    const lines = files.get(file);
    return lines && { lines, line: texts.lineOf(pos), col: pos.col, anchor: `${file}#` };
  };
  const consequences = new Consequences();
  let known: Habit[] | undefined;
  return shown.flatMap(({ diagnostic: stored, severity }) => {
    const diagnostic = withOwnLines(stored, options);
    const spot = diagnostic.severity === "error" ? spotOf(diagnostic) : undefined;
    if (!spot) return { diagnostic, severity };
    const explain = isSyntaxError(diagnostic) ? explainedByLayout : explainedByScope;
    const misread = explainedByHabit((known ??= habits()), diagnostic, spot) ?? explain(diagnostic, spot);
    const error = misread ?? explainedByUnpacking(diagnostic, spot) ?? withWrittenValue(diagnostic, spot);
    const place = spotOf(error)!;
    if (consequences.follows(error, place)) return [];
    consequences.add(error, place, misread !== undefined);
    return { diagnostic: error, severity };
  });
}
