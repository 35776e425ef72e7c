// The style sheet of every page.
import { Markup } from "../html.ts";

export const STYLE = new Markup(`
:root { color-scheme: light dark; --text: #1d2129; --back: #fff; --side: #f6f7f9; --code: #f3f4f7; --line: #d9dce3;
  --faint: #646b78; --link: #0b5cad; --keyword: #8a2f9e; --string: #1d7336; --number: #a8500a; --warn: #b3590a; }
@media (prefers-color-scheme: dark) {
  :root { --text: #dde1e8; --back: #16181d; --side: #1c1f26; --code: #22262e; --line: #363b46; --faint: #969eac;
    --link: #74b3f5; --keyword: #d59be6; --string: #8fce9b; --number: #eeb071; --warn: #eeb071; }
}
* { box-sizing: border-box; }
body { margin: 0; font: 16px/1.55 system-ui, sans-serif; color: var(--text); background: var(--back); }
a { color: var(--link); text-decoration: none; }
a:hover { text-decoration: underline; }
nav { position: fixed; inset: 0 auto 0 0; width: 18rem; overflow-y: auto; padding: 1rem; background: var(--side);
  border-right: 1px solid var(--line); font-size: 14px; }
nav ul { list-style: none; margin: .25rem 0 .75rem; padding: 0; }
nav li { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
nav .level-2, nav details li { padding-left: 1rem; }
nav .level-3 { padding-left: 2rem; }
nav summary { cursor: pointer; font-weight: 600; }
#search { width: 100%; font: inherit; padding: .4rem .6rem; margin-bottom: .5rem; border: 1px solid var(--line);
  border-radius: 6px; background: var(--back); color: inherit; }
#results li { white-space: normal; overflow-wrap: anywhere; padding: .2rem .4rem; border-radius: 4px; }
#results small { display: block; color: var(--faint); }
#results .chosen { background: var(--line); }
main { margin-left: 18rem; padding: 1rem 2.5rem 4rem; max-width: 62rem; overflow-wrap: break-word; }
@media (max-width: 50rem) {
  nav { position: static; width: auto; max-height: 40vh; border-right: 0; }
  main { margin: 0; padding: 1rem; }
}
h1 { margin: .5rem 0 1rem; }
h2 { margin-top: 2.25rem; border-bottom: 1px solid var(--line); }
code, pre { font-family: ui-monospace, "DejaVu Sans Mono", monospace; font-size: .875em; }
code { background: var(--code); padding: .1em .25em; border-radius: 3px; }
pre { background: var(--code); padding: .65rem .85rem; border-radius: 6px; overflow-x: auto; line-height: 1.45; }
pre code { padding: 0; font-size: inherit; }
.keyword { color: var(--keyword); }
.string { color: var(--string); }
.number { color: var(--number); }
.comment, .pragma, .about, .caption { color: var(--faint); }
.entry { margin: 1.75rem 0; scroll-margin-top: .75rem; }
.entry > pre { margin: 0; border-left: 3px solid var(--line); border-radius: 0 6px 6px 0; }
.entry:target > pre { border-color: var(--link); }
.entry > div { margin-left: 1rem; }
.about { display: flex; gap: .9rem; font-size: 13px; margin-top: .2rem; }
.caption { margin-bottom: -.6rem; font-size: 13px; }
.admonition { border-left: 3px solid var(--link); background: var(--side); padding: .5rem 1rem; margin: 1rem 0; }
.admonition p, .footnote p, dd p { margin: .25rem 0; }
.warning, .caution, .danger, .error, .attention, .deprecated { border-color: var(--warn); }
.deprecated > strong { color: var(--warn); }
blockquote { margin: 1rem 0; padding-left: 1rem; border-left: 3px solid var(--line); }
table { border-collapse: collapse; display: block; overflow-x: auto; margin: 1rem 0; }
th, td { border: 1px solid var(--line); padding: .3rem .7rem; text-align: left; vertical-align: top; }
th { background: var(--side); }
dt { font-weight: 600; }
.fields { display: grid; grid-template-columns: fit-content(40%) 1fr; gap: 0 1rem; align-items: baseline; }
.fields dd { margin: 0; }
.footnote { display: flex; gap: .6rem; align-items: baseline; font-size: 14px; }
img { max-width: 100%; }
.listing > span { display: block; min-height: 1.45em; scroll-margin-top: 30vh; }
.listing > span > a { display: inline-block; width: 3.5em; color: var(--faint); user-select: none; }
.listing > span:target { background: #f5c54240; }
.index dd { margin-left: 1.5rem; font-size: 14px; }
.index dd small { color: var(--faint); }
`);
