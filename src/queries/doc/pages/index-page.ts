// The index of every symbol and heading, and the data of the search that all pages share.
import { type Content, markup } from "../html.ts";
import { addressOf, INDEX_PAGE, SEARCH_DATA } from "../layout.ts";
import type { Target } from "../model.ts";
import { framed } from "./frame.ts";
import { byName } from "./module-page.ts";
import { searchData } from "./search.ts";

/** Texts by path. */
export function indexFiles(targets: readonly Target[]): Record<string, string> {
  const sorted = targets.toSorted((a, b) => byName(a.name, b.name) || byName(a.owner, b.owner));
  const link = ({ page, anchor }: Target, text: string): Content =>
    markup`<a href="${addressOf(INDEX_PAGE, page, anchor)}">${text}</a>`;
  const modules = sorted.filter(({ kind }) => kind === "module").sort((a, b) => byName(a.owner, b.owner));
  const rows = sorted
    .filter(({ kind }) => kind !== "module")
    .map((target, at, all) => [
      target.name !== all[at - 1]?.name && markup`<dt>${target.name}</dt>`,
      markup`<dd>${link(target, target.label)} <small>${target.owner}</small></dd>\n`,
    ]);
  const page = framed({
    page: INDEX_PAGE,
    title: "Index",
    contents: markup`<details open><summary>Modules</summary><ul>${modules.map((module) => markup`<li>${link(module, module.owner)}</li>`)}</ul></details>`,
    body: markup`<dl class="index">\n${rows}</dl>\n`,
  });
  return { [INDEX_PAGE]: page, [SEARCH_DATA]: searchData(sorted, INDEX_PAGE).text };
}
