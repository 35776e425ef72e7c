// What a run of a program depended on besides its own code, and the state of those things. Paths are bytes.
import { type BigIntStats, constants, type Dirent, lstatSync, readdirSync, readFileSync, statSync } from "node:fs";
import { digest } from "../../../ir/names.ts";
import type { Environment } from "../../host/installation.ts";

/** `replace` drops a file's contents unread. `content` is for files of the kernel, whose times mean nothing. */
export type Use = "read" | "list" | "replace" | "content";

export interface Inputs {
  readonly paths: readonly (readonly [Use, string])[];
  readonly variables: readonly string[] | "all";
}

/** Inputs, and a hash of the state in which a run found them. It holds no variable's value, which may be a secret. */
export interface Reads extends Inputs {
  readonly state: string;
}

/** A path at one moment. A status is a negative error number, or `mode device inode size mtime ctime`. */
export interface Sighting {
  readonly own: string;
  /** After following a symbolic link. */
  readonly target: string;
  /** Of a listed folder: each name, after `d`, `l` or `f` for its kind. */
  readonly entries: readonly string[];
}

/** The loader and the C library read these without calling `getenv`. */
const READ_BY_LIBC =
  /^(LD_|LC_|LANG|TZ|GLIBC_|MALLOC_|GCONV_|(LOCPATH|NLSPATH|OUTPUT_CHARSET|DATEMSK|TMPDIR|HOME|POSIXLY_CORRECT)$)/;

export const bytesOf = (path: string): Buffer => Buffer.from(path, "latin1");

/** One of `S_IFREG` and its kin, or 0 after an error. */
export const kindIn = (status: string): number => Math.max(0, parseInt(status)) & constants.S_IFMT;

function statusOf(ask: typeof statSync, path: string): string {
  try {
    const stats: BigIntStats = ask(bytesOf(path), { bigint: true });
    return [stats.mode, stats.dev, stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join(" ");
  } catch (error) {
    return String((error as NodeJS.ErrnoException).errno);
  }
}

function entriesOf(path: string): string[] {
  const marked = (entry: Dirent): string =>
    (entry.isDirectory() ? "d" : entry.isSymbolicLink() ? "l" : "f") + entry.name;
  try {
    return readdirSync(bytesOf(path), { withFileTypes: true, encoding: "latin1" }).map(marked);
  } catch {
    return [];
  }
}

export function contentOf(path: string): string {
  try {
    return readFileSync(bytesOf(path), "latin1");
  } catch {
    return "";
  }
}

/** The part of a sighting that matters to a use. */
export function stateOf(use: Use, path: string, { own, target, entries }: Sighting): string {
  if (use === "content") return `${kindIn(target)} ${contentOf(path)}`;
  // A folder's times change with every file in it, also with those that nobody asked for.
  const fields = use === "replace" ? 1 : kindIn(target) === constants.S_IFDIR ? 3 : undefined;
  const link = kindIn(own) === constants.S_IFLNK ? own : "";
  return [link, ...target.split(" ", fields), ...entries.toSorted()].join("/");
}

/** `states` has one entry for each path. */
export function hashOf({ variables }: Inputs, states: readonly string[], env: Environment): string {
  const matters = (name: string): boolean => variables === "all" || variables.includes(name) || READ_BY_LIBC.test(name);
  const values = Object.entries(env).filter(([name, value]) => value !== undefined && matters(name));
  return digest(JSON.stringify([states, values.sort(), process.cwd(), process.getuid?.(), process.getgroups?.()]));
}

export function stateNow(use: Use, path: string): string {
  const entries = use === "list" ? entriesOf(path) : [];
  return stateOf(use, path, { own: statusOf(lstatSync, path), target: statusOf(statSync, path), entries });
}

/** Whether a run would now find all that it read as it was. */
export function stillHold(reads: Reads, env: Environment): boolean {
  const states = reads.paths.map(([use, path]) => stateNow(use, path));
  return hashOf(reads, states, env) === reads.state;
}
