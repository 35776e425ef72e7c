// Which modules are documented, what their pages are called, and how one page refers to another.
import { basename, dirname, extname, posix, relative } from "node:path";
import type { Reader } from "../../engine/api.ts";
import { isWithin } from "../../ir/roots.ts";
import { ALL, dirEntries, finishedModules, project, searchPaths, settings } from "../catalog.ts";
import type { DocRequest } from "./model.ts";

export interface Package {
  readonly dir: string;
  readonly name?: string;
}

export const INDEX_PAGE = "theindex.html";
export const SEARCH_DATA = "theindex.js";

export const withoutExtension = (path: string): string => path.slice(0, path.length - extname(path).length);

/** The nearest folder above with a `.nimble` file. */
function packageAround(cx: Reader, dir: string): Package | undefined {
  const { libDir } = cx.latest(settings, ALL)!;
  if (isWithin(dir, libDir)) return { dir: libDir, name: "stdlib" };
  const manifest = cx.read(dirEntries, dir).find(({ name, kind }) => kind === "file" && /.\.nimble$/.test(name));
  if (manifest) return { dir, name: withoutExtension(manifest.name) };
  return dirname(dir) === dir ? undefined : packageAround(cx, dirname(dir));
}

export class Layout {
  readonly mainFile: string;
  readonly package: Package;

  constructor(
    private readonly cx: Reader,
    private readonly request: DocRequest,
  ) {
    this.mainFile = cx.latest(project, ALL)!.mainFile;
    this.package = packageAround(cx, dirname(this.mainFile)) ?? { dir: dirname(this.mainFile) };
  }

  private get givenRoot(): string | undefined {
    return this.request.root?.startsWith("@") ? undefined : this.request.root;
  }

  /** Each after those that it imports. */
  modules(): string[] {
    const { cx, mainFile, givenRoot } = this;
    if (!this.request.wholeProject) return [mainFile];
    const isOwn = (module: string): boolean =>
      isWithin(module, this.package.dir) &&
      (packageAround(cx, dirname(module))?.dir ?? this.package.dir) === this.package.dir;
    return cx
      .facts(finishedModules, ALL)
      .filter((module) => isOwn(module) || (givenRoot && isWithin(module, givenRoot)));
  }

  /** The module's path below its root, without an extension. */
  titleOf(module: string): string {
    const { root, wholeProject } = this.request;
    const paths = this.cx.latest(searchPaths, ALL)!.toSorted((a, b) => b.length - a.length);
    const [own, home] = [dirname(this.mainFile), this.package.dir];
    const roots = this.givenRoot ? [this.givenRoot] : root === "@pkg" ? [home] : root === "@path" ? paths : [];
    const found = [...roots, own, ...(wholeProject ? [home] : [])].find((dir) => isWithin(module, dir));
    return withoutExtension(found ? relative(found, module) : basename(module));
  }

  /** Its name in a list of imports. */
  importName(module: string): string {
    const isStandard = isWithin(module, this.cx.latest(settings, ALL)!.libDir);
    return isStandard && this.package.name !== "stdlib" ? `std/${basename(module, ".nim")}` : this.titleOf(module);
  }
}

/** A character that an address may hold as it is stays so, since Nim's anchors are full of them. */
const encoded = (text: string): string => text.replace(/[%#?"<>\\^`{|}\s]/gu, encodeURIComponent);

/** Both pages are paths below the output folder. */
export function addressOf(from: string, page: string, anchor = ""): string {
  const path = from === page && anchor ? "" : encoded(posix.relative(posix.dirname(`/${from}`), `/${page}`));
  return (/^[^/]*:/.test(path) ? `./${path}` : path) + (anchor && `#${encoded(anchor)}`);
}
