// One mistake is one error. This tells the errors that only follow from an earlier one.
import type { Diagnostic } from "../../ir/diagnostic.ts";
import { normalize } from "../../ir/names.ts";
import { fileOfAnchor } from "../../ir/node.ts";
import { isAtLineStart, nameAt, type Spot } from "./code-lines.ts";
import { isSyntaxError } from "./match-habits.ts";

const WORD = /[A-Za-z\x80-\xff][\w\x80-\xff]*\*?/g;
const ROUTINE = /^ *(?:proc|func|method|iterator|template|macro|converter) ([\w\x80-\xff]+\*?)/;
const ABOUT_NAMES = ["Undeclared", "UndeclaredField"];
/** The routine is declared in spite of these. */
const ABOUT_BEHAVIOUR = /^(SideEffect|GcUnsafe|Unlisted|Redefinition|ImplementationExpected|AmbiguousOverload)/;

/** Names that errors have spoilt, each from the line of its error on. */
class Losses {
  /** By anchor and normalized name, or for an exported one by the name alone. */
  private readonly firstLines = new Map<string, number>();

  /** A name that is exported ends in `*`. */
  add({ anchor, line }: Spot, names: readonly string[]): void {
    for (const written of names) {
      const name = normalize(written.replace("*", ""));
      if (!this.firstLines.has(anchor + name)) this.firstLines.set(anchor + name, line);
      if (written.endsWith("*")) this.firstLines.set(name, 0);
    }
  }

  has({ anchor, line }: Spot, written: string): boolean {
    const name = normalize(written);
    return (this.firstLines.get(anchor + name) ?? this.firstLines.get(name) ?? Infinity) <= line;
  }
}

/** What a fix does, in terms that are the same for all the errors which it mends. */
function remedyOf({ code, pos, fixes }: Diagnostic): string | undefined {
  const edit = fixes?.at(0)?.edit;
  const file = fileOfAnchor(pos.anchor);
  if (edit?.kind === "add import") return `${file} ${edit.module}`;
  if (edit?.kind === "rename" && code === "CannotOpen") return `${file} std/${edit.to}`;
  const isShared = edit?.kind === "declare var" || edit?.kind === "export" || edit?.kind === "replace";
  return isShared ? JSON.stringify(edit) : undefined;
}

/** The routine in whose header a spot stands. */
function headerAround({ lines, line, col }: Spot): string | undefined {
  const first = lines.statementAt(line).findLast((each) => each <= line && ROUTINE.test(lines.codeAt(each)));
  if (first === undefined) return undefined;
  let depth = 0;
  for (let each = first; each <= line; each++) {
    for (const char of lines.codeAt(each).slice(0, each < line ? undefined : col)) {
      if (char === "=" && depth === 0) return undefined;
      depth += Number("([{".includes(char)) - Number(")]}".includes(char));
    }
  }
  return ROUTINE.exec(lines.codeAt(first))![1];
}

export class Consequences {
  private readonly remedies = new Set<string>();
  private readonly undeclared = new Losses();
  /** Routines whose calls cannot be right. */
  private readonly faulty = new Losses();
  private readonly lostImports = new Set<string>();
  private readonly misreadLines = new Set<string>();

  follows(error: Diagnostic, spot: Spot): boolean {
    const { lines, line, anchor } = spot;
    if (this.remedies.has(remedyOf(error) ?? "") || this.misreadLines.has(anchor + line)) return true;
    if (isSyntaxError(error)) return false;
    const isAboutName = ABOUT_NAMES.includes(error.code);
    if (this.lostImports.has(anchor) && (isAboutName || error.code === "NoMatchingOverload")) return true;
    if (isAboutName && this.undeclared.has(spot, nameAt(spot))) return true;
    const words = ROUTINE.test(lines.codeAt(line)) ? [] : (lines.codeAt(line).match(/[\w\x80-\xff]+/g) ?? []);
    return words.some((word) => this.faulty.has(spot, word));
  }

  /** `isMisread` says that the statement is not what its author took it for, so that it may declare any of its words. */
  add(error: Diagnostic, spot: Spot, isMisread: boolean): void {
    const { lines, line, anchor } = spot;
    const remedy = remedyOf(error);
    if (remedy !== undefined) this.remedies.add(remedy);
    const above = isSyntaxError(error) && isAtLineStart(spot) ? lines.statementAt(lines.before(line)) : [];
    const statement = [...above, ...lines.statementAt(line)].map((each) => lines.codeAt(each)).join("\n");
    const isImport = /^ *(import|from|include|use) /.test(lines.codeAt(line));
    if (isImport && (isMisread || (error.code === "CannotOpen" && remedy === undefined))) this.lostImports.add(anchor);
    if (isMisread && !isSyntaxError(error)) this.misreadLines.add(anchor + line);
    const routine = ABOUT_BEHAVIOUR.test(error.code) ? undefined : headerAround(spot);
    const lacksResult = error.fixes?.at(0)?.edit?.kind === "result type";
    this.faulty.add(
      spot,
      [routine, lacksResult ? ROUTINE.exec(statement)?.[1] : undefined].flatMap((name) => name ?? []),
    );
    if (isMisread || /^type\b/.test(statement)) this.undeclared.add(spot, statement.match(WORD) ?? []);
  }
}
