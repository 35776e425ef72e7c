// Each feature of the language server, over real stdio, on one project and one server.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Editor } from "../../support/editor.ts";
import { Project } from "../../support/nimq.ts";
import { SAMPLE } from "./sample.ts";

const [APP, STOCK, BOXES, REPORT] = ["app", "stock", "boxes", "report"].map((name) => `src/${name}.nim`);
let editor: Editor;

before(async () => {
  editor = await Editor.start(new Project(SAMPLE).dir);
  for (const name of [REPORT, APP, STOCK, BOXES]) editor.open(name);
});
after(async () => assert.equal(await editor.stop(), 0));

const code = async (name: string, marked: string) =>
  /^```nim\n([^]*?)\n```/.exec((await editor.hover(name, marked)) ?? "")?.[1];
const places = async (method: string, name: string, marked: string) =>
  (await editor.ask(method, name, marked, { context: { includeDeclaration: true } }))?.map(editor.describe);
const labels = async (name: string, marked: string): Promise<string[]> =>
  (await editor.ask("completion", name, marked)).items.map(({ label }) => label);
/** Types `typed`, which marks the cursor, on a new line of `main`. */
const typing = <V>(typed: string, action: (marked: string) => Promise<V>) =>
  editor.editing(APP, "  twice:", `  ${typed.replace("|", "")}\n  twice:`, () => action(`  ${typed}\n  twice:`));

test("the .nimble file names the program, so its include file has no errors", async () => {
  for (const name of [REPORT, APP, STOCK, BOXES]) assert.deepEqual(await editor.errors(name), []);
});

test("an edit's errors come while typing, also in other files, and go with it", async () => {
  await editor.editing(STOCK, "proc newItem*", "proc makeItem*", async () => {
    await editor.diagnostics(STOCK);
    assert.deepEqual(await editor.errors(APP), ["9: undeclared identifier: 'newItem'"]);
  });
  await editor.diagnostics(STOCK);
  assert.deepEqual(await editor.errors(APP), []);
});

test("positions count UTF-16 units", async () => {
  await editor.editing(APP, '" ", apple.price', '"é", apple.prize', async () => {
    const [{ range }] = await editor.diagnostics(APP);
    assert.equal(editor.textAt(APP, range), "apple.prize");
  });
  const { range } = await editor.ask("hover", APP, '🍎 ", totalc|ount');
  assert.equal(editor.textAt(APP, range), "totalcount");
});

test("a half-typed line is one error, and the rest of its routine is still understood", async () => {
  await editor.editing(STOCK, "  if price <= 0", "  let odd = (price +\n  if price <= 0", async () => {
    assert.equal((await editor.errors(STOCK)).length, 1);
    assert.deepEqual(await editor.errors(APP), []);
    assert.equal(await code(STOCK, "(pri|ce +"), "price: int");
    assert.equal(await code(STOCK, "Item(name: na|me"), "name: string");
  });
});

test("a quick fix removes its error", async () => {
  await editor.editing(APP, "var total_count", "let total_count", async () => {
    const [{ range }] = await editor.diagnostics(APP);
    const [fix] = await editor.ask("codeAction", APP, undefined, { range, context: { diagnostics: [] } });
    assert.match(fix.title, /'var'/);
    editor.apply(fix.edit.changes);
    assert.deepEqual(await editor.errors(APP), []);
    assert.match(editor.textOf(APP), /var total_count/);
  });
});

test("an error inside the library is shown at the line that led to it", async () => {
  await typing("discard max(shelf, shelf)", async () => {
    const [{ range, relatedInformation }] = await editor.diagnostics(APP);
    assert.equal(range.start.line, 20);
    assert.ok(relatedInformation!.some(({ location }) => location.uri.includes("/system/")));
  });
});

test("hover shows the declaration, its docs and its inferred effects", async () => {
  assert.equal(
    await editor.hover(APP, "= newI|tem"),
    "```nim\nproc newItem(name: string, price: int): Item {.raises: [ValueError], tags: [], noSideEffect, gcsafe.}\n```\n\nMakes an item, which must not be free.",
  );
  assert.match((await code(APP, "  resto|ck(shelf, 2)"))!, /raises: \[ValueError\], tags: \[\], gcsafe/);
  assert.match((await editor.hover(APP, "apple.pr|ice"))!, /price: int\n```\n\nIn cents\./);
  assert.match((await editor.hover(APP, ", fre|sh"))!, /Grade\.fresh = 0\n```\n\nPicked today\./);
  assert.match((await editor.hover(APP, "import sto|ck"))!, /Items, and where they are kept\./);
  assert.match(
    (await editor.hover(STOCK, "): It|em ="))!,
    /type Item\* = object\n {2}## One[^]*```\n\nOne thing for sale\./,
  );
});

