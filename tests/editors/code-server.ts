// VS Code in a browser: code-server on the loopback address, with the packed extension and nothing else.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromium, type Page } from "playwright-core";
import { findProgram } from "../../src/backend/toolchain/programs.ts";
import { descendantsOf, isAlive, until } from "../support/editor.ts";
import { ENV, execute, NIMQ, ROOT, temporaryFolder } from "../support/nimq.ts";

const EXTENSION = join(ROOT, "editors", "vscode");

const SETTINGS = {
  "nimq.path": NIMQ,
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "chat.disableAIFeatures": true,
  "git.enabled": false,
  "files.autoSave": "off",
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "terminal.integrated.gpuAcceleration": "off",
};

export async function packExtension(): Promise<string> {
  const { exitCode, output } = await execute("npm", ["run", "vsix"], { cwd: EXTENSION, env: process.env });
  assert.equal(exitCode, 0, output);
  return join(EXTENSION, "nimq.vsix");
}

/** Opens `folder`, and ends the browser and the server after `session`. */
export async function inVsCode(vsix: string, folder: string, settings: object, session: (page: Page) => Promise<void>) {
  const home = temporaryFolder();
  for (const scope of ["User", "Machine"]) {
    mkdirSync(join(home, scope));
    writeFileSync(join(home, scope, "settings.json"), JSON.stringify({ ...SETTINGS, ...settings }));
  }
  const places = [
    "--user-data-dir",
    home,
    "--extensions-dir",
    join(home, "extensions"),
    "--config",
    join(home, "config.yaml"),
  ];
  // Without `VSCODE_CLI` it takes the `PATH` of a login shell, which may lead to another Node than the one under test.
  const env = { ...process.env, ...ENV, EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: home, VSCODE_CLI: "1" };
  const installed = await execute("code-server", [...places, "--install-extension", vsix], { cwd: folder, env });
  assert.match(installed.output, /successfully installed/);
  const quiet = ["telemetry", "update-check", "workspace-trust", "getting-started-override"].map(
    (name) => `--disable-${name}`,
  );
  const server = spawn("code-server", [...places, ...quiet, "--auth", "none", "--bind-addr", "127.0.0.1:0"], { env });
  let printed = "";
  server.stdout.on("data", (text) => (printed += text));
  const executablePath = findProgram("chromium", { cwd: ROOT, env: process.env });
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
  try {
    const address = await until("code-server", () => /http:\/\/127\.0\.0\.1:\d+/.exec(printed)?.[0]);
    const page = await browser.newPage({ viewport: { width: 1200, height: 760 } });
    page.setDefaultTimeout(180_000);
    await page.route(
      (url) => url.hostname !== "127.0.0.1",
      (route) => route.abort(),
    );
    await page.goto(`${address}/?folder=${encodeURIComponent(folder)}`);
    await session(page);
  } finally {
    await browser.close();
    const started = [server.pid!, ...descendantsOf(server.pid!)];
    for (const pid of started.filter(isAlive)) process.kill(pid, "SIGKILL");
    if (server.exitCode === null && server.signalCode === null) await once(server, "exit");
  }
}
