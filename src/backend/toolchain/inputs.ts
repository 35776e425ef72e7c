// The one set of files that the C compiler and the linker read or looked for in a build, each known by its content.
import { existsSync, lstatSync, type Stats } from "node:fs";
import { isAbsolute, join } from "node:path";
import { CLOCK_TICK_MS, readIfPresent, stampFrom, statusOf } from "./files.ts";
import { hashOf, hashOfFile } from "./hashes.ts";
import { type Mentions, mentionsIn } from "./mentions.ts";
import { isExecutable, placesOfProgram } from "./programs.ts";
import { readRecord, writeRecord } from "./records.ts";
import type { BuildSettings } from "./sources.ts";

/** File systems keep time coarsely, so a file this young may change again and keep its stamp. */
const YOUNG_MS = 2500;
/** The hash of a larger file, such as the compiler, is kept for all projects. */
const LARGE_BYTES = 1 << 18;
const FOLDER = "folder";

/** A file's stamp, which is empty if it cannot be trusted; the hash that goes with it; and what its text mentions. */
type Known = [stamp: string, state: string, mentions?: Mentions];

/** The set as it is stored between builds. */
export interface Snapshot {
  readonly present: Readonly<Record<string, Known | undefined>>;
  /** Names by folder, so that one look settles all those of a folder that is missing. */
  readonly absent: Readonly<Record<string, readonly string[]>>;
}

interface Look {
  readonly known: Known;
  readonly at: number;
}

const NOTHING: Known = ["", ""];
const EMPTY: Snapshot = { present: {}, absent: {} };

function splitPath(path: string): [folder: string, name: string] {
  const at = path.lastIndexOf("/");
  return [path.slice(0, at), path.slice(at + 1)];
}

/** The folders of installed libraries. Their files are compared like any other, but follow the usual layout. */
export const isSystemFile = (path: string): boolean => /^(\/usr(\/local)?)?\/(include|lib\w*)\//.test(path);

const stampAsInput = (stats: Stats | undefined): string => (stats && !stats.isFile() ? FOLDER : stampFrom(stats));

const pathsIn = ({ present, absent }: Snapshot): string[] => [
  ...Object.keys(present),
  ...Object.entries(absent).flatMap(([folder, names]) => names.map((name) => `${folder}/${name}`)),
];

/** Whether nothing in the set has been touched. It reads no file, and so it may say no where nothing differs. */
export function isUntouched(snapshot: Snapshot, onRead?: (path: string) => void): boolean {
  if (onRead) for (const path of pathsIn(snapshot)) onRead(path);
  const { present, absent } = snapshot;
  for (const path in present)
    if (!present[path]![0] || stampAsInput(statusOf(path)) !== present[path]![0]) return false;
  for (const folder in absent) {
    if (existsSync(`${folder}/`) && absent[folder].some((name) => existsSync(`${folder}/${name}`))) return false;
  }
  return true;
}

function isLink(path: string): boolean {
  return statusOf(path) !== undefined && lstatSync(path).isSymbolicLink();
}

export class Inputs {
  private readonly looks = new Map<string, Look>();
  private readonly used = new Set<string>();
  private readonly folders = new Map<string, boolean>();
  private readonly tidied = new Map<string, string>();
  /** When the earlier set was found untouched, if it was. */
  private untouchedAt: number | undefined;
  private kept = EMPTY;

  /** `earlier` spares reading the files whose stamps it has. */
  constructor(
    private readonly build: BuildSettings,
    private readonly earlier: Snapshot = EMPTY,
  ) {}

  /** Drops `.` and `..`, except after a symbolic link, where `..` leads elsewhere. */
  absolute(path: string): string {
    const whole = isAbsolute(path) ? path : `${this.build.shell.cwd}/${path}`;
    if (!/\/\.{0,2}(\/|$)/.test(whole)) return whole;
    let tidy = this.tidied.get(whole);
    if (tidy === undefined) {
      const step = (dir: string, part: string): string => {
        if (part === "" || part === ".") return dir;
        const goesUp = part === ".." && !dir.endsWith("/..") && !isLink(dir);
        return goesUp ? dir.slice(0, dir.lastIndexOf("/")) : `${dir}/${part}`;
      };
      this.tidied.set(whole, (tidy = whole.split("/").reduce(step, "") || "/"));
    }
    return tidy;
  }

  /** Adds a path to the set. Gives a hash of its file, or "" if nothing is there. */
  stateOf(path: string): string {
    const whole = this.absolute(path);
    this.used.add(whole);
    return this.look(whole).known[1];
  }

  isFile(path: string): boolean {
    return !["", FOLDER].includes(this.stateOf(path));
  }