test("hover shows inferred types, and what a generic's parameters became", async () => {
  assert.equal(await code(APP, "let cou|nts"), "let counts: Table[string, int]");
  assert.equal(await code(APP, "for |i in"), "i: int");
  assert.equal(await code(APP, "items|[0]"), "items: seq[Item]");
  assert.equal(await code(APP, "items[0|]"), "Item");
  assert.match(
    (await code(APP, "= bo|x(shelf"))!,
    /^proc box\[T\]\(value: T\): Box\[T\] \{\.raises: \[\].*\n# T = Item$/,
  );
  assert.equal(await editor.hover(APP, "## The sh|op"), undefined);
});

test("a generic's body is understood as it is written, used or not", async () => {
  assert.equal(await code(BOXES, "let ins|ide"), "let inside: T");
  assert.equal(await code(BOXES, "b.ope|ned"), "opened: int");
  assert.deepEqual(await places("definition", BOXES, "b.ope|ned"), ["src/boxes.nim:5 opened"]);
  assert.deepEqual(
    await places("references", BOXES, "  cont|ent: T"),
    [4, 7, 10].map((line) => `src/boxes.nim:${line} content`),
  );
  assert.match((await code(BOXES, "result |< value"))!, /proc `<`\(x: int, y: int\): bool/);
  await editor.editing(BOXES, "b.opened", "b.", async () => {
    assert.deepEqual((await labels(BOXES, "times = b.|")).slice(0, 2), ["content", "opened"]);
  });
  assert.equal(await code(BOXES, "for rou|nd"), "round: int");
});

test("definition follows overloads, modules, labels, includes and branches that are not taken", async () => {
  const definition = async (name: string, marked: string) => (await places("definition", name, marked)).join();
  assert.equal(await definition(APP, "desc|ribe(1)"), "src/stock.nim:27 describe");
  assert.equal(await definition(APP, 'desc|ribe("x")'), "src/stock.nim:28 describe");
  assert.equal(await definition(APP, "stock.co|st"), "src/stock.nim:25 cost");
  assert.equal(await definition(APP, "sto|ck.cost"), "src/stock.nim:1 ");
  assert.equal(await definition(APP, "tim|es = i"), "src/stock.nim:22 times");
  assert.equal(await definition(APP, "summ|ary"), "src/report.nim:1 summary");
  assert.equal(await definition(APP, "include rep|ort"), "src/report.nim:1 ");
  assert.equal(await definition(REPORT, "item.na|me"), "src/stock.nim:9 name");
  assert.equal(await definition(APP, "echo co|st(newItem"), "src/stock.nim:25 cost");
  assert.equal(await definition(APP, "  tab|les]"), "lib/tables.nim:1 ");
  assert.match(await definition(APP, "toUpper|Ascii"), /^lib\/strutils\.nim:\d+ toUpperAscii$/);
});

test("type definition looks through containers", async () => {
  assert.deepEqual(await places("typeDefinition", APP, "let app|le"), ["src/stock.nim:7 Item"]);
  assert.deepEqual(await places("typeDefinition", APP, "shelf.ite|ms"), ["src/stock.nim:7 Item"]);
  assert.deepEqual(await places("typeDefinition", APP, "let box|ed"), ["src/boxes.nim:3 Box"]);
});

test("references and highlights know one overload from another, and all spellings of a name", async () => {
  assert.deepEqual((await places("references", STOCK, "proc co|st*")).sort(), [
    "src/app.nim:23 cost",
    "src/app.nim:27 cost",
    "src/report.nim:3 cost",
    "src/stock.nim:15 cost",
    "src/stock.nim:25 cost",
  ]);
  assert.deepEqual(await places("references", STOCK, "proc a|dd*"), ["src/stock.nim:22 add", "src/app.nim:12 add"]);
  const highlights = await editor.ask("documentHighlight", APP, "total|Count +=");
  assert.deepEqual(
    highlights.map(({ range, kind }) => [editor.textAt(APP, range), kind]),
    [
      ["total_count", 3],
      ["totalCount", 3],
      ["totalcount", 2],
    ],
  );
});

test("rename changes every spelling in every file, and the program still compiles", async () => {
  const texts = [APP, STOCK, REPORT].map((name) => [name, editor.textOf(name)]);
  editor.apply((await editor.ask("rename", APP, "total|Count +=", { newName: "sum" })).changes);
  editor.apply((await editor.ask("rename", REPORT, "item.na|me", { newName: "title" })).changes);
  editor.apply((await editor.ask("rename", STOCK, "tim|es = 1", { newName: "copies" })).changes);
  assert.doesNotMatch(editor.textOf(APP), /total_?count|\.name|times/i);
  assert.match(editor.textOf(STOCK), /Item\(title: name, price: price\)/);
  for (const [name] of texts) assert.deepEqual(await editor.errors(name), []);
  for (const [name, text] of texts) editor.splice(name, 0, editor.textOf(name).length, text);
});

test("rename refuses a name that would break the program or change its meaning", async () => {
  const rename = (marked: string, newName: string) => editor.ask("rename", APP, marked, { newName });
  await assert.rejects(rename("let app|le", "proc"), /not an identifier/);
  await assert.rejects(rename("let app|le", "totalCount"), /would cause an error/);
  await assert.rejects(rename("total|Count +=", "count"), /would change what another name means/);
  await assert.rejects(editor.ask("prepareRename", APP, "toUpper|Ascii"), /standard library/);
  assert.equal(editor.textAt(APP, await editor.ask("prepareRename", APP, "let app|le")), "apple");
});

test("completion offers what is in scope, nearest first, in code that does not parse", async () => {
  assert.deepEqual((await typing("echo bo|", (at) => labels(APP, at))).slice(0, 3), ["boxed", "boxes", "Box"]);
  assert.ok((await typing("if len(sh|", (at) => labels(APP, at))).includes("shelf"));
  assert.ok(
    !(
      await editor.editing(APP, "  var shelf: Shelf", "  bo\n  var shelf: Shelf", () => labels(APP, "  bo|\n"))
    ).includes("boxed"),
  );
  assert.deepEqual((await typing("discard Item(|", (at) => labels(APP, at))).slice(0, 2), ["name", "price"]);
  assert.deepEqual(await typing('echo "bo|"', (at) => labels(APP, at)), []);
  assert.deepEqual(await typing("# bo|", (at) => labels(APP, at)), []);
});

test("completion after a dot offers visible fields, then the routines that take the value", async () => {
  const members = await typing("boxed.unbox.|", (at) => labels(APP, at));
  assert.deepEqual(members.slice(0, 3), ["name", "price", "cost"]);
  assert.ok(!members.includes("secret") && !members.includes("toUpperAscii") && members.includes("describe"));
  assert.deepEqual((await typing("echo Grade.|", (at) => labels(APP, at))).slice(0, 2), ["fresh", "stale"]);
  assert.deepEqual(await typing("echo stock.new|", (at) => labels(APP, at)), ["newItem"]);
  assert.ok((await typing('echo ("a" & "b").toUp|', (at) => labels(APP, at))).includes("toUpperAscii"));
  const { items } = await editor.ask("completion", APP, "= newI|tem");
  const resolved: { documentation } = await editor.connection.sendRequest("completionItem/resolve", items[0]);
  assert.equal(resolved.documentation.value, "Makes an item, which must not be free.");
});

test("completion in imports offers modules, folders and a module's exports", async () => {
  const importing = (typed: string) =>
    editor.editing(APP, "include report", typed.replace("|", ""), () => labels(APP, `\n${typed}\n\nproc`));
  assert.ok((await importing("import std/seq|")).includes("sequtils"));
  assert.ok((await importing("import std/[os,\n  alg|")).includes("algorithm"));
  assert.deepEqual((await importing("include rep|")).slice(0, 1), ["report"]);
  assert.deepEqual(await importing("from boxes import un|"), ["unbox"]);
});

test("signature help marks the parameter being written", async () => {
  const active = async (marked: string) => {
    const { signatures, activeSignature, activeParameter } = await editor.ask("signatureHelp", APP, marked);
    const { label, parameters } = signatures[activeSignature];
    return [signatures.length, label.slice(...parameters[activeParameter].label)];
  };
  assert.deepEqual(await typing('echo newItem("a, b", |', active), [1, "price: int"]);
  assert.deepEqual((await active("shelf.add(|apple"))[1], "item: Item");
  assert.deepEqual((await active("times = |i"))[1], "times: int = 1");
  assert.deepEqual(await active('describe(|"x")'), [3, "x: string"]);
  assert.deepEqual(await typing("echo Item(price: |", active), [1, "price: int"]);
  assert.equal(await editor.ask("signatureHelp", APP, "var she|lf: Shelf"), null);
});

test("document and workspace symbols", async () => {
  const outline = (symbols) =>
    symbols.map(({ name, children }) => name + (children.length > 0 ? `(${outline(children)})` : "")).join(" ");
  const symbols = await editor.ask("documentSymbol", STOCK);
  assert.equal(
    outline(symbols),
    "Grade(fresh stale) Item(name price secret) Shelf(items) cost newItem add cost describe describe describe",
  );
  assert.match(editor.textAt(STOCK, symbols[4].range), /^proc newItem[^]*price: price\)$/);
  const found: { location }[] = await editor.connection.sendRequest("workspace/symbol", { query: "newit" });
  assert.equal(editor.describe(found[0].location), "src/stock.nim:17 newItem");
});

