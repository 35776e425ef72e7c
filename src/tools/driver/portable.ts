// Chooses the roots that paths are relative to, and lets the machine's sources take such paths.
import { dirname, join } from "node:path";
import type { Source } from "../../engine/api.ts";
import {
  actualPath,
  isWithin,
  LIBRARY_ROOT,
  PARENT_ROOT,
  portablePath,
  PROJECT_ROOT,
  type Roots,
} from "../../ir/roots.ts";
import { dirEntries, fileText, moduleNames, pathKind, realPath } from "../../queries/catalog.ts";
import type { Options } from "../../queries/modules/config/options.ts";
import { namesIn, statOf } from "../host/disk.ts";

/** Listing a folder costs more than looking for one name in it, and a package's programs lie near its top. */
const PACKAGE_DEPTH = 3;

const foldersUpFrom = (dir: string): string[] => (dirname(dir) === dir ? [] : [dir, ...foldersUpFrom(dirname(dir))]);

/** The checkout, or else the package, or else the folder. The choice affects only what can be reused. */
function projectFolderOf(mainFile: string): string | undefined {
  const folders = foldersUpFrom(dirname(mainFile));
  const isPackage = (dir: string): boolean => namesIn(dir).some((name) => /.\.nimble$/.test(name));
  return (
    folders.find((dir) => statOf(join(dir, ".git"))) ?? folders.slice(0, PACKAGE_DEPTH).find(isPackage) ?? folders[0]
  );
}

export function rootsFor({ mainFile, libDir, app, language }: Options): Roots {
  // Names in C come from paths. Code that is linked with other Nim projects' must not have the names of theirs.
  const isLinkedWithOthers = app === "staticlib" || language.nomain === "on";
  const project = mainFile === "" || isLinkedWithOthers ? undefined : projectFolderOf(mainFile);
  const roots = [
    [LIBRARY_ROOT, libDir],
    [PROJECT_ROOT, project ?? "/"],
    [PARENT_ROOT, dirname(project ?? "/")],
  ] as const;
  return roots.filter(([, folder]) => folder !== "/");
}

const KEYED_BY_PATH = new Set([fileText, pathKind, dirEntries, moduleNames, realPath].map(({ name }) => name));

export function takingPortablePaths(source: Source, roots: Roots): Source {
  const { of, read, stamp, isOutOfReach } = source;
  if (roots.length === 0 || !KEYED_BY_PATH.has(of.name)) return source;
  const at =
    <V>(look: (path: string) => V) =>
    (path: string): V =>
      look(actualPath(roots, path));
  const taking = { ...source, isOutOfReach: isOutOfReach && at(isOutOfReach) };
  if (of.name !== realPath.name) return { ...taking, read: at(read), stamp: stamp && at(stamp) };
  const library = actualPath(roots, LIBRARY_ROOT);
  const canonical = at((path) => portablePath(roots, isWithin(path, library) ? path : (read(path) as string)));
  return { ...taking, read: canonical, stamp: canonical };
}
