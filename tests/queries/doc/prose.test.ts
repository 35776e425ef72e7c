// Nim's dialect of Markdown and reStructuredText.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { fits, parseReference } from "../../../src/queries/doc/links.ts";
import { Notes } from "../../../src/queries/doc/prose/notes.ts";
import { Prose } from "../../../src/queries/doc/prose/prose.ts";

const FILES: Record<string, string> = { "/d/part.md": "skipped\nCUT\n*kept*", "/d/loop.md": ".. include:: loop.md" };

function render(text: string, isRst = false) {
  const warnings: string[] = [];
  const notes = new Notes(
    {
      resolve: (reference) => (/^(proc )?add$/.test(reference) ? "#add,int" : undefined),
      read: (file) => FILES[file],
      importIndex: () => {},
      warn: ({ line }, { text }) => warnings.push(`${line}: ${text}`),
    },
    new Set(),
  );
  notes.isRst = isRst;
  const html = new Prose(notes).parse(text, { file: "/d/a.md", line: 10 }, 1)().text;
  return { html: html.replace(/\n/g, ""), warnings, notes };
}

const CASES: Record<string, readonly [string, string]> = {
  "backticks may be escaped": ["`a\\`b` ``c`d`` `\\`", "<p><code>a`b</code> <code>c`d</code> <code>\\</code></p>"],
  roles: ["`x`:idx: :sup:`2` `ls`:cmd:", "<p><span>x</span> <sup>2</sup> <code>ls</code></p>"],
  "a link in backticks": ["`the\ntext <a.html#b>`_", '<p><a href="a.html#b">thetext</a></p>'],
  "links to symbols": [
    "[add], `proc add`_, [sum][add], a[add], [none]",
    '<p><a href="#add,int"><code>add</code></a>, <a href="#add,int"><code>proc add</code></a>, <a href="#add,int">sum</a>, a[add], [none]</p>',
  ],
  "a link to a later heading": [
    "[Two words]\n\nTwo words\n~~~~~~~~~",
    '<p><a href="#two-words">Two words</a></p><h3 id="two-words">Two words</h3>',
  ],
  "a named target": ["`site`_\n\n.. _site: https://example.org", '<p><a href="https://example.org">site</a></p>'],
  "a bare address": [
    "see https://example.org, not os.sh",
    '<p>see <a href="https://example.org">https://example.org</a>, not os.sh</p>',
  ],
  "nested lists": ["1. a\n   - b", "<ol><li>a<ul><li>b</li></ul></li></ol>"],
  "a simple table": [
    "text\n==  ==\na   b\n==  ==\nc   | d\n    | e\n==  ==",
    "<p>text</p><table><tr><th>a</th><th>b</th></tr><tr><td>c</td><td>d<br>e</td></tr></table>",
  ],
  "a table with bars": [
    "| a |\n|---|\n| b |",
    "<table><thead><tr><th>a</th></tr></thead><tbody><tr><td>b</td></tr></tbody></table>",
  ],
  "a code directive": [
    ".. code-block:: nim\n  let a\n\nb",
    '<pre><code><span class="keyword">let</span> a</code></pre><p>b</p>',
  ],
  "a literal block": ["Thus::\n\n  *a*\n\nb", "<p>Thus:</p><pre><code>*a*</code></pre><p>b</p>"],
  "an admonition": [
    ".. warning:: one\n  *two*",
    '<aside class="admonition warning"><strong>Warning</strong><p>one<em>two</em></p></aside>',
  ],
  fields: [
    ":Author: A\n:Version: 1",
    '<dl class="fields"><dt>Author</dt><dd><p>A</p></dd><dt>Version</dt><dd><p>1</p></dd></dl>',
  ],
  options: ["-o, --out:F  name", '<dl class="fields"><dt><code>-o, --out:F</code></dt><dd><p>name</p></dd></dl>'],
  definitions: ["term\n: text\n\nb", '<dl class="terms"><dt>term</dt><dd><p>text</p></dd></dl><p>b</p>'],
  "a comment": [".. hidden\n   too\n\nb", "<p>b</p>"],
  "an included part": [".. include:: part.md\n  :start-after: CUT", "<p><em>kept</em></p>"],
  HTML: [
    "<b>&amp;</b>\n\n.. raw:: html\n  <i>",
    "<p>&lt;b&gt;&amp;amp;&lt;/b&gt;</p><pre><code>&lt;i&gt;</code></pre>",
  ],
};

