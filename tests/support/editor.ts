// An editor for the tests: it speaks to `nimq lsp` over real stdio, and names places by the text around them.
import assert from "node:assert/strict";
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import {
  type CancellationToken,
  type ClientCapabilities,
  createMessageConnection,
  type Diagnostic,
  type Location,
  type MessageConnection,
  type Position,
  type Range,
  type TextEdit,
} from "vscode-languageserver-protocol/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { installedNimq } from "./installed.ts";
import { ENV } from "./nimq.ts";

const PATIENCE_MS = 120_000;

/** Waits until `look` gives something. */
export async function until<V>(what: string, look: () => V | undefined | false): Promise<V> {
  for (const start = Date.now(); Date.now() - start < PATIENCE_MS; await delay(5)) {
    const found = look();
    if (found) return found;
  }
  return assert.fail(`gave up waiting for ${what}`);
}

function statusOf(pid: number): { state: string; parent: number } | undefined {
  try {
    const [state, parent] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1)!.split(" ");
    return { state, parent: Number(parent) };
  } catch {
    return undefined;
  }
}

export const isAlive = (pid: number): boolean => (statusOf(pid)?.state ?? "Z") !== "Z";

export const isRunning = (pid: number): boolean => statusOf(pid)?.state === "R";

export const commandOf = (pid: number): string => (isAlive(pid) ? readFileSync(`/proc/${pid}/cmdline`, "utf8") : "");

/** The resident compilers that a process has started. */
export const compilersOf = (pid: number): number[] =>
  descendantsOf(pid).filter((other) => commandOf(other).includes("serve-queries"));

export function descendantsOf(pid: number): number[] {
  const all = readdirSync("/proc").map(Number).filter(Boolean);
  return all.filter((other) => statusOf(other)?.parent === pid).flatMap((child) => [child, ...descendantsOf(child)]);
}

/** The offset of the `|` in `marked`, the rest of which the text must hold. */
export function offsetOf(text: string, marked: string): number {
  const at = text.indexOf(marked.replace("|", ""));
  assert.ok(at >= 0, `the text lacks ${marked}`);
  return at + Math.max(0, marked.indexOf("|"));
}

const upTo = (last: number) => Array.from({ length: last }, (_, index) => index + 1) as never[];

const MODERN_CLIENT: ClientCapabilities = {
  workspace: { symbol: { symbolKind: { valueSet: upTo(26) } } },
  textDocument: {
    hover: { contentFormat: ["markdown", "plaintext"] },
    completion: { completionItem: { documentationFormat: ["markdown"] }, completionItemKind: { valueSet: upTo(25) } },
    signatureHelp: {
      signatureInformation: {
        documentationFormat: ["markdown"],
        parameterInformation: { labelOffsetSupport: true },
        activeParameterSupport: true,
      },
    },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true, symbolKind: { valueSet: upTo(26) } },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } }, isPreferredSupport: true },
    publishDiagnostics: { relatedInformation: true, tagSupport: { valueSet: [1, 2] } },
    rename: { prepareSupport: true },
  },
};

export interface Start {
  readonly args?: readonly string[];
  readonly settings?: object;
  readonly processId?: number;
  readonly capabilities?: ClientCapabilities;
}

export class Editor {
  readonly server: ChildProcess;
  readonly connection: MessageConnection;
  readonly exited: Promise<unknown[]>;
  capabilities: Record<string, never> = {};
  private readonly documents = new Map<string, TextDocument>();
  private readonly published = new Map<string, { version?: number; diagnostics: Diagnostic[] }>();

  /** Starts the server without initializing it. */
  constructor(
    readonly dir: string,
    executable: string,
    { args = [] }: Start = {},
  ) {
    const env = { ...process.env, ...ENV };
    this.server = spawn(executable, ["lsp", "--stdio", ...args], { cwd: dir, env, stdio: ["pipe", "pipe", "inherit"] });
    this.exited = once(this.server, "exit");
    this.connection = createMessageConnection(this.server.stdout!, this.server.stdin!);
    this.connection.onNotification(
      "textDocument/publishDiagnostics",
      (params) => void this.published.set(this.nameOf(params.uri), params),
    );
    this.connection.onClose(() => this.connection.dispose());
    this.connection.listen();
  }

