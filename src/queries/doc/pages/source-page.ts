// A source file as a page, with an anchor on each line.
import { highlightedLines } from "../highlight.ts";
import { markup } from "../html.ts";
import { STYLE } from "./style.ts";

export function sourceListing(title: string, text: string): string {
  const lines = highlightedLines(text.replace(/\r\n?/g, "\n").trimEnd()).map(
    (line, at) => markup`<span id="L${at + 1}"><a href="#L${at + 1}">${at + 1}</a>${line}</span>`,
  );
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE} main { margin: 0; max-width: none; }</style>
<main>
<h1>${title}</h1>
<pre class="listing">${lines}</pre>
</main>
</html>
`.text;
}
