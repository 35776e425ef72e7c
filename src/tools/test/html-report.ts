// A test run as one HTML file that needs nothing else.
import { Markup, markup } from "../../queries/doc/html.ts";
import { type Change, compareRuns } from "./comparison.ts";
import type { TestRun } from "./history.ts";
import { fullName } from "./unittest-cases.ts";
import { countOf, type Result, STATUSES, tally, type UnittestCase } from "./verdict.ts";

const STYLE = new Markup(`
:root { color-scheme: light dark; --line: #8884; --shade: #8881; --failed: #d1342f; --passed: #218a44;
  --unchanged: #5b7f9b; --skipped: #a8780a; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; margin: 0; }
header p, .seconds, .reason, #empty { opacity: .75; }
${STATUSES.map((status) => `.${status} { --color: var(--${status}); }`).join("\n")}
.bar { display: flex; height: .5rem; gap: 2px; margin: 1rem 0; }
.bar span { background: var(--color); border-radius: 2px; }
form { display: flex; flex-wrap: wrap; gap: .5rem 1rem; align-items: center; margin-bottom: 1rem; }
form label { color: var(--color); font-weight: 600; }
#filter { flex: 1; min-width: 12rem; font: inherit; padding: .3rem .6rem; }
.test { border-top: 1px solid var(--line); }
.row { display: flex; flex-wrap: wrap; gap: 0 .75rem; padding: .4rem 0; align-items: baseline; }
summary { cursor: pointer; }
.status { color: var(--color); font-weight: 600; width: 5.5rem; }
.name { font-family: ui-monospace, monospace; overflow-wrap: anywhere; }
.cases { list-style: none; margin: 0 0 .6rem; padding-left: 1.5rem; }
.cases .status { display: inline-block; }
.change { border: 1px solid var(--color); color: var(--color); border-radius: 1rem; padding: 0 .5rem; font-size: 12px; }
.seconds { margin-left: auto; font-variant-numeric: tabular-nums; }
pre { background: var(--shade); padding: .6rem; margin: 0 0 .6rem; overflow-x: auto; font-size: 13px; }
del, ins, .context { display: block; text-decoration: none; }
del { background: #d1342f26; }
ins { background: #218a4426; }
`);

const SCRIPT = new Markup(`
const form = document.querySelector("form");
form.onsubmit = () => false;
form.oninput = () => {
  const wanted = form.elements.filter.value.toLowerCase();
  let shown = 0;
  for (const test of document.querySelectorAll(".test")) {
    const name = [...test.querySelectorAll(".name, .case")].map((part) => part.textContent).join("\\n").toLowerCase();
    test.hidden = !form.elements[test.dataset.status].checked || !name.includes(wanted);
    if (!test.hidden) shown++;
  }
  document.getElementById("empty").hidden = shown > 0;
};
`);

function diffLine(line: string): Markup {
  if (line[0] === "-") return markup`<del>${line}</del>`;
  return line[0] === "+" ? markup`<ins>${line}</ins>` : markup`<span class="context">${line}</span>`;
}

const caseEntry = (each: UnittestCase): Markup =>
  markup`<li class="${each.status}"><span class="status">${each.status}</span> <span class="case">${fullName(each)}</span>${
    each.log && markup`<pre class="log">${each.log}</pre>`
  }</li>`;

function entry({ name, status, seconds, reason, diff, log, cases }: Result, change: Change | undefined): Markup {
  const row = markup`<span class="status">${status}</span><span class="name">${name}</span>${[
    change && markup`<span class="change">${change}</span>`,
    reason && markup`<span class="reason">${reason}</span>`,
    cases && markup`<span class="reason">${tally(cases)}</span>`,
  ]}<span class="seconds">${seconds.toFixed(2)} s</span>`;
  const attributes = markup`class="test ${status}" data-status="${status}"`;
  if (!diff && !log && !cases) return markup`<div ${attributes}><div class="row">${row}</div></div>\n`;
  return markup`<details ${attributes} ${status === "failed" && "open"}><summary class="row">${row}</summary>${[
    cases && markup`<ul class="cases">${cases.map(caseEntry)}</ul>`,
    diff &&
      markup`<pre class="diff"><span class="context">- expected  + found</span>${diff.split("\n").map(diffLine)}</pre>`,
    log && markup`<pre class="log">${log}</pre>`,
  ]}</details>\n`;
}

/** Each test is marked with what became of it since `earlier`. */
export function htmlReport(run: TestRun, earlier: TestRun | undefined): string {
  const { results } = run;
  const changes = earlier && compareRuns(earlier, run);
  const present = STATUSES.filter((status) => countOf(results, status) > 0);
  const sorted = present.flatMap((status) => results.filter((result) => result.status === status));
  const when = `${run.started.slice(0, 19).replace("T", " ")} UTC`;
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Test run ${run.id}: ${tally(results)}</title>
<style>${STYLE}</style>
<header>
<h1>${tally(results)}</h1>
<p>Run ${run.id}, <code>nimq ${run.arguments}</code>, at ${when}, in ${run.seconds.toFixed(2)} s${earlier && `; compared with run ${earlier.id}`}</p>
</header>
<div class="bar">${present.map((status) => markup`<span class="${status}" style="flex: ${countOf(results, status)}"></span>`)}</div>
<form autocomplete="off">
<input id="filter" type="search" placeholder="Filter by name" aria-label="Filter by name">
${present.map((status) => markup`<label class="${status}"><input type="checkbox" name="${status}" checked> ${status}</label>`)}
</form>
<main>
${sorted.map((result) => entry(result, changes?.get(result.name)))}<p id="empty" hidden>No test matches.</p>
</main>
<script>${SCRIPT}</script>
</html>
`.text;
}
