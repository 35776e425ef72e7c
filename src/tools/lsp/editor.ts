// What the server knows of its editor: the open files, the settings, and the programs that follow from them.
import { resolve } from "node:path";
import { produce } from "immer";
import {
  type CancellationToken,
  type Connection,
  ErrorCodes,
  type InitializeParams,
  LSPErrorCodes,
  ResponseError,
  type WorkspaceFoldersChangeEvent,
} from "vscode-languageserver/node";
import { URI } from "vscode-uri";
import { isScript } from "../resident/main-file.ts";
import type { ArgumentOf, Method, ResultOf } from "../resident/messages.ts";
import { canonicalPath } from "../resident/paths.ts";
import type { Surroundings } from "../workspace/package.ts";
import type { CheckedProgram, Host } from "./checked-program.ts";
import { Client } from "./client.ts";
import { isModule, Programs } from "./programs.ts";
import { Publisher } from "./publisher.ts";
import { type Settings, withSettings } from "./settings.ts";
import { type OpenFile, Texts } from "./texts.ts";

const SYNTACTIC: readonly Method[] = ["outline", "folds", "documentation"];
/** The user asked for these in so many words, so they say why they have no answer. */
const EXPLAINED: readonly Method[] = ["rename", "renamable", "expansion"];

function unlessCancelled<V>(work: Promise<V>, token: CancellationToken): Promise<V> {
  return new Promise((resolve, reject) => {
    const cancel = (): void => reject(new ResponseError(LSPErrorCodes.RequestCancelled, "the request was cancelled"));
    if (token.isCancellationRequested) return cancel();
    const listener = token.onCancellationRequested(cancel);
    work.then(resolve, reject).finally(() => listener.dispose());
  });
}

export class Editor implements Host {
  roots: readonly string[] = [];
  settings: Settings;
  private readonly initial: Settings;
  private folders: ReadonlyMap<string, string> = new Map();
  private folderUris: readonly string[] = [];
  private open: Texts["open"] = {};
  private programs = new Programs(this);
  private isClosed = false;
  readonly client: Client;
  readonly publisher: Publisher;