  /** Names those of the paths that are there, with their states. */
  describe(paths: readonly string[]): string {
    return paths.map((path) => (this.stateOf(path) ? `${this.absolute(path)}\0${this.stateOf(path)}\0` : "")).join("");
  }

  fingerprint(paths: readonly string[]): string {
    return hashOf(this.describe(paths));
  }

  mentionsOf(path: string): Mentions {
    if (!this.isFile(path)) return {};
    const whole = this.absolute(path);
    return (this.look(whole).known[2] ??= mentionsIn(readIfPresent(whole, "latin1") ?? "", isSystemFile(whole)));
  }

  /** The places where a program is sought, up to the one that has it. `first` are folders to try before `PATH`. */
  searchProgram(name: string, first: readonly string[] = []): { places: string[]; found?: string } {
    const places = name.includes("/") ? [] : first.map((dir) => join(dir, name));
    places.push(...placesOfProgram(name, this.build.shell));
    const at = places.findIndex((path) => this.isFile(path) && isExecutable(this.absolute(path)));
    return at < 0 ? { places } : { places: places.slice(0, at + 1), found: this.absolute(places[at]) };
  }

  /** Whether the set knows these files as they were read by a tool that began at the time `started`, and has ended. */
  knowsAsRead(paths: readonly string[], started: number): boolean {
    return paths.every((path) => {
      const whole = this.absolute(path);
      const [{ known, at }, stats] = [this.look(whole), statusOf(whole)];
      if (!stats || this.identify(whole, stats, known)[1] !== known[1]) return false;
      return at < started || stats.ctimeMs < started - CLOCK_TICK_MS;
    });
  }

  /** Whether the earlier set still holds, by content. If so, this build sees its files as they were then. */
  matchesEarlier(): boolean {
    const { present } = this.earlier;
    const at = Date.now();
    if (isUntouched(this.earlier, this.build.onRead)) this.untouchedAt = at;
    const isSame = (path: string): boolean => this.look(path).known[1] === (present[path]?.[1] ?? "");
    return this.untouchedAt !== undefined || pathsIn(this.earlier).every(isSame);
  }

  /** For a build that reuses the earlier one's objects without asking what each has read. */
  keepEarlier(): void {
    this.kept = this.earlier;
  }

  snapshot(): Snapshot {
    const present = { ...this.kept.present };
    for (const path in present) present[path] = this.look(path).known;
    const added = new Map<string, string[]>();
    for (const path of this.used) {
      const { known } = this.look(path);
      const [folder, name] = splitPath(path);
      if (known[1]) present[path] = known;
      else if (added.has(folder)) added.get(folder)!.push(name);
      else added.set(folder, [name]);
    }
    const absent = { ...this.kept.absent };
    for (const [folder, names] of added) absent[folder] = [...new Set([...(absent[folder] ?? []), ...names])];
    return { present, absent };
  }

  private look(path: string): Look {
    let look = this.looks.get(path);
    if (!look) this.looks.set(path, (look = this.recall(path) ?? this.lookAfresh(path)));
    return look;
  }

  private recall(path: string): Look | undefined {
    if (this.untouchedAt === undefined) return undefined;
    const [folder, name] = splitPath(path);
    const known = this.earlier.present[path] ?? (this.earlier.absent[folder]?.includes(name) ? NOTHING : undefined);
    return known && { known, at: this.untouchedAt };
  }

  private lookAfresh(path: string): Look {
    this.build.onRead?.(path);
    const stats = this.hasFolder(splitPath(path)[0]) ? statusOf(path) : undefined;
    return { known: stats ? this.identify(path, stats, this.earlier.present[path]) : NOTHING, at: Date.now() };
  }

  private hasFolder(path: string): boolean {
    let exists = this.folders.get(path);
    if (exists === undefined) this.folders.set(path, (exists = existsSync(`${path}/`)));
    return exists;
  }

  private identify(path: string, stats: Stats, before: Known | undefined): Known {
    const stamp = stampAsInput(stats);
    if (stamp === FOLDER) return [FOLDER, FOLDER];
    if (before?.[0] === stamp) return before;
    const record = stats.size > LARGE_BYTES && join(this.build.folders.store, `${hashOf(path)}.hash`);
    const shared = record && readRecord<Known>(record);
    if (shared && shared[0] === stamp) return shared;
    const known: Known = [Date.now() - stats.ctimeMs < YOUNG_MS ? "" : stamp, contentOf(path, stats)];
    if (record && known[0]) writeRecord(record, known);
    return known;
  }
}

/** Whether a file may be run decides which program a search finds. */
function contentOf(path: string, { size, mode }: Stats): string {
  try {
    return hashOfFile(path, size) + (mode & 0o111 ? "x" : "");
  } catch {
    return "unreadable";
  }
}
