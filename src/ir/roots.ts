// Paths that do not say where the library or the project lies. Keys and results hold only these, so a store serves any
// checkout and any installation. Such a path starts with the name of a root; a file under none keeps its actual path.
import { join, normalize } from "node:path";

export const LIBRARY_ROOT = "/{nimq-library}";
export const PROJECT_ROOT = "/{nimq-project}";
/** The folder above the project's, which holds its neighbours. */
export const PARENT_ROOT = "/{nimq-parent}";

const ANY_ROOT = /\/\{nimq-(?:library|project|parent)\}/g;

/** The name and the folder of each root. A path belongs to the first that holds it. */
export type Roots = readonly (readonly [name: string, folder: string])[];

/** The name of the path's root, or "". */
export const rootOf = (path: string): string =>
  path.startsWith("/{nimq-") ? path.slice(0, path.indexOf("}") + 1) : "";

export const isWithin = (path: string, dir: string): boolean =>
  path.startsWith(dir) && (path.length === dir.length || path[dir.length] === "/");

export function actualPath(roots: Roots, path: string): string {
  const name = rootOf(path);
  const folder = name && roots.find((root) => root[0] === name)?.[1];
  if (!folder) return path;
  return path.includes("/..") ? join(folder, path.slice(name.length)) : folder + path.slice(name.length);
}

/** A hidden folder beside a project, such as `~/.nimble`, does not move with it. */
export function portablePath(roots: Roots, path: string): string {
  const root = roots.find(([, folder]) => isWithin(path, folder));
  if (!root) return path;
  const rest = path.slice(root[1].length);
  return root[0] === PARENT_ROOT && rest.startsWith("/.") ? path : root[0] + rest;
}

/** As `join`, but a `..` that leads out of a root stays, since what lies there is not known. */
export function joinPortably(dir: string, relative: string): string {
  const root = rootOf(dir);
  return root ? `${root}/${normalize(`.${dir.slice(root.length)}/${relative}`)}` : join(dir, relative);
}

/** For a text that may name paths. `spell` gives a folder in the text's encoding. */
export const withActualPaths = (roots: Roots, text: string, spell = (folder: string): string => folder): string =>
  text.includes("/{nimq-") ? text.replace(ANY_ROOT, (name) => spell(actualPath(roots, name))) : text;

/** For plain data, such as an answer to an editor. */
export function withActualPathsThroughout<V>(roots: Roots, data: V): V {
  if (typeof data === "string") return withActualPaths(roots, data) as V;
  if (typeof data !== "object" || data === null) return data;
  if (Array.isArray(data)) return data.map((item: unknown) => withActualPathsThroughout(roots, item)) as V;
  const copy = { ...data };
  for (const name in copy) copy[name] = withActualPathsThroughout(roots, copy[name]);
  return copy;
}
