// The files that a C compilation depends on, present or absent, and whether they have changed.
import { statSync } from "node:fs";
import { isAbsolute, join, resolve } from "node:path";
import { digest, fromBytes } from "../../ir/names.ts";
import { isSystemFile, readIfPresent, stampOf } from "./files.ts";

/** Stands for the project's folder, so that one list serves every project that has the same C text. */
const PROJECT = "\0project/";

/** The clock of a file system may lag this far behind the process's. */
const CLOCK_TICK_MS = 10;

/** The prerequisites in a make rule, as `-MD` writes it. */
export function parseDepfile(text: string): string[] {
  const prerequisites = text.slice(text.search(/:\s/) + 1).replace(/\\\r?\n/g, " ");
  const words = prerequisites.match(/(?:\\[ #]|\S)+/g) ?? [];
  return words.map((word) => word.replace(/\\([ #])/g, "$1").replaceAll("$$", "$"));
}

function includeFolders(flags: readonly string[]): string[] {
  return flags.flatMap((flag, index) => {
    const [, dir] = /^-(?:I|isystem|iquote)(.*)/.exec(flag) ?? [];
    return dir === undefined ? [] : [dir || (flags[index + 1] ?? ".")];
  });
}

export class Headers {
  private readonly fingerprints = new Map<string, string>();

  constructor(
    private readonly projectDir: string,
    private readonly cwd: string,
    private readonly onRead?: (path: string) => void,
  ) {}

  /** The files that were read, and the places where a new header would be found instead of one of them. */
  dependencies(source: string, read: readonly string[], flags: readonly string[]): string[] {
    const texts = read.filter((path) => !isSystemFile(path)).map((path) => this.contents(path) ?? "");
    const includes = [source, ...texts].flatMap((text) => [...text.matchAll(/^\s*#\s*include\s*["<](.+?)[">]/gm)]);
    const names = includes.map((match) => fromBytes(match[1])).filter((name) => !isAbsolute(name));
    const folders = [...includeFolders(flags), this.projectDir];
    const rivals = folders.flatMap((dir) => names.map((name) => join(dir, name)));
    const inProject = `${this.projectDir}/`;
    const portable = (path: string): string =>
      path.startsWith(inProject) ? PROJECT + path.slice(inProject.length) : path;
    // A path under the project's folder may have been reached through another flag, so it counts both ways.
    return [...new Set([...read.flatMap((path) => [path, portable(path)]), ...rivals.map(portable)])].sort();
  }

  fingerprint(paths: readonly string[]): string {
    return digest(paths.map((path) => this.fingerprintOf(path)).join());
  }

  /** For a compilation that began at the time `started`: "", which matches nothing, if a file has changed since. */
  fingerprintAsRead(paths: readonly string[], started: number): string {
    const hasChanged = (listed: string): boolean => {
      const path = this.pathOf(listed);
      if (isSystemFile(path)) return false;
      const known = this.fingerprints.get(listed);
      if (known !== undefined) return known !== this.currentFingerprint(path);
      return stampOf(path) !== "" && statSync(path).ctimeMs > started - CLOCK_TICK_MS;
    };
    return paths.some(hasChanged) ? "" : this.fingerprint(paths);
  }

  private pathOf(listed: string): string {
    if (listed.startsWith(PROJECT)) return join(this.projectDir, listed.slice(PROJECT.length));
    return isAbsolute(listed) ? listed : join(this.cwd, listed);
  }

  private currentFingerprint(path: string): string {
    const stamp = stampOf(path);
    return stamp && digest(`${path}\0${isSystemFile(path) ? stamp : this.contents(path)}`);
  }

  private contents(path: string): string | undefined {
    return readIfPresent(resolve(this.cwd, path), "latin1");
  }

  private fingerprintOf(listed: string): string {
    let known = this.fingerprints.get(listed);
    if (known === undefined) {
      const path = this.pathOf(listed);
      this.onRead?.(resolve(path));
      this.fingerprints.set(listed, (known = this.currentFingerprint(path)));
    }
    return known;
  }
}
