// What one compilation depends on: the files that it read, and the places where a new file would change what it finds.
import { dirname, isAbsolute } from "node:path";
import type { Compiler } from "./compiler.ts";
import type { Workspace } from "./driver.ts";
import { hashOf } from "./hashes.ts";
import { isSystemFile } from "./inputs.ts";
import { flagsAsText, type Mentions, mentionsIn } from "./mentions.ts";

/** These stand for the two folders, so that one list serves every project that has the same C text. */
const PROJECT = "\0project";
const NIMCACHE = "\0nimcache";

export interface Dependencies {
  readonly files: readonly string[];
  /** Each of the names counts in each of the folders. */
  readonly folders: readonly string[];
  readonly names: readonly string[];
  readonly usesDate: boolean;
}

/** A text that takes part in a compilation, and the folder that it lies in. */
interface Part {
  readonly dir: string;
  readonly mentions: Mentions;
}

export class Headers {
  /** By the list of folders, and then by name: what is found there. Most units ask the same. */
  private readonly found = new Map<string, Map<string, string>>();

  constructor(private readonly workspace: Workspace) {}

  /** `generated` is what a unit's text mentions. `read` are the files that the compiler reported. */
  dependencies(compiler: Compiler, generated: Mentions | undefined, read: readonly string[]): Dependencies {
    const { inputs } = this.workspace;
    const folders = [PROJECT, ...compiler.headerFolders];
    const own: Part[] = [{ dir: ".", mentions: mentionsIn(flagsAsText(compiler.plan.words)) }];
    if (generated) own.push({ dir: NIMCACHE, mentions: generated });
    const parts = [...own, ...read.map((path) => ({ dir: dirname(path), mentions: inputs.mentionsOf(path) }))];
    const roots = folders.map((folder) => `${inputs.absolute(this.resolved(folder))}/`);
    const foundAs = read.flatMap((path) => namesUnder(roots, inputs.absolute(path)));
    const all = new Set([...foundAs, ...parts.flatMap(({ mentions }) => mentions.searched ?? [])]);
    const assembled = parts.flatMap(({ mentions }) => mentions.assembled ?? []);
    const besides = parts.flatMap(({ dir, mentions }) =>
      [...(mentions.computesNames ? all : (mentions.beside ?? []))].map((name) => within(dir, name)),
    );
    // gcc takes a precompiled header in place of the one beside it, and then lists neither.
    const precompiled = parts
      .filter(({ dir }) => !isSystemFile(`${dir}/`))
      .flatMap(({ dir, mentions }) => (mentions.beside ?? []).map((name) => ({ dir, name: `${name}.gch` })));
    const names = [...all, ...assembled, ...precompiled.map(({ name }) => name)];
    const files = [...read, ...besides, ...assembled, ...precompiled.map(({ dir, name }) => within(dir, name))];
    return {
      files: [...new Set([...files, ...names.filter((name) => isAbsolute(name))])],
      folders,
      names: [...new Set(names.filter((name) => !isAbsolute(name)))],
      usesDate: parts.some(({ mentions }) => mentions.usesDate),
    };
  }

  /** Adds the dependencies to the build's inputs. */
  fingerprint({ files, folders, names, usesDate }: Dependencies): string {
    const { inputs, shell } = this.workspace;
    const key = folders.join("\0");
    const found = this.found.get(key) ?? new Map<string, string>();
    this.found.set(key, found);
    const dirs = folders.map((folder) => inputs.absolute(this.resolved(folder)));
    const searched = names.map((name) => {
      if (!found.has(name)) found.set(name, inputs.describe(dirs.map((dir) => `${dir}/${name}`)));
      return found.get(name);
    });
    const date = usesDate ? shell.env.SOURCE_DATE_EPOCH : "";
    return hashOf([inputs.describe(files.map((file) => this.resolved(file))), date, ...searched].join("\n"));
  }

  /**
   * A compilation that fails leaves no depfile. This adds to the inputs all that it may have read, under any
   * condition, so that the edit which mends it is seen.
   */
  addReachable(compiler: Compiler, generated: Mentions | undefined, start: readonly string[]): void {
    const { inputs } = this.workspace;
    const reached = new Set(start);
    for (let count = -1; count < reached.size;) {
      count = reached.size;
      const { files, folders, names } = this.dependencies(compiler, generated, [...reached]);
      const places = [...files, ...folders.flatMap((folder) => names.map((name) => `${folder}/${name}`))];
      for (const path of places.map((place) => inputs.absolute(this.resolved(place))))
        if (inputs.isFile(path) && !path.endsWith(".gch")) reached.add(path);
    }
  }

  private resolved(path: string): string {
    if (!path.startsWith("\0")) return path;
    const { options, folders } = this.workspace;
    return path.replace(PROJECT, () => dirname(options.mainFile)).replace(NIMCACHE, () => folders.nimcache);
  }
}

const within = (dir: string, name: string): string => (isAbsolute(name) ? name : `${dir}/${name}`);

/** The names by which a file may have been found. The system's folders nest, and there the innermost is meant. */
function namesUnder(roots: readonly string[], path: string): string[] {
  const names = roots.flatMap((root) => (path.startsWith(root) ? [path.slice(root.length)] : []));
  return isSystemFile(path) ? names.sort((a, b) => a.length - b.length).slice(0, 1) : names;
}
