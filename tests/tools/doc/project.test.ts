// `nimq doc` on one project: its pages in Chromium, and what edits redo.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inBrowser, screenshot, visibleTexts } from "../../support/browser.ts";
import { Project, temporaryFolder, unlessInstalled } from "../../support/nimq.ts";

const work = temporaryFolder();
const project = new Project({
  "shop.nimble": "",
  "src/shop.nim": `
    ## Sells things[^1], from a [Stock]. <script>alert(1)</script>
    ##
    ## Prices
    ## ======
    ##
    ## | item | price |
    ## |------|-------|
    ## | tea  | 3     |
    ##
    ## [^1]: And buys none.
    import shop/stock
    export stock
    when defined(nimdoc):
      ## Shown in the documentation.
    else:
      ## Never shown.
    include shop/discounts

    proc mark*(name: string) =
      let log = open(name & ".ran", fmWrite)
      log.writeLine name
      log.close

    proc sell*(stock: var Stock; count = 1) =
      ## Uses [take(Stock, int)].
      runnableExamples:
        import shop/stock
        mark "sell"
        var s = Stock(count: 2)
        s.sell
        doAssert s.count == 1
      stock.take count

    func price*(item: string): auto =
      runnableExamples:
        mark "price"
        const text = """
    a"""
        doAssert price(text) == 3
      runnableExamples("-r:off"): mark "never"
      3 * item.len

    proc \`<b>\`*() {.deprecated: "use <i>price</i>".} = discard
    proc hidden() = discard
    template getter(name: untyped) =
      proc name*(): int = 0
    getter generated
  `,
  "src/shop/discounts.nim": "## From an included file.\nconst Rebate* = 2 * 5 ## Per cent.\n",
  "src/shop/stock.nim": `
    ## Counts what is left.
    type Stock* = object ## A shelf.
      count*: int ## How many.
      secret: int

    proc take*(stock: var Stock; count: int)
      ## Removes some.

    proc take*(stock: var Stock; count: int) =
      if count > stock.count: raise newException(ValueError, "sold out")
      stock.count -= count
  `,
});

const MARKS = ["sell", "price", "never"];
const out = join(project.dir, "htmldocs");
const page = (name: string) => readFileSync(join(out, name), "utf8");

async function document(...flags: string[]) {
  const log = join(work, "log");
  const markOf = (name: string) => join(project.dir, `${name}.ran`);
  for (const name of MARKS) rmSync(markOf(name), { force: true });
  const own = ["--project", "--outdir:htmldocs", `--nimcache:${work}`, `--executionLog:${log}`];
  const result = await project.nimq("doc", ...own, ...flags, "src/shop.nim");
  const rendered = [...readFileSync(log, "utf8").matchAll(/"renderModule","key":"[^"]*\/(\w+)\.nim/g)].map(
    ([, name]) => name,
  );
  return { ...result, rendered, ran: MARKS.filter((name) => existsSync(markOf(name))) };
}

