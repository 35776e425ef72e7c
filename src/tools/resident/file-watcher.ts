// Tells when any of a set of paths has changed. Events of the file system make that quick. A look at every path each
// second makes it certain: network and shared folders send no events, and none come for an edit through another hard
// link, or for a folder further up that was swapped.
import { dirname } from "node:path";
import Watchpack from "watchpack";
import { statOf } from "../host/disk.ts";
import { ABSENT, isListing, mayHideChange, stampOf, withoutSlash } from "./path-stamps.ts";

/** A save is several events. One that has left its file empty or missing is probably not over. */
const QUIET_MS = 4;
const HALF_SAVED_MS = 80;
const POLL_MS = 1000;
/** A poll makes way for events and requests after this long. */
const SLICE_MS = 2;

const folderOf = (path: string): string => (isListing(path) ? withoutSlash(path) : dirname(path));

function identityOf(folder: string): string {
  const stats = statOf(folder);
  return stats ? `${stats.dev} ${stats.ino} ${stats.birthtimeMs}` : "";
}

export class FileWatcher {
  /** Each path as of its last report. */
  private readonly stamps = new Map<string, string>();
  /** The folders whose events we get, as they were when we asked for those. */
  private readonly folders = new Map<string, string>();
  private readonly suspects = new Set<string>();
  /** Those that may change again and keep their stamps. */
  private readonly unsettled = new Set<string>();
  private needsSecondLook = false;
  private events = this.listen();
  private timer: NodeJS.Timeout | undefined;
  private poller = setTimeout(() => this.poll(), POLL_MS);
  private isClosed = false;

  /** Without paths, `onChange` asks only for a second look: something may have changed unseen. */
  constructor(private readonly onChange: (paths: readonly string[]) => void) {}

  /** A path that ends in a slash stands for a folder's listing. They may have changed since they were read. */
  add(paths: readonly string[]): void {
    const added = paths.filter((path) => !this.stamps.has(path));
    if (added.length === 0 || this.isClosed) return;
    for (const path of added) this.restamp(path);
    this.subscribe(added);
    this.needsSecondLook = true;
    this.reportIn(QUIET_MS);
  }

  private listen(): InstanceType<typeof Watchpack> {
    // A folder that gives an error is left to the poll.
    return new Watchpack({ followSymlinks: true, depth: 0 })
      .on("change", (path, _time, _cause, kind) => this.notice(path, kind !== "change"))
      .on("remove", (path) => this.notice(path, true))
      .on("error", () => {});
  }

  private notice(path: string, cameOrWent: boolean): void {
    const affected = [path, ...(cameOrWent ? [`${path}/`, `${dirname(path)}/`] : [])];
    for (const each of affected.filter((each) => this.stamps.has(each))) {
      this.suspects.add(each);
      // A stamp shows neither a file that came and went, nor a second write within one tick of the clock.
      this.needsSecondLook ||= cameOrWent || !statOf(each)?.isDirectory();
      this.reportIn(QUIET_MS);
    }
  }

  /** Links are followed as they are now, so a path that has changed is subscribed to again. */
  private subscribe(paths: readonly string[]): void {
    for (const folder of new Set(paths.map(folderOf)))
      if (!this.folders.get(folder)) this.folders.set(folder, identityOf(folder));
    const entries = paths.filter((path) => !isListing(path));
    this.events.add({
      files: entries.filter((path) => this.stamps.get(path) !== ABSENT),
      missing: entries.filter((path) => this.stamps.get(path) === ABSENT),
      directories: paths.filter(isListing).map(withoutSlash),
    });
  }

  /** Events follow a folder when it moves, and do not come from the one that takes its place. */
  private isReplaced(folder: string): boolean {
    const before = this.folders.get(folder);
    return Boolean(before) && before !== identityOf(folder);
  }

  private subscribeAnew(): void {
    this.events.close();
    this.folders.clear();
    this.events = this.listen();
    this.subscribe([...this.stamps.keys()]);
  }

  /** Gives whether the stamp has changed. */
  private restamp(path: string): boolean {
    const before = this.stamps.get(path);
    if (mayHideChange(path)) this.unsettled.add(path);
    return this.stamps.set(path, stampOf(path)).get(path) !== before;
  }

  private poll(rest: Iterator<[string, string], undefined> = this.stamps.entries()): void {
    for (const end = performance.now() + SLICE_MS; performance.now() < end;) {
      const { value } = rest.next();
      if (!value) return this.endPoll();
      if (stampOf(value[0]) !== value[1]) this.suspects.add(value[0]);
    }
    this.poller = setTimeout(() => this.poll(rest));
  }

  private endPoll(): void {
    this.needsSecondLook ||= this.unsettled.size > 0;
    for (const path of this.unsettled) if (!mayHideChange(path)) this.unsettled.delete(path);
    if (!this.timer && (this.suspects.size > 0 || this.needsSecondLook)) this.reportIn(QUIET_MS);
    this.poller = setTimeout(() => this.poll(), POLL_MS);
  }

  private reportIn(milliseconds: number, mayWait = true): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      const isHalfSaved = (path: string): boolean => !statOf(path)?.size && stampOf(path) !== this.stamps.get(path);
      if (mayWait && [...this.suspects].some(isHalfSaved)) this.reportIn(HALF_SAVED_MS, false);
      else this.report();
    }, milliseconds);
  }

  private report(): void {
    const changed = [...this.suspects].filter((path) => this.restamp(path));
    const lostFolder = changed.some((path) => this.isReplaced(folderOf(path)));
    if (lostFolder) changed.push(...[...this.stamps.keys()].filter((path) => this.restamp(path)));
    const hasNews = changed.length > 0 || this.needsSecondLook;
    this.suspects.clear();
    [this.timer, this.needsSecondLook] = [undefined, false];
    if (hasNews) this.onChange(changed.map(withoutSlash));
    if (changed.length === 0 || this.isClosed) return;
    if (lostFolder) this.subscribeAnew();
    else this.subscribe(changed);
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    clearTimeout(this.poller);
    this.events.close();
  }
}