test("inlay hints give the types and parameter names that the text leaves out", async () => {
  const range = { start: editor.positionOf(APP, "proc restock"), end: editor.positionOf(APP, "    totalCount") };
  const hints = await editor.ask("inlayHint", APP, undefined, { range });
  assert.deepEqual(
    hints.map(
      ({ position: end, label }) => `${editor.textAt(APP, { start: { ...end, character: 0 }, end }).trim()}<${label}>`,
    ),
    [
      "let apple<: Item>",
      "let apple = newItem(<name =>",
      'let apple = newItem("äpfel 🍎",<price =>',
      "var total_count<: int>",
      "for i<: int>",
    ],
  );
});

test("semantic tokens tell each name's kind", async () => {
  const { tokenTypes, tokenModifiers } = (editor.capabilities.semanticTokensProvider as { legend }).legend;
  const { data } = await editor.ask("semanticTokens/full", REPORT);
  const found: string[] = [];
  for (let i = 0, line = 0, character = 0; i < data.length; i += 5) {
    [line, character] = [line + data[i], data[i + 1] + (data[i] > 0 ? 0 : character)];
    const text = editor.textAt(REPORT, {
      start: { line, character },
      end: { line, character: character + data[i + 2] },
    });
    found.push(
      [text, tokenTypes[data[i + 3]], ...tokenModifiers.filter((_, bit) => data[i + 4] & (1 << bit))].join(" "),
    );
  }
  assert.deepEqual(found, [
    ...["summary function declaration", "shelf parameter declaration", "Shelf type", "string type defaultLibrary"],
    ...["item variable declaration readonly", "shelf parameter", "items property", "result variable"],
    ...[
      "add function defaultLibrary",
      "item variable readonly",
      "name property",
      "item variable readonly",
      "cost function",
    ],
  ]);
});