  static async start(dir: string, start: Start = {}): Promise<Editor> {
    const editor = new Editor(dir, await installedNimq(), start);
    const answer: { capabilities: never } = await editor.connection.sendRequest("initialize", {
      processId: start.processId ?? process.pid,
      rootUri: pathToFileURL(dir).href,
      capabilities: start.capabilities ?? MODERN_CLIENT,
      initializationOptions: start.settings,
    });
    editor.capabilities = answer.capabilities;
    await editor.connection.sendNotification("initialized", {});
    return editor;
  }

  uriOf = (name: string): string => pathToFileURL(join(this.dir, name)).href;
  nameOf = (uri: string): string => relative(this.dir, fileURLToPath(uri));

  private documentOf(name: string): TextDocument {
    return (
      this.documents.get(name) ??
      TextDocument.create(this.uriOf(name), "nim", 0, readFileSync(join(this.dir, name), "utf8"))
    );
  }

  textOf = (name: string): string => this.documentOf(name).getText();

  notify(method: string, name: string, more: object = {}): void {
    void this.connection.sendNotification(`textDocument/${method}`, {
      textDocument: { uri: this.uriOf(name) },
      ...more,
    });
  }

  open(name: string, text = this.textOf(name)): void {
    this.documents.set(name, TextDocument.create(this.uriOf(name), "nim", 1, text));
    this.notify("didOpen", name, { textDocument: { uri: this.uriOf(name), languageId: "nim", version: 1, text } });
  }

  close(name: string): void {
    this.documents.delete(name);
    this.notify("didClose", name);
  }

  /** Sends only the change. */
  splice(name: string, start: number, end: number, text: string): void {
    const document = this.documents.get(name)!;
    const contentChanges = [{ range: { start: document.positionAt(start), end: document.positionAt(end) }, text }];
    TextDocument.update(document, contentChanges, document.version + 1);
    this.notify("didChange", name, { textDocument: { uri: document.uri, version: document.version }, contentChanges });
  }

  edit(name: string, from: string, to: string): void {
    const start = offsetOf(this.textOf(name), from);
    this.splice(name, start, start + from.length, to);
  }

  /** Runs `action` while the file has this edit. */
  async editing<V>(name: string, from: string, to: string, action: () => Promise<V>): Promise<V> {
    const before = this.textOf(name);
    this.edit(name, from, to);
    try {
      return await action();
    } finally {
      this.splice(name, 0, this.textOf(name).length, before);
    }
  }

  apply(changes: Record<string, TextEdit[]>): void {
    for (const [uri, edits] of Object.entries(changes)) {
      const name = this.nameOf(uri);
      if (!this.documents.has(name)) this.open(name);
      this.splice(name, 0, this.textOf(name).length, TextDocument.applyEdits(this.documentOf(name), edits));
    }
  }

  positionOf(name: string, marked: string | number): Position {
    return this.documentOf(name).positionAt(typeof marked === "number" ? marked : offsetOf(this.textOf(name), marked));
  }

  ask(method: string, name: string, marked?: string | number, more: object = {}, token?: CancellationToken) {
    const position = marked === undefined ? undefined : this.positionOf(name, marked);
    const params = { textDocument: { uri: this.uriOf(name) }, position, ...more };
    const full = method.includes("/") && !method.startsWith("semanticTokens") ? method : `textDocument/${method}`;
    return token ? this.connection.sendRequest(full, params, token) : this.connection.sendRequest(full, params);
  }

  async hover(name: string, marked: string): Promise<string | undefined> {
    return (await this.ask("hover", name, marked))?.contents.value;
  }

  textAt = (name: string, range: Range): string => this.documentOf(name).getText(range);

  /** `file:line text`, with the line from 1. */
  describe = ({ uri, range }: Location): string =>
    `${this.nameOf(uri).replace(/^\.\..*\//, "lib/")}:${range.start.line + 1} ${this.textAt(this.nameOf(uri), range)}`;

  /** The last that were published for a file, whatever their version. */
  latest = (name: string): Diagnostic[] => this.published.get(name)?.diagnostics ?? [];

  /** Those of the text as it is now. */
  async diagnostics(name: string): Promise<Diagnostic[]> {
    await until(
      `the diagnostics of ${name}`,
      () => this.published.get(name)?.version === this.documents.get(name)!.version,
    );
    return this.latest(name);
  }

  /** `line: first line of the message`. */
  async errors(name: string): Promise<string[]> {
    const errors = (await this.diagnostics(name)).filter(({ severity }) => severity === 1);
    return errors.map(({ range, message }) => `${range.start.line + 1}: ${String(message).split("\n")[0]}`);
  }

  async stop(): Promise<unknown> {
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    return (await this.exited)[0];
  }
}
