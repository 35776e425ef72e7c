// The search box of a page: its data, and the script that ranks it.
import { Markup } from "../html.ts";
import { addressOf } from "../layout.ts";
import type { Target } from "../model.ts";

/** A script that is safe inside a `script` element too. Its addresses are relative to the page `from`. */
export function searchData(targets: readonly Target[], from: string): Markup {
  const rows = targets.map(({ name, label, owner, page, anchor }) => [
    name,
    label,
    owner,
    addressOf(from, page, anchor),
  ]);
  return new Markup(`var searchRows = ${JSON.stringify(rows).replaceAll("<", "\\u003c")};\n`);
}

/** Every word must fit. Names are compared as Nim compares them, and a name counts for more than a signature. */
export const SEARCH_SCRIPT = new Markup(String.raw`
const box = document.getElementById("search");
const results = document.getElementById("results");
const folded = (text) => text.toLowerCase().replaceAll("_", "");
const isScattered = (word, name) => [...word].reduce((at, c) => (at < 0 ? at : name.indexOf(c, at) + 1 || -1), 0) > 0;

function distance(word, [name, label, owner]) {
  const at = folded(name).indexOf(word);
  if (at >= 0) return folded(name) === word ? 0 : at === 0 ? 1 : 2;
  if (folded(label + " " + owner).includes(word)) return 3;
  return word.length > 2 && isScattered(word, folded(name)) ? 4 : Infinity;
}

function show([, label, owner, address]) {
  const item = results.appendChild(document.createElement("li"));
  const link = Object.assign(document.createElement("a"), { href: box.dataset.root + address, textContent: label });
  item.append(link, Object.assign(document.createElement("small"), { textContent: owner }));
}

box.oninput = () => {
  const words = folded(box.value).split(/\s+/).filter(Boolean);
  document.getElementById("contents").hidden = words.length > 0;
  results.replaceChildren();
  if (words.length === 0) return;
  const found = searchRows
    .map((row) => ({ row, distance: words.reduce((sum, word) => sum + distance(word, row), 0) }))
    .filter(({ distance }) => distance < Infinity)
    .sort((a, b) => a.distance - b.distance || a.row[0].length - b.row[0].length);
  for (const { row } of found.slice(0, 50)) show(row);
  if (found.length > 0) results.firstChild.className = "chosen";
  else results.append(Object.assign(document.createElement("li"), { textContent: "Nothing found" }));
};

box.onkeydown = (event) => {
  const chosen = results.querySelector(".chosen");
  if (event.key === "Enter") chosen?.firstChild.click();
  const next = { ArrowDown: chosen?.nextSibling, ArrowUp: chosen?.previousSibling }[event.key];
  if (!next) return;
  event.preventDefault();
  chosen.className = "";
  next.className = "chosen";
  next.scrollIntoView({ block: "nearest" });
};

document.onkeydown = (event) => {
  if (event.key !== "/" || event.target === box) return;
  event.preventDefault();
  box.focus();
};
`);
