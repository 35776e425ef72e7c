// The source files around a program, also those that it does not import, and which of them can name a module's symbols.
// Files are named by portable paths.
import { basename, dirname, extname, relative, sep } from "node:path";
import { globSync } from "tinyglobby";
import { toBytes } from "../../ir/names.ts";
import { isWithin } from "../../ir/roots.ts";
import { SourceFile } from "../../queries/ide/source-file.ts";
import { type Link, linksOf } from "../../queries/ide/syntax/links.ts";
import { textOf } from "../host/disk.ts";
import { mainFilesFor, packageFolderOf } from "../resident/main-file.ts";
import type { Project } from "./project.ts";

/** Besides hidden folders, these hold other people's code, or generated files. */
const FOREIGN_FOLDERS = ["nimbledeps", "nimcache", "node_modules"];

const moduleNameOf = (path: string): string => basename(path, extname(path));

/** What a client knows of the package beyond its files. */
export interface Surroundings {
  /** The workspace's folder. */
  readonly root?: string;
  /** The main modules that the user has named. */
  readonly mains?: readonly string[];
}

export class Package {
  /** The outermost of the workspace's folder, that of the `.nimble` file, and that of the main module. */
  readonly root: string;
  readonly files: readonly string[];
  /** The `bin` entries, and the other modules that are known to be programs. */
  readonly mains: readonly string[];
  private readonly texts = new Map<string, string>();
  private readonly links = new Map<string, readonly Link[]>();

  constructor(
    private readonly project: Project,
    { root, mains = [] }: Surroundings,
  ) {
    const main = project.session.options.mainFile;
    const folders = [dirname(main), packageFolderOf(main), root].filter((dir) => dir !== undefined);
    this.root = folders.reduce((inner, outer) => (isWithin(inner, outer) ? outer : inner));
    const ignore = FOREIGN_FOLDERS.map((name) => `**/${name}/**`);
    const found = globSync("**/*.{nim,nims,nimble}", {
      cwd: this.root,
      absolute: true,
      ignore,
      followSymbolicLinks: false,
    });
    const unsaved = [...project.overlays.keys()].filter((path) => path.endsWith(".nim"));
    this.files = [...new Set([...found, ...unsaved])]
      .filter((path) => this.has(path))
      .sort()
      .map(project.portable);
    this.mains = [...mains, ...mainFilesFor(`${dirname(main)}/_.nim`, this.root).slice(0, -1)].map(project.portable);
  }

  /** For a message. */
  nameOf(path: string): string {
    return relative(this.root, this.project.actual(path));
  }

  has(portable: string): boolean {
    const path = this.project.actual(portable);
    const isForeign = (folder: string): boolean => folder.startsWith(".") || FOREIGN_FOLDERS.includes(folder);
    const isInside = isWithin(path, this.root) && !relative(this.root, dirname(path)).split(sep).some(isForeign);
    return isInside && !isWithin(path, this.project.session.options.libDir);
  }

  /** As bytes. */
  textOf(portable: string): string {
    const path = this.project.actual(portable);
    if (!this.texts.has(path)) this.texts.set(path, this.project.overlays.get(path) ?? textOf(path, "latin1") ?? "");
    return this.texts.get(path)!;
  }

  linksIn(path: string): readonly Link[] {
    if (!this.links.has(path)) this.links.set(path, linksOf(new SourceFile(path, this.textOf(path))));
    return this.links.get(path)!;
  }

  /** Modules are told apart by name alone, since other options may give other search paths. That finds too many at worst. */
  linksBetween(from: string, to: string): Link[] {
    const name = moduleNameOf(to);
    return from !== to && this.textOf(from).includes(toBytes(name))
      ? this.linksIn(from).filter((link) => link.name === name)
      : [];
  }

  /** The files that a link may lead to. */
  targetsOf({ name }: Link): string[] {
    return this.files.filter((path) => moduleNameOf(path) === name);
  }

  includersOf(path: string): string[] {
    return this.files.filter((from) => this.linksBetween(from, path).some(({ kind }) => kind === "include"));
  }

  /** These files, and those that see their symbols: through any chain of imports, or only with the private ones too. */
  filesSeeing(paths: readonly string[], symbols: "exported" | "private"): Set<string> {
    const found = new Set(paths);
    const carries = ({ kind }: Link): boolean => symbols === "exported" || kind !== "import";
    for (const path of found) {
      for (const from of this.files) if (this.linksBetween(from, path).some(carries)) found.add(from);
      const includes = this.textOf(path).includes("include") ? this.linksIn(path) : [];
      for (const link of includes)
        if (link.kind === "include") for (const part of this.targetsOf(link)) found.add(part);
    }
    return found;
  }
}
