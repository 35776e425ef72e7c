// Tells when any of a set of paths may have changed. It watches their folders, so a path need not exist, and a file
// may be replaced by a rename.
import { type FSWatcher, realpathSync, watch } from "node:fs";
import { basename, dirname } from "node:path";
import { statOf, unlessItFails } from "../disk.ts";

/** A save is several events. One that has left its file empty or missing is probably not over. */
const QUIET_MS = 4;
const HALF_SAVED_MS = 80;
/** For folders that the system will not watch. */
const POLL_MS = 1000;

interface Folder {
  /** The entries that matter; `undefined` for all. */
  names: Set<string> | undefined;
  watched?: { readonly watcher: FSWatcher | undefined; readonly identity: string };
}

export class FileWatcher {
  private readonly folders = new Map<string, Folder>();
  private readonly changed = new Set<string>();
  private timer: NodeJS.Timeout | undefined;
  private poller: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(private readonly onChange: (paths: readonly string[]) => void) {}

  /** The folders above a path matter too: one may come, go or be replaced. Gives whether the path is new. */
  private note(path: string): boolean {
    const dir = dirname(path);
    if (dir === path) return false;
    const folder = this.folders.get(dir) ?? { names: new Set<string>() };
    if (!this.folders.has(dir)) this.note(dir);
    this.folders.set(dir, folder);
    const isNew = folder.names?.has(basename(path)) === false;
    folder.names?.add(basename(path));
    return isNew;
  }

  /** A path that ends in a slash stands for a folder's listing. They may have changed since they were read, unseen. */
  add(paths: readonly string[]): void {
    let isNew = false;
    for (const path of paths) {
      const isListing = path.endsWith("/") && path !== "/";
      const own = isListing ? path.slice(0, -1) : path;
      isNew = this.note(own) || isNew;
      const real = statOf(own) && unlessItFails(() => realpathSync.native(own));
      if (real && real !== own) this.note(real);
      if (isListing) this.folders.set(own, { ...this.folders.get(own), names: undefined });
    }
    this.attach();
    if (isNew) this.settleIn(QUIET_MS);
  }

  private attach(): void {
    for (const [dir, folder] of this.isClosed ? [] : this.folders) {
      const stats = statOf(dir);
      const identity = stats?.isDirectory() ? `${stats.ino} ${stats.birthtimeMs}` : undefined;
      if (identity === folder.watched?.identity) continue;
      folder.watched?.watcher?.close();
      folder.watched = identity === undefined ? undefined : { identity, watcher: this.watchFolder(dir) };
    }
  }

  private watchFolder(dir: string): FSWatcher | undefined {
    try {
      return watch(dir, (_, name) => this.notice(dir, name)).on("error", () => this.notice(dir, null));
    } catch (error) {
      const isExhausted = ["ENOSPC", "EMFILE"].includes((error as NodeJS.ErrnoException).code!);
      if (isExhausted) this.poller ??= setInterval(() => this.settleIn(0), POLL_MS);
      return undefined;
    }
  }

  private notice(dir: string, name: string | null): void {
    if (name !== null && this.folders.get(dir)?.names?.has(name) === false) return;
    const path = name === null ? dir : `${dir === "/" ? "" : dir}/${name}`;
    this.changed.add(path);
    const replaced = this.folders.get(path);
    if (replaced?.watched) replaced.watched = { ...replaced.watched, identity: "" };
    this.settleIn(QUIET_MS);
  }

  private settleIn(milliseconds: number, mayWait = true): void {
    clearTimeout(this.timer);
    if (this.isClosed) return;
    this.timer = setTimeout(() => {
      if (mayWait && [...this.changed].some((path) => !statOf(path)?.size)) return this.settleIn(HALF_SAVED_MS, false);
      const paths = [...this.changed];
      this.changed.clear();
      if (paths.some((path) => this.folders.has(path))) this.attach();
      this.onChange(paths);
    }, milliseconds);
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    clearInterval(this.poller);
    for (const { watched } of this.folders.values()) watched?.watcher?.close();
  }
}