  constructor(
    readonly connection: Connection,
    readonly executable: string,
    base: Settings,
    { workspaceFolders, rootUri, initializationOptions, capabilities }: InitializeParams,
  ) {
    this.setFolders(workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []));
    this.settings = this.initial = withSettings(base, initializationOptions);
    this.client = new Client(capabilities);
    this.publisher = new Publisher(connection, this.client);
  }

  private setFolders(uris: readonly string[]): void {
    const given = uris.length > 0 ? uris.map((uri) => resolve(URI.parse(uri).fsPath)) : [process.cwd()];
    this.folderUris = uris;
    this.folders = new Map(given.map((dir) => [resolve(canonicalPath(`${dir}/_`), ".."), dir]));
    this.roots = [...this.folders.keys()];
  }

  changeFolders({ added, removed }: WorkspaceFoldersChangeEvent): void {
    const kept = this.folderUris.filter((uri) => !removed.some((folder) => folder.uri === uri));
    this.setFolders([...new Set([...kept, ...added.map(({ uri }) => uri)])]);
    this.restartPrograms();
  }

  /** The settings and the folders decide which program each file belongs to. */
  private restartPrograms(): void {
    void this.programs.close();
    this.programs = new Programs(this);
    for (const [path, text] of this.overlays()) this.programs.edit(path, text);
  }

  /** A buffer that was never saved stands in the first folder. */
  pathOf(uri: string): string {
    const { scheme, fsPath } = URI.parse(uri);
    return scheme === "file" ? canonicalPath(fsPath) : `${this.roots[0]}/${scheme}_${fsPath.replace(/\W/g, "_")}.nim`;
  }

  get texts(): Texts {
    return new Texts(this.open, this.folders);
  }

  overlays(): ReadonlyMap<string, string> {
    return new Map(Object.entries(this.open).map(([path, file]) => [path, file!.text]));
  }

  hasChangedSince({ open }: Texts): boolean {
    return Object.entries(open).some(([path, file]) => file !== this.open[path]);
  }

  /** What the compiler cannot know of the package that holds a file. */
  surroundingsOf(path: string): Surroundings {
    return { root: this.programs.rootOf(path), mains: this.programs.namedFor(path) };
  }

  /** Diagnostics carry the version of their text, so they wait until every program has seen the latest. */
  onChecked(): void {
    const { inUse, isSearching } = this.programs;
    if (!this.isClosed && !isSearching && !inUse.some(({ checking }) => checking))
      this.publisher.publish(this.texts, inUse);
  }

  /** `undefined` closes the file. */
  edit(uri: string, file: OpenFile | undefined): void {
    const path = this.pathOf(uri);
    this.open = produce(this.open, (draft) => void (file ? (draft[path] = file) : delete draft[path]));
    this.programs.edit(path, file?.text);
  }

  /** Ends when the diagnostics are those of the latest text. */
  async checked(token: CancellationToken): Promise<void> {
    const programs = await unlessCancelled(this.programs.ofOpenFiles(), token);
    await unlessCancelled(Promise.all(programs.map((program) => program.checking)), token);
  }

  saved(): void {
    this.programs.saved();
  }

  configure(given: unknown): void {
    const settings = withSettings(this.initial, given);
    if (JSON.stringify(settings) === JSON.stringify(this.settings)) return;
    this.settings = settings;
    this.restartPrograms();
  }

  /** `undefined` if there is no answer. */
  private async askOf<M extends Method>(
    owner: Promise<CheckedProgram>,
    method: M,
    argument: ArgumentOf<M>,
    token: CancellationToken,
  ): Promise<ResultOf<M> | undefined> {
    const { texts } = this;
    const controller = new AbortController();
    const listener = token.onCancellationRequested(() => controller.abort());
    try {
      const program = await unlessCancelled(owner, token);
      if (this.hasChangedSince(texts)) throw new ResponseError(LSPErrorCodes.ContentModified, "the text has changed");
      const answer = await program.resident.ask(method, argument, { signal: controller.signal });
      if (answer._tag === "Right") return answer.right;
      const { kind, text } = answer.left;
      if (kind === "cancelled") throw new ResponseError(LSPErrorCodes.RequestCancelled, text);
      if (kind === "closed") throw new ResponseError(LSPErrorCodes.ContentModified, text);
      if (kind === "internal") throw new ResponseError(ErrorCodes.InternalError, text);
      if (EXPLAINED.includes(method)) throw new ResponseError(LSPErrorCodes.RequestFailed, text);
      return undefined;
    } finally {
      listener.dispose();
    }
  }

  /** Asks the program that has the file. */
  async ask<M extends Method>(
    path: string,
    method: M,
    argument: ArgumentOf<M>,
    token: CancellationToken,
  ): Promise<ResultOf<M> | undefined> {
    if (!isModule(path) && EXPLAINED.includes(method))
      throw new ResponseError(LSPErrorCodes.RequestFailed, "a script is never checked in the editor");
    if (!isModule(path) && !SYNTACTIC.includes(method) && !(isScript(path) && method === "completions"))
      return undefined;
    const any = SYNTACTIC.includes(method) ? this.programs.all.at(-1) : undefined;
    return this.askOf(any ? Promise.resolve(any) : this.programs.ownerOf(path), method, argument, token);
  }

  /** Asks every program that has the file, since each may use its symbols; without a file, every program. */
  async askAll<M extends Method>(
    path: string | undefined,
    method: M,
    argument: ArgumentOf<M>,
    token: CancellationToken,
  ): Promise<ResultOf<M>[]> {
    const own = path === undefined ? [] : [await this.ask(path, method, argument, token)];
    const owner = path === undefined ? undefined : await this.programs.ownerOf(path);
    const all = path === undefined ? await unlessCancelled(this.programs.ofWorkspace(), token) : this.programs.inUse;
    const others = all.filter((program) => program !== owner && (path === undefined || program.has(path)));
    const answers = await Promise.all(
      others.map((program) => this.askOf(Promise.resolve(program), method, argument, token)),
    );
    return [...own, ...answers].filter((answer) => answer !== undefined) as ResultOf<M>[];
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.programs.close();
  }
}
