// Finds the habit that explains an error, and words the error by it.
import { type Diagnostic, type Fix, remark } from "../../ir/diagnostic.ts";
import { SyntaxErrors } from "../../ir/messages/syntax.ts";
import { isAtLineStart, type Spot } from "./code-lines.ts";
import type { Habit } from "./habits.ts";

/** The patterns look behind, which costs the square of a line's length. */
const LONGEST_LINE = 200;

export const isSyntaxError = ({ code }: Diagnostic): boolean => code === SyntaxErrors.Syntax.code;

/** `$1` is what the source has for a group, with its strings. */
const filled = (template: string, written: string, { indices }: RegExpMatchArray): string =>
  template.replace(/\$(\d)/g, (_, group: string) => written.slice(...indices![Number(group)]!));

function fixOf({ fix, needs }: Habit, { lines, line, anchor }: Spot, matches: readonly RegExpMatchArray[]): Fix[] {
  if (!fix) return [];
  const from = lines.writtenAt(line);
  const to = matches.reduceRight(
    (text, match) =>
      text.slice(0, match.index) + filled(fix[1], from, match) + text.slice(match.index! + match[0].length),
    from,
  );
  const missing = needs && !new RegExp(`\\b${needs.split("/")[1]}\\b`).test(lines.text) ? needs : undefined;
  const title = filled(fix[0], from, matches[0]) + (missing ? `, and import ${missing}` : "");
  return [{ title, edit: { kind: "replace", pos: { anchor, line, col: 0 }, from, to }, needs: missing }];
}

function linesFor({ isHeader }: Habit, error: Diagnostic, spot: Spot): number[] {
  const { lines, line } = spot;
  const above = lines.before(line);
  if (!isSyntaxError(error)) return isHeader ? [line, above] : [line];
  const near = isAtLineStart(spot) ? [above, line] : [line];
  return isHeader ? [...lines.statementAt(near[0]).filter((each) => each < near[0]), ...near] : near;
}

/** A syntax error takes the habit's words and its line. Any other on that line gets the habit as its cause. */
export function explainedByHabit(habits: readonly Habit[], error: Diagnostic, spot: Spot): Diagnostic | undefined {
  const summary = `${error.code} ${error.message.split("\n")[0]}`;
  for (const habit of habits) {
    if (!habit.error.test(summary) || (habit.yields && error.fixes?.length)) continue;
    for (const line of linesFor(habit, error, spot)) {
      const text = spot.lines.codeAt(line);
      if (text.length > LONGEST_LINE || text.search(habit.line) < 0) continue;
      const all = [...text.matchAll(new RegExp(habit.line, "dg"))];
      const fixes = fixOf(habit, { ...spot, line }, habit.line.global ? all : all.slice(0, 1));
      const { severity, code, message, pos } = error;
      if (!isSyntaxError(error) && line === spot.line)
        return { severity, code, message, pos, notes: [remark(habit.cause)], fixes };
      const col = all[0].index + all[0][0].search(/\S|$/);
      const place = { anchor: spot.anchor, line, col };
      if (habit.endsLine) return { ...error, notes: [{ pos: place, message: habit.cause }], fixes };
      return { severity, code, message: habit.cause, pos: place, fixes };
    }
  }
  return undefined;
}
