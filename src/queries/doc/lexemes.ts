// Cuts Nim text into pieces to colour. Unlike the lexer it takes any text, and loses none of it.
import { normalize } from "../../ir/names.ts";
import { KEYWORDS } from "../syntax/lexer/token.ts";

export interface Lexeme {
  readonly kind: "comment" | "string" | "number" | "keyword" | "name" | "pragma" | "space" | "other";
  readonly text: string;
}

const PATTERNS: readonly (readonly [Lexeme["kind"], RegExp])[] = [
  ["space", /\s+/y],
  ["comment", /##?\[[^]*?(?:\]##?|$)|#.*/y],
  ["string", /"""[^]*?(?:"""(?!")|$)|(?<=\w)"(?:""|[^"\n])*"|"(?:\\.|[^"\\\n])*"|'(?:\\\w+|\\.|[^'\\\n])'/y],
  ["number", /(?:0[xXoObB]\w+|\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][+-]?\d+)?)(?:'?[A-Za-z]\w*)?/y],
  ["name", /[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*|`[^`\n]+`/y],
  ["pragma", /\{\.(?!\.)|\.\}/y],
  ["other", /[^]/y],
];

export function* lexemesOf(text: string, from = 0): Generator<Lexeme> {
  for (let at = from; at < text.length;) {
    for (const [kind, pattern] of PATTERNS) {
      pattern.lastIndex = at;
      const match = pattern.exec(text)?.[0];
      if (match === undefined) continue;
      at += match.length;
      yield { kind: kind === "name" && KEYWORDS.has(normalize(match)) ? "keyword" : kind, text: match };
      break;
    }
  }
}
