// What every page has around its content: the head, the search box and the list of contents.
import { type Content, markup } from "../html.ts";
import { addressOf, INDEX_PAGE, SEARCH_DATA } from "../layout.ts";
import type { Target } from "../model.ts";
import type { Heading } from "../prose/notes.ts";
import { SEARCH_SCRIPT, searchData } from "./search.ts";
import { STYLE } from "./style.ts";

export interface Frame {
  readonly page: string;
  readonly title: string;
  /** What its search finds. Without any, that is the whole index. */
  readonly targets?: readonly Target[];
  readonly contents: Content;
  readonly body: Content;
}

/** The ids of the frame's own elements, which no heading may take. */
export const FRAME_ANCHORS = ["search", "results", "contents"];

export const headingList = (page: string, headings: readonly Heading[]): Content =>
  headings.length > 0 &&
  markup`<ul>${headings
    .filter(({ level }) => level <= 3)
    .map(
      ({ level, text, anchor }) =>
        markup`<li class="level-${level}"><a href="${addressOf(page, page, anchor)}">${text}</a></li>`,
    )}</ul>\n`;

export function framed({ page, title, targets, contents, body }: Frame): string {
  const data = addressOf(page, SEARCH_DATA);
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
<nav>
<input id="search" type="search" placeholder="Search (press /)" aria-label="Search" autocomplete="off" data-root="${targets ? "" : data.slice(0, -SEARCH_DATA.length)}">
<ul id="results"></ul>
<div id="contents">
${!targets && markup`<ul><li><a href="${addressOf(page, INDEX_PAGE)}">Index</a></li></ul>\n`}${contents}</div>
</nav>
<main>
<h1>${title}</h1>
${body}</main>
${targets ? markup`<script>${searchData(targets, page)}</script>` : markup`<script src="${data}"></script>`}
<script>${SEARCH_SCRIPT}</script>
</html>
`.text;
}
