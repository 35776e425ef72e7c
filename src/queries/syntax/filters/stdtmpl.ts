// The `stdtmpl` filter: turns a template of text and `#` code lines into Nim, line for line.
import { fail } from "../../../ir/diagnostic.ts";
import { SyntaxErrors } from "../../../ir/messages/syntax.ts";
import { normalize } from "../../../ir/names.ts";
import type { Pos } from "../../../ir/node.ts";

export interface TemplateSyntax {
  readonly substitution: string;
  readonly meta: string;
  readonly emit: string;
  readonly concatenation: string;
  readonly stringify: string;
}

const OPENERS = new Set([
  "if",
  "when",
  "try",
  "while",
  "for",
  "block",
  "case",
  "proc",
  "func",
  "iterator",
  "converter",
  "macro",
  "template",
  "method",
]);
const BRANCHES = new Set(["elif", "of", "else", "except", "finally"]);
const SECTIONS = new Set(["let", "var", "const", "type"]);
const STEP = 2;

function escape(character: string): string {
  const code = character.charCodeAt(0);
  if (code < 32 || code > 127) return `\\x${code.toString(16).padStart(2, "0")}`;
  return character === "\\" || character === '"' || character === "'" ? `\\${character}` : character;
}

/** The expression after a substitution character, and the offset after it. */
function substitutedExpression(line: string, start: number, pos: Pos): [string, number] {
  if (line[start] !== "{") {
    const name = /^[a-zA-Z\x80-\xff][\w.\x80-\xff]*/.exec(line.slice(start))?.[0];
    return name === undefined ? fail(pos, SyntaxErrors.Syntax.invalidSubstitution()) : [name, start + name.length];
  }
  let depth = 0;
  for (let at = start; at < line.length; at++) {
    if (line[at] === "{") depth++;
    else if (line[at] === "}" && --depth === 0) return [line.slice(start + 1, at), at + 1];
  }
  return fail(pos, SyntaxErrors.Syntax.unclosedSubstitution());
}

function textExpression(line: string, pos: Pos, { substitution, concatenation, stringify }: TemplateSyntax): string {
  let code = "";
  for (let at = 0; at < line.length;) {
    if (line[at] !== substitution || line[at + 1] === substitution) {
      code += escape(line[at]);
      at += line[at] === substitution ? 2 : 1;
      continue;
    }
    const [expression, end] = substitutedExpression(line, at + 1, { ...pos, col: at });
    code += `"${concatenation}${stringify}(${expression})${concatenation}"`;
    at = end;
  }
  return `"${code}\\n"`;
}

/** Tracks the indentation that the code lines imply, since they have none of their own. */
class CodeLayout {
  indent = 0;
  private openBrackets = 0;
  private isContinued = false;

  place(code: string, pos: Pos): string {
    const keyword = normalize(/^[\w.\x80-\xff]*/.exec(code)?.[0] ?? "");
    const continues = this.openBrackets > 0 || this.isContinued;
    const bare = code.replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)'/g, '""');
    this.openBrackets += bare.replace(/[^([{]/g, "").length - bare.replace(/[^)\]}]/g, "").length;
    this.isContinued = /[-+*/\\<>!?^|%&$@~,] *$/.test(bare);
    const margin = " ".repeat(this.indent);
    if (keyword === "end") {
      if (this.indent === 0) fail(pos, SyntaxErrors.Syntax.strayEnd());
      this.indent -= STEP;
      return `${margin.slice(STEP)}#end`;
    }
    if (BRANCHES.has(keyword)) return margin.slice(STEP) + code;
    if (OPENERS.has(keyword) || (SECTIONS.has(keyword) && !/[:=]/.test(code))) this.indent += STEP;
    return continues ? `${margin}${" ".repeat(STEP)}${code}` : margin + code;
  }
}

/** A run of text lines becomes one call, whose pieces are concatenated. */
export function expandTemplate(lines: readonly string[], anchor: string, syntax: TemplateSyntax): string[] {
  const layout = new CodeLayout();
  const isHeader = (index: number): boolean => /^#[?!]/.test(lines[index]) && index < 2;
  const isText = (index: number): boolean =>
    index >= 0 && index < lines.length && !isHeader(index) && !lines[index].replace(/^ +/, "").startsWith(syntax.meta);
  return lines.map((line, index) => {
    const pos = { anchor, line: index + 1, col: 0 };
    if (isHeader(index)) return "";
    if (!isText(index)) return layout.place(line.replace(/^ *. */, ""), pos);
    const start = isText(index - 1) ? " ".repeat(STEP) : `${syntax.emit}(`;
    return (
      " ".repeat(layout.indent) +
      start +
      textExpression(line, pos, syntax) +
      (isText(index + 1) ? syntax.concatenation : ")")
    );
  });
}
