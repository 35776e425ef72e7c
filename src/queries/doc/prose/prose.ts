// Nim's dialect of Markdown and reStructuredText, as rules added to markdown-it. HTML in the text stays text.
import markdownIt, { type MarkdownIt, type Token } from "markdown-it";
import { highlighted } from "../highlight.ts";
import { Markup, markup } from "../html.ts";
import type { Place } from "../model.ts";
import {
  definitionList,
  fieldList,
  indented,
  lineBlock,
  optionList,
  simpleTable,
  underlinedHeading,
} from "./blocks.ts";
import { explicitBlock } from "./directives.ts";
import { notesOf } from "./lines.ts";
import { labelKey, type Notes } from "./notes.ts";
import { backticks, bracketedName, footnoteMark } from "./spans.ts";

const placeOf = (token: Token): Place => (token.meta as { place: Place }).place;

/** A code block marked `test` is compiled, by the command that it may give, and must end with its `status`. */
function noteSnippet(notes: Notes, token: Token): void {
  const test = /\stest\b(?: *= *"([^"]*)")?/.exec(token.info);
  if (!test) return;
  const words = (test[1] || "nim c -r").split(/\s+/).slice(1);
  const runs = words.some((word) => /^(r|-r|--run)$/.test(word));
  const flags = words.flatMap((word) =>
    /^(js|cpp|objc)$/.test(word) ? [`-b:${word}`] : /^-(?!r$|-run$)/.test(word) ? [word] : [],
  );
  const mustFail = /\sstatus *= *"?[1-9]/.test(token.info);
  notes.snippets.push({
    ...placeOf(token),
    code: token.content,
    flags: [...flags, ...(runs ? [] : ["-r:off"])].join(" "),
    mustFail,
  });
}

function noteHeading(notes: Notes, opening: Token, content: string): void {
  const text = content.replace(/`+(:\w+:)?|\*\*/g, "");
  const anchor = notes.newAnchor(text);
  opening.attrSet("id", anchor);
  notes.headings.push({ level: Number(opening.tag[1]), text, anchor });
  if (!notes.labels.has(labelKey(text))) notes.labels.set(labelKey(text), `#${anchor}`);
}

function createParser(): MarkdownIt {
  const md = markdownIt({ html: false, linkify: true });
  md.linkify.set({ fuzzyLink: false, fuzzyEmail: false });
  md.disable(["entity"]);
  // Inline text is parsed later, once every heading and footnote of the page is known.
  md.core.ruler.disable(["inline", "linkify", "text_join"]);
  md.block.ruler.before("table", "indented", indented);
  md.block.ruler.before("table", "explicit", explicitBlock, { alt: ["paragraph"] });
  md.block.ruler.before("fence", "simpleTable", simpleTable, { alt: ["paragraph"] });
  const blocks = { underlinedHeading, fieldList, optionList, definitionList, lineBlock };
  for (const [name, rule] of Object.entries(blocks)) md.block.ruler.before("fence", name, rule);
  md.inline.ruler.before("backticks", "roles", backticks);
  md.inline.ruler.before("link", "footnoteMark", footnoteMark);
  md.inline.ruler.after("link", "bracketedName", bracketedName);
  // Nested text is parsed from its own line 0, so its tokens get their places as soon as they are made.
  const parse = md.block.parse.bind(md.block);
  md.block.parse = (text, parser, env, tokens): void => {
    const first = tokens.length;
    parse(text, parser, env, tokens);
    let line = 0;
    for (const token of tokens.slice(first)) {
      line = token.map?.[0] ?? line;
      token.meta ??= { place: notesOf({ env }).placeOf(line + Number(token.type === "fence")) };
    }
  };
  md.renderer.rules.fence = (tokens, index): string => {
    const { info, content } = tokens[index];
    const code = content.trimEnd();
    return markup`<pre><code>${/^\s*nim(rod)?\b/i.test(info) ? highlighted(code) : code}</code></pre>\n`.text;
  };
  return md;
}

/** The prose of one page. All of it is parsed before any is rendered, since a link may lead to what comes later. */
export class Prose {
  private readonly md = createParser();
  private readonly env: { notes: Notes };

  constructor(readonly notes: Notes) {
    this.env = { notes };
  }

  /** Gives a function that renders the text. Its headings start at level `topLevel`. */
  parse(text: string, place: Place, topLevel: number): () => Markup {
    const { md, notes, env } = this;
    notes.origin = place;
    const tokens = md.parse(text, env);
    tokens.forEach((token, index) => {
      if (token.type === "fence") noteSnippet(notes, token);
      if (token.type === "heading_open") noteHeading(notes, token, tokens[index + 1].content);
      if (token.type.startsWith("heading_")) token.tag = `h${Math.min(Number(token.tag[1]) + topLevel - 1, 6)}`;
    });
    return () => {
      for (const token of tokens) if (token.type === "inline") this.parseInline(token);
      return new Markup(md.renderer.render(tokens, md.options, env));
    };
  }

  private parseInline(token: Token): void {
    this.notes.origin = placeOf(token);
    token.children = [];
    this.md.inline.parse(token.content, this.md, this.env, token.children);
    const makeTextPlain = (parts: Token[]): void => {
      for (const part of parts) {
        if (part.type === "text_special") part.type = "text";
        makeTextPlain(part.children ?? []);
      }
    };
    makeTextPlain(token.children);
  }
}