for (const [name, [text, html]] of Object.entries(CASES))
  test(`prose: ${name}`, () => assert.equal(render(text).html, html));

test("footnotes of both kinds are numbered and linked", () => {
  const { html } = render("a[^x] b [#]_ c [CIT]_\n\n[^x]: one\n.. [#] two\n.. [CIT] three");
  const marks = [...html.matchAll(/<sup><a href="#([^"]+)">(.*?)</g)].map(([, anchor, mark]) => {
    return mark + new RegExp(`id="${anchor}">.*?<p>(\\w+)`).exec(html)?.[1];
  });
  assert.deepEqual(marks, ["[1]one", "[2]two", "[CIT]three"]);
});

test("in reStructuredText, indentation defines a term or quotes", () => {
  assert.equal(
    render("a\n  b\n\nc\n\n    d", true).html,
    '<dl class="terms"><dt>a</dt><dd><p>b</p></dd></dl><p>c</p><blockquote><p>d</p></blockquote>',
  );
});

test("brackets that were meant as a link and name nothing get a warning", () => {
  const { warnings } = render("See [Lost] and\n[this][gone], but not [i], a[lost], @[lost], [1, 2] or `[lost]`.");
  assert.deepEqual(warnings, ["10: broken link 'Lost'", "11: broken link 'gone'"]);
});

test("mistakes are reported at their lines", () => {
  const { warnings } = render("a\n\n.. note::\n  b\n  `lost`_\n\n.. odd:: x\n.. include:: loop.md");
  assert.deepEqual(warnings, [
    "16: unknown directive: 'odd'",
    "1: 'loop.md' is left out: it includes itself",
    "14: broken link 'lost'",
  ]);
});

test("a code block marked test becomes an example", () => {
  const { notes } = render('a\n\n```nim test = "nim c -d:x $1" status = 1\nb\n```');
  assert.deepEqual(notes.snippets, [{ file: "/d/a.md", line: 13, code: "b\n", flags: "-d:x -r:off", mustFail: true }]);
});

test("a reference may give a kind, a module and parameters", () => {
  const target = {
    name: "addAll",
    kind: "proc",
    page: "",
    anchor: "",
    owner: "pure/lists",
    label: "",
    parameters: ["var seq[T]", "int", "int"],
  } as const;
  const fitting = [
    "add_all",
    "func addAll",
    "addAll proc",
    "lists: addAll",
    "addAll(seq[T], int, int)",
    "proc addAll*[T](s: var seq[T]; a, b: int): bool",
  ];
  const others = ["AddAll", "addAll iterator", "sets: addAll", "addAll(int)", "add all"];
  const isMeant = (text: string) => !!parseReference(text) && fits(parseReference(text)!, target);
  assert.deepEqual([...fitting, ...others].filter(isMeant), fitting);
});

test("no text becomes a script, a handler or a script's address", () => {
  const piece = fc.constantFrom(
    ...[
      "<script>",
      '" onload="',
      "javascript:a",
      "`",
      "`_",
      " <",
      ">",
      "[",
      "]",
      "](",
      ")",
      "![",
      "\n",
      "\n\n",
      "  ",
      "::",
      "a",
      ": ",
      "| ",
    ],
    ...[".. image:: ", ".. _a: ", ".. note:: ", ".. [", "[^a]", "== ==", "```", "---", ":width: ", "-o  ", "> ", "- "],
  );
  const property = fc.property(fc.array(piece, { maxLength: 16 }), fc.boolean(), (pieces, isRst) => {
    assert.doesNotMatch(render(pieces.join(""), isRst).html, /<script|" onload=|(href|src)="javascript:/);
  });
  fc.assert(property, { seed: 3, numRuns: 1500 });
});
