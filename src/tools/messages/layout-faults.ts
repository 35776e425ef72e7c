// The causes of errors that a file's layout shows: brackets that do not pair, indentation, and the reach of a name.
import { type Diagnostic, type Fix, remark } from "../../ir/diagnostic.ts";
import { NameErrors } from "../../ir/messages/names.ts";
import { SyntaxErrors } from "../../ir/messages/syntax.ts";
import type { Pos } from "../../ir/node.ts";
import { isAtLineStart, nameAt, type Spot } from "./code-lines.ts";

const { Syntax } = SyntaxErrors;
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

interface Bracket {
  readonly text: string;
  readonly pos: Pos;
}

function* bracketsFrom({ lines, anchor }: Spot, first: number): Generator<Bracket> {
  for (let line = first; line <= lines.count; line++) {
    for (const { 0: text, index: col } of lines.codeAt(line).matchAll(/`[^`]+`|[()[\]{}]/g))
      if (text.length === 1) yield { text, pos: { anchor, line, col } };
  }
}

function bracketFault(error: Diagnostic, spot: Spot): Diagnostic | undefined {
  const isEarlier = ({ pos }: Bracket): boolean =>
    pos.line < spot.line || (pos.line === spot.line && pos.col < spot.col);
  const unclosed = ({ text, pos }: Bracket): Diagnostic => ({ ...error, pos, message: Syntax.neverClosed(text).text });
  const open: Bracket[] = [];
  const first = spot.lines.statementAt(isAtLineStart(spot) ? spot.lines.before(spot.line) : spot.line).at(0) ?? 1;
  for (const bracket of bracketsFrom(spot, first)) {
    const { text, pos } = bracket;
    const opener = open.at(-1);
    if (pos.line > spot.line && !open.some(isEarlier)) return undefined;
    if (text in CLOSERS) open.push(bracket);
    else if (opener && CLOSERS[opener.text] === text) open.pop();
    else if (!opener)
      return pos.line === spot.line ? { ...error, pos, message: Syntax.closesNothing(text).text } : undefined;
    else if (!isEarlier(opener)) break;
    else if (pos.line > spot.line || open.some((outer) => CLOSERS[outer.text] === text)) return unclosed(opener);
    else {
      const notes = [{ pos: opener.pos, message: `the '${opener.text}' is opened here` }];
      return { ...error, pos, message: Syntax.tokenExpected(CLOSERS[opener.text], text).text, notes };
    }
  }
  const opener = open.findLast(isEarlier);
  return opener && unclosed(opener);
}

function indentationFault(error: Diagnostic, spot: Spot): Diagnostic {
  const { lines, line, col } = spot;
  const code = lines.codeAt(line);
  if (col > lines.indentAt(line)) {
    const [word] = /^(\w+|\S+?(?=[\w\s]|$))/.exec(lines.writtenAt(line).slice(col)) ?? [];
    return word ? { ...error, message: Syntax.unexpected(word).text } : error;
  }
  const above = lines.before(line);
  const isDeeper = code !== "" && lines.indentAt(line) > lines.indentAt(above);
  const pos = { anchor: spot.anchor, line: above, col: lines.indentAt(above) };
  const goesOn = /[^\w)\]}"'`*]$/.test(lines.codeAt(above));
  if (goesOn && !isDeeper)
    return { ...error, notes: [{ pos, message: "what follows this line must be indented further" }] };
  if (goesOn || code === "") return error;
  const branch = /^ *(elif|else|except|finally|of)\b/.exec(code)?.[1];
  if (branch)
    return { ...error, notes: [remark(`this '${branch}' is not lined up with the statement that it belongs to`)] };
  const message = isDeeper
    ? "it is indented further than the line above, which opens no block"
    : "it is not lined up with any block around it";
  return { ...error, notes: [remark(message)] };
}

function withoutTabs({ lines: { text }, anchor }: Spot): Fix[] {
  const to = text.replace(/^\t+/gm, (tabs) => "  ".repeat(tabs.length));
  const isUniform = to !== text && !/^\t* +\S|"""/m.test(text);
  const edit = { kind: "replace", pos: { anchor, line: 1, col: 0 }, from: text, to } as const;
  return isUniform ? [{ title: "indent the file with spaces", edit }] : [];
}

/** For a syntax error. */
export function explainedByLayout(error: Diagnostic, spot: Spot): Diagnostic {
  const { message } = error;
  if (message === Syntax.tab().text) return { ...error, fixes: withoutTabs(spot) };
  const isOfGrammar = /^(invalid indentation|expected|\w+ expected, but|':' or '=')/.test(message);
  const fault = isOfGrammar ? bracketFault(error, spot) : undefined;
  return fault ?? (message === Syntax.indentation().text ? indentationFault(error, spot) : error);
}

/** Whether a variable that is declared at `spot` reaches every later line of its routine that names it. */
function reachesUses({ lines, line }: Spot, mention: RegExp): boolean {
  const indent = lines.indentAt(line);
  const statement = lines.statementAt(line);
  const last = /^(proc|func|method|iterator) /.test(lines.codeAt(statement[0])) ? statement.at(-1)! : lines.count;
  let isInside = true;
  for (let later = line + 1; later <= last; later++) {
    const code = lines.codeAt(later);
    isInside &&= code === "" || lines.indentAt(later) >= indent;
    if (!isInside && mention.test(code)) return false;
  }
  return true;
}

/** For a name that is declared only in a block that has ended, or that is assigned without a declaration. */
export function explainedByScope(error: Diagnostic, spot: Spot): Diagnostic | undefined {
  const { lines, line, col, anchor } = spot;
  const name = nameAt(spot);
  if (name === "" || error.message !== NameErrors.Undeclared.identifier(name).text) return undefined;
  const declaration = new RegExp(`(?<=^ +(?:let|var|const) |^ *for (?:\\w+, )?)${name}\\b`);
  const near = lines.statementAt(lines.indentAt(line) > 0 ? line : lines.before(line));
  const declared = near.findLast((each) => each < line && declaration.test(lines.codeAt(each)));
  if (declared !== undefined) {
    const pos = { anchor, line: declared, col: lines.codeAt(declared).search(declaration) };
    return { ...error, notes: [{ pos, message: `this '${name}' is known only inside its block` }], fixes: [] };
  }
  const [assignment, type] = /^\w+(: [\w[\], ]+)? = /.exec(lines.codeAt(line).slice(col)) ?? [];
  if (!assignment || col !== lines.indentAt(line) || (!type && error.fixes?.length)) return undefined;
  if (name === "result") return { ...error, notes: [remark("only a routine with a result type has a 'result'")] };
  const edit = { kind: "replace", pos: { anchor, line, col }, from: name, to: `var ${name}` } as const;
  const fixes = reachesUses(spot, new RegExp(`\\b${name}\\b`)) ? [{ title: "declare it with 'var'", edit }] : [];
  return { ...error, notes: [remark("an assignment declares nothing: a variable starts with 'var' or 'let'")], fixes };
}

/** `let a, b = pair()` gives the whole tuple to each name, which shows only where one of them is used. */
export function explainedByUnpacking(error: Diagnostic, { lines, line, anchor }: Spot): Diagnostic | undefined {
  if (!/^type mismatch: got (<(.*, )?|')\(/.test(error.message)) return undefined;
  for (let earlier = line - 1; earlier > 0; earlier--) {
    const match = /(?<=^ *(?:let|var) )\w+(?:, ?\w+)+(?= = )/.exec(lines.codeAt(earlier));
    if (!match || !new RegExp(`\\b(${match[0].replace(/, ?/g, "|")})\\b`).test(lines.codeAt(line))) continue;
    const [from, pos] = [match[0], { anchor, line: earlier, col: match.index }];
    const fix = { title: `write '(${from})'`, edit: { kind: "replace", pos, from, to: `(${from})` } } as const;
    const notes = [{ pos, message: "without parentheses, each of these names gets the whole tuple" }];
    return { ...error, candidates: [], notes, fixes: [fix] };
  }
  return undefined;
}
