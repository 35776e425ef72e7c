// The code inside string literals: the fields of `fmt` and `&`, the name in `bindSym`, and backticks in `emit` and `asm`.
import { CompileError } from "../../../ir/diagnostic.ts";
import { normalize } from "../../../ir/names.ts";
import { identNode, isCall, isStringLiteral, type Node, NodeKind, type Pos } from "../../../ir/node.ts";
import { parseSnippet } from "../../syntax/index.ts";
import type { SourceFile } from "../source-file.ts";

/** Characters of a literal's value, each with its offset in the file. */
interface Excerpt {
  readonly text: string;
  readonly offsets: readonly number[];
}

const slice = ({ text, offsets }: Excerpt, start: number, end: number): Excerpt => ({
  text: text.slice(start, end),
  offsets: offsets.slice(start, end),
});

const isNamed = (n: Node | undefined, name: string): boolean =>
  n?.kind === NodeKind.Ident && normalize(n.text) === name;

/** An escape stands for the character after its mark, which is exact for the quotes and backslashes that code holds. */
function contentOf(file: SourceFile, literal: Node): Excerpt {
  const { start, end } = file.map.words[file.map.wordIndex(file.offsetOf(literal.pos))];
  const quotes = literal.kind === NodeKind.TripleStrLit ? 3 : 1;
  const mark = literal.kind === NodeKind.TripleStrLit ? "" : literal.kind === NodeKind.RStrLit ? '"' : "\\";
  const offsets: number[] = [];
  for (let at = file.text.indexOf('"', start) + quotes; at < end - quotes; at++)
    offsets.push(file.text[at] === mark ? ++at : at);
  return { text: offsets.map((offset) => file.text[offset]).join(""), offsets };
}

/** The expression of a field ends at its closing character, or at a colon outside parentheses. */
function expressionEnd(text: string, start: number, close: string): number {
  let [depth, quote] = [0, ""];
  for (let at = start; at < text.length; at++) {
    const char = text[at];
    if (char === close || (char === ":" && depth === 0)) return at;
    if (char === "\\") at++;
    else if (quote !== "") quote = char === quote ? "" : quote;
    else if (char === '"' || char === "'") quote = char;
    else depth += Number(char === "(") - Number(char === ")");
  }
  return text.length;
}

function formatFields(pattern: Excerpt, open: string, close: string): Excerpt[] {
  const { text } = pattern;
  const fields: Excerpt[] = [];
  for (let at = text.indexOf(open); at >= 0; at = text.indexOf(open, at + 1)) {
    if (text[++at] === open) continue;
    const end = expressionEnd(text, at, close);
    // `{x=}` prints its own text before its value.
    const [, margin, code] = /^(\s*)([^]*?)(?:=\s*)?$/.exec(text.slice(at, end))!;
    const field = slice(pattern, at + margin.length, at + margin.length + code.length);
    fields.push({ ...field, text: field.text.replace(/\\(?=[{}:])/g, " ") });
    at = text.indexOf(close, end);
    if (at < 0) break;
  }
  return fields;
}

function posAt(file: SourceFile, { anchor }: Pos, offset: number): Pos {
  const { line, col } = file.map.placeOf(offset);
  return { anchor, line: line - file.parsed.lines.get(anchor)!, col };
}

/** Nothing if it does not parse. */
function parsed(file: SourceFile, literal: Node, { text, offsets }: Excerpt): Node[] {
  const lineStarts = [0, ...[...text.matchAll(/\r\n?|\n/g)].map((match) => match.index + match[0].length)];
  const placed = (n: Node): Node => {
    const index = Math.min((lineStarts[n.pos.line - 1] ?? 0) + n.pos.col, offsets.length - 1);
    return n.copy(n.kids.map(placed)).withPos(posAt(file, literal.pos, offsets[index]));
  };
  try {
    return parseSnippet(text, { anchor: "#", line: 1, col: 0 }, file.options).kids.map(placed);
  } catch (thrown) {
    if (thrown instanceof CompileError) return [];
    throw thrown;
  }
}

/** The callee and arguments of `f(a, b)`, `a.f(b)` and `a.f`. */
function partsOfCall(n: Node): readonly Node[] {
  if (n.kind === NodeKind.DotExpr) return n.kids.toReversed();
  if (!isCall(n)) return [];
  const { callee: head, args } = n;
  if (head.kind !== NodeKind.DotExpr) return n.kids;
  return isStringLiteral(head.receiver) ? [head.last, head.receiver, ...args] : [head.last, ...args];
}

export interface Embedded {
  /** The name of the routine that reads the string. A pragma or `asm` has none. */
  readonly reader: Node | undefined;
  /** With the positions that it has in the file. */
  readonly code: readonly Node[];
}

function quotedNames(file: SourceFile, literal: Node): Embedded {
  const { text, offsets } = contentOf(file, literal);
  const names = [...text.matchAll(/`([\w\x80-\xff]+)`/g)];
  const code = names.map((match) => identNode(match[1], posAt(file, literal.pos, offsets[match.index + 1])));
  return { reader: undefined, code };
}

/** What the string that `n` takes as its own argument holds. */
function embeddedIn(file: SourceFile, n: Node): Embedded | undefined {
  const isForeign = n.kind === NodeKind.AsmStmt || (n.kind === NodeKind.ExprColonExpr && isNamed(n.label, "emit"));
  if (isForeign) return isStringLiteral(n.last) ? quotedNames(file, n.last) : undefined;
  const [reader, literal, ...rest] = partsOfCall(n) as (Node | undefined)[];
  if (!literal || !isStringLiteral(literal)) return undefined;
  if (isNamed(reader, "bindsym")) return { reader, code: parsed(file, literal, contentOf(file, literal)) };
  if (!isNamed(reader, "fmt") && !(n.kind === NodeKind.Prefix && isNamed(reader, "&"))) return undefined;
  const [open = "{", close = "}"] = rest.flatMap((mark) =>
    mark!.kind === NodeKind.CharLit ? [String.fromCharCode(Number(mark!.int))] : [],
  );
  const fields = formatFields(contentOf(file, literal), open, close);
  return { reader, code: fields.flatMap((field) => parsed(file, literal, field)) };
}

/** By the node that takes the string. */
export function embeddedWithin(file: SourceFile, n: Node, found = new Map<Node, Embedded>()): Map<Node, Embedded> {
  const embedded = embeddedIn(file, n);
  if (embedded) found.set(n, embedded);
  else for (const kid of n.kids) embeddedWithin(file, kid, found);
  return found;
}