test("a project gets a page for each module, an index, and its examples run", async () => {
  const { output, ran } = await document();
  assert.match(output, /examples: 3 passed/);
  assert.deepEqual(ran, ["sell", "price"]);
  const pages = readdirSync(out, { recursive: true, encoding: "utf8" }).filter((name) =>
    /^(?!source).*\.html$/.test(name),
  );
  assert.deepEqual(pages.sort(), ["shop.html", "shop/stock.html", "theindex.html"]);
  assert.match(page("shop.html"), /Shown in the documentation[^]*From an included file/);
  assert.doesNotMatch(page("shop.html") + page("shop/stock.html"), /Never shown|id="hidden|secret/);
});

test("the pages show, link and search in Chromium", { skip: unlessInstalled("chromium") }, () =>
  inBrowser(join(out, "shop.html"), async (browser) => {
    browser.on("dialog", () => assert.fail("a comment ran as a script"));
    await screenshot(browser, "doc-module");
    assert.deepEqual(await visibleTexts(browser, ".entry > pre"), [
      "Rebate = 10",
      'proc `<b>`() {.deprecated: "use <i>price</i>", raises: [], tags: [], forbids: [].}',
      "proc generated(): int {.raises: [], tags: [], forbids: [].}",
      "proc mark(name: string) {.raises: [IOError], tags: [WriteIOEffect], forbids: [].}",
      "func price(item: string): int {.raises: [], tags: [], forbids: [].}",
      "proc sell(stock: var Stock; count = 1) {.raises: [ValueError], tags: [], forbids: [].}",
    ]);
    assert.deepEqual(await visibleTexts(browser, ".deprecated"), ["Deprecated use <i>price</i>"]);
    assert.deepEqual(await visibleTexts(browser, "td"), ["tea", "3"]);
    assert.equal(await browser.locator("main b, main i, main script").count(), 0);
    await browser.click("sup a");
    assert.match((await browser.textContent(":target"))!, /And buys none/);

    await browser.click("text=take(Stock, int)");
    assert.match((await browser.textContent(".entry:target"))!, /^proc take.*ValueError[^]*Removes some/);
    await browser.click(".entry:target .source");
    assert.equal(await browser.textContent("span:target"), "9proc take*(stock: var Stock; count: int) =");
    await browser.goBack();

    await browser.keyboard.press("/");
    await browser.keyboard.type("PRI_ce");
    await screenshot(browser, "doc-search");
    assert.deepEqual(await visibleTexts(browser, "#results a"), ["proc price(string)", "Prices"]);
    await browser.keyboard.press("ArrowDown");
    await browser.keyboard.press("Enter");
    assert.equal(await browser.textContent("h2:target"), "Prices");
    await browser.fill("#search", "<b");
    assert.deepEqual(await visibleTexts(browser, "#results a"), ["proc <b>()"]);
    await browser.fill("#search", "");
    await browser.click("text=Index");
    await browser.click("dd >> text=type Stock");
    assert.match((await browser.textContent(".entry:target"))!, /count\*: int +## How many\.[^]*A shelf/);
  }),
);

test("an edit redoes the pages that show it and the examples that reach it", async () => {
  const work = async () => document().then(({ rendered, ran }) => ({ rendered, ran }));
  assert.deepEqual(await work(), { rendered: [], ran: [] });
  project.edit("src/shop/stock.nim", "stock.count -= count", "stock.count -= abs(count)");
  assert.deepEqual(await work(), { rendered: [], ran: ["sell"] });
  project.edit("src/shop/stock.nim", "## Counts", "## A new line.\n## Counts");
  assert.deepEqual(await work(), { rendered: ["stock"], ran: [] });
  project.edit("src/shop/stock.nim", "ValueError", "KeyError");
  assert.deepEqual(await work(), { rendered: ["stock", "shop"], ran: ["sell"] });
  rmSync(join(out, "shop.html"));
  assert.equal((await document("--verify", "--docCmd:skip")).exitCode, 0);
  assert.match(page("shop.html"), /raises: \[KeyError\]/);
});

test("each failing example is reported at its own line, and the others still run", async () => {
  project.edit("src/shop.nim", "3 * item.len", "4 * item.len");
  project.edit("src/shop.nim", 'mark "never"', "mark never");
  project.edit("src/shop.nim", "count: 2)", "count: 1 + 1) # still two\n    discard s");
  const { output, exitCode, ran } = await document();
  assert.match(
    output,
    /shop\.nim\(40, 5\) Error: this example fails \(exit code 1\)\n[^]*shop\.nim\(40, 5\) `price\(text\) == 3`/,
  );
  assert.match(output, /shop\.nim\(41, 36\) Error: undeclared identifier: 'never'/);
  assert.match(output, /examples: 2 failed, 1 (passed|unchanged)/);
  assert.doesNotMatch(output, /example_/);
  assert.deepEqual([exitCode, ran.includes("price")], [1, true]);
});

test("jsondoc gives the entries in Nim's form", async () => {
  await project.nimq("jsondoc", `--nimcache:${work}`, "-o:stock.json", "src/shop/stock.nim");
  const { nimble, moduleDescription, entries } = JSON.parse(readFileSync(join(project.dir, "stock.json"), "utf8"));
  assert.deepEqual([nimble, moduleDescription], ["shop", "A new line.\nCounts what is left."]);
  assert.deepEqual(entries[1], {
    name: "take",
    type: "skProc",
    line: 10,
    col: 0,
    code: "proc take(stock: var Stock; count: int) {.raises: [KeyError], tags: [], forbids: [].}",
    signature: {
      arguments: [
        { name: "stock", type: "var Stock" },
        { name: "count", type: "int" },
      ],
      pragmas: ["raises: [KeyError]", "tags: []", "forbids: []"],
    },
    description: "Removes some.",
  });
});

test("ctags lists a module's names, and genDepend the imports", async () => {
  await project.nimq("ctags", `--nimcache:${work}`, "-o:stock.tags", "src/shop/stock.nim");
  assert.equal(readFileSync(join(project.dir, "stock.tags"), "utf8"), "Stock\ntake\n");
  await project.nimq("genDepend", `--nimcache:${work}`, "src/shop.nim");
  assert.match(
    readFileSync(join(project.dir, "src/shop.dot"), "utf8"),
    /^digraph "shop" \{\n[^]*\n"shop" -> "shop\/stock";\n\}\n$/,
  );
});

test("md2html links through an index file, and tests its snippets", async () => {
  const snippet = (options: string, code: string) => `\`\`\`nim ${options}\n${code}\n\`\`\`\n\n`;
  project.write({
    "guide.md": `=====\nGuide\n=====\n\n.. importdoc:: shop/stock.nim\n\nSee [take].\n\n${snippet('test = "nim c $1" status = 1', "nowhere")}`,
  });
  const convert = () => project.nimq("md2html", `--nimcache:${work}`, "--index:on", "guide.md");
  assert.match((await convert()).output, /^Hint: examples: 1 passed/);
  assert.match(page("guide.html"), /<h1>Guide<\/h1>[^]*<a href="shop\/stock.html#take,Stock,int">/);
  assert.match(page("theindex.html"), /guide\.html[^]*proc sell\(var Stock, int\)/);
  project.edit("guide.md", "nowhere", "discard");
  assert.match((await convert()).output, /guide\.md\(10, 1\) Error: this example should fail, but it does not/);
});
