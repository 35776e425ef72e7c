// Nim code as coloured HTML.
import { type Content, type Markup, markup } from "./html.ts";
import { type Lexeme, lexemesOf } from "./lexemes.ts";

const COLORED: readonly Lexeme["kind"][] = ["comment", "string", "number", "keyword"];

const colored = ({ kind, text }: Lexeme): Content =>
  COLORED.includes(kind) ? markup`<span class="${kind}">${text}</span>` : text;

/** `linkOf` gives the address that a name leads to, if any. */
export function highlighted(code: string, linkOf?: (name: string) => string | undefined): Markup {
  let inPragma = false;
  const parts = [...lexemesOf(code)].map((lexeme) => {
    const link = lexeme.kind === "name" && linkOf?.(lexeme.text);
    const part = link ? markup`<a href="${link}">${lexeme.text}</a>` : colored(lexeme);
    if (lexeme.kind !== "pragma" || inPragma === (lexeme.text === "{.")) return part;
    inPragma = !inPragma;
    return inPragma ? markup`<span class="pragma">${part}` : markup`${part}</span>`;
  });
  return markup`${parts}${inPragma && markup`</span>`}`;
}

/** No element spans two lines. */
export function highlightedLines(code: string): Content[] {
  const lines: Content[][] = [[]];
  for (const { kind, text } of lexemesOf(code)) {
    text.split("\n").forEach((part, index) => {
      if (index > 0) lines.push([]);
      lines.at(-1)!.push(colored({ kind, text: part }));
    });
  }
  return lines;
}
