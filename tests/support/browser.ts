// Opens generated pages in Chromium. A page that throws, or asks for anything but a local file, fails its test.
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, type Page } from "playwright-core";
import { findProgram } from "../../src/backend/toolchain/programs.ts";
import { ROOT } from "./nimq.ts";

export async function inBrowser(file: string, look: (page: Page) => Promise<void>): Promise<void> {
  const executablePath = findProgram("chromium", { cwd: ROOT, env: process.env });
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
  try {
    const page = await browser.newPage({ viewport: { width: 1200, height: 900 }, offline: true });
    const faults: string[] = [];
    page.setDefaultTimeout(120_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("requestfailed", (request) => faults.push(`cannot load ${request.url()}`));
    await page.goto(pathToFileURL(file).href);
    await look(page);
    assert.deepEqual(faults, []);
  } finally {
    await browser.close();
  }
}

/** Leaves a picture in .cache/screenshots, to look at. */
export async function screenshot(page: Page, name: string): Promise<void> {
  await page.screenshot({ path: join(ROOT, ".cache", "screenshots", `${name}.png`), fullPage: true });
}

/** The texts of the elements that are shown. */
export const visibleTexts = (page: Page, selector: string) =>
  page.locator(`${selector} >> visible=true`).allTextContents();