test("folding follows blocks and runs of imports", async () => {
  const folds = await editor.ask("foldingRange", APP);
  assert.deepEqual(
    folds.map(({ startLine, endLine, kind }) => `${startLine + 1}-${endLine + 1}${kind ? ` ${kind}` : ""}`),
    ["2-4 imports", "8-14", "11-13", "16-24", "21-22", "26-27"],
  );
});

test("the call hierarchy goes both ways", async () => {
  const calls = async (direction: string, name: string, marked: string) => {
    const [item] = await editor.ask("prepareCallHierarchy", name, marked);
    const found: { from?; to?; fromRanges }[] = await editor.connection.sendRequest(`callHierarchy/${direction}Calls`, {
      item,
    });
    return found.map(
      ({ from, to, fromRanges }) => `${(from ?? to).name} ${fromRanges.map(({ start }) => start.line + 1)}`,
    );
  };
  assert.deepEqual(await calls("incoming", REPORT, "item.co|st"), ["main 23", "app.nim 27", "summary 3"]);
  assert.deepEqual(await calls("outgoing", APP, "  resto|ck(shelf, 2)"), ["newItem 9", ".. 11", "add 12"]);
});

test("a macro's or template's expansion is shown on request, and in its hover", async () => {
  const macro = await editor.ask("nimq/expandMacro", APP, "doubled(2|1)");
  assert.deepEqual(
    [macro.name, macro.expansion, editor.textAt(APP, macro.range)],
    ["doubled", "21 * 2", "doubled(21)"],
  );
  assert.match(
    (await editor.hover(APP, "twi|ce:"))!,
    /Expands to:\n\n```nim\nfor round.* in 1 \.\. 2:\n {2}echo boxed/,
  );
  await assert.rejects(editor.ask("nimq/expandMacro", APP, "var she|lf: Shelf"), /no call of a template or macro/);
});
