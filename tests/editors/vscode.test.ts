// The packed extension in VS Code, used as a person would. It leaves pictures in .cache/screenshots.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { screenshot } from "../support/browser.ts";
import { until } from "../support/editor.ts";
import { Project, unlessInstalled } from "../support/nimq.ts";
import { inVsCode, packExtension } from "./code-server.ts";

const MAIN = `
  import std/[strformat, unittest]

  type Item = object
    name: string
    price: int

  proc total(items: seq[Item]): int {.raises: [].} =
    ## The sum of the prices.
    for item in items:
      result += item.prize

  let basket = @[Item(name: "pen", price: 3)]
  echo fmt"{basket.len} item: {total(basket):>4}\\n"

  suite "prices":
    test "add up":
      check total(basket) == 3
    test "are not free":
      check total(basket) == 0
`;

async function command(page: Page, typed: string): Promise<void> {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-widget input").fill(typed);
  await page
    .locator(".quick-input-list .monaco-list-row", { hasText: typed.startsWith(">") ? typed.slice(1) : /line/i })
    .first()
    .waitFor();
  await page.keyboard.press("Enter");
  await page.locator(".quick-input-widget").waitFor({ state: "hidden" });
}

const showing = (page: Page, selector: string, hasText: string | RegExp) =>
  page.locator(selector, { hasText }).first().waitFor();

test(
  "VS Code shows an error, a completion, a hover and a rename, expands a macro, runs one test and debugs",
  { skip: unlessInstalled("code-server") || unlessInstalled("chromium") || unlessInstalled("gdb") },
  async () => {
    const project = new Project({ "main.nim": MAIN });
    await inVsCode(await packExtension(), project.dir, {}, async (page) => {
      await page.getByRole("treeitem", { name: "main.nim" }).dblclick();
      await page.locator(".squiggly-error").first().waitFor();
      await page.keyboard.press("F8");
      await showing(page, ".marker-widget", "undeclared field: 'prize'");
      await screenshot(page, "vscode-diagnostic");
      await page.keyboard.press("Escape");

      await command(page, ":10:25");
      for (let i = 0; i < "rize".length; i++) await page.keyboard.press("Backspace");
      await page.keyboard.press("Control+Space");
      await showing(page, ".suggest-widget .monaco-list-row.focused", "price");
      await screenshot(page, "vscode-completion");
      await page.keyboard.press("Enter");
      await page.locator(".squiggly-error").waitFor({ state: "detached" });

      await command(page, ":17:13");
      await command(page, ">Show or Focus Hover");
      await showing(page, ".monaco-hover", /proc.total[^]*The sum of the prices/);
      await screenshot(page, "vscode-hover");
      await page.keyboard.press("Escape");

      await page.keyboard.press("F2");
      await page.locator(".rename-box input").fill("costOf");
      await page.keyboard.press("Enter");
      await showing(page, ".view-line", /proc.costOf/);
      await page.keyboard.press("Control+S");
      const saved = await until(
        "the save",
        () => /[^]*costOf[^]*/.exec(readFileSync(join(project.dir, "main.nim"), "utf8"))?.[0],
      );
      assert.deepEqual([saved.match(/costOf/g)!.length, /total|prize/.test(saved)], [4, false]);
      await screenshot(page, "vscode-rename");

      await command(page, ":13:7");
      await command(page, ">Nim: Expand Macro");
      await showing(page, ".view-line", /'fmt'.expands.to/);
      await command(page, ":17:5");
      await command(page, ">Nim: Run Test at Cursor");
      await showing(page, ".xterm-rows", /PASS.main\.nim.\(1.passed/);
      await showing(page, ".codelens-decoration", /Run.*Debug/);
      await screenshot(page, "vscode-macro-and-test");

      await command(page, ":10:5");
      await page.keyboard.press("F9");
      await command(page, ">Nim: Debug File");
      // An older gdb runs in a terminal.
      const inTerminal = page.locator(".xterm-rows", { hasText: /Breakpoint.1,[^]*result.\+=.item\.price/ });
      await inTerminal.or(page.locator(".debug-top-stack-frame-line")).first().waitFor();
      await screenshot(page, "vscode-debugger");
      assert.deepEqual(await page.locator(".notification-toast .codicon-error").count(), 0);
    });
  },
);
