// Chooses, among the packages installed in a nimble folder, the newest version of each.
import { join, resolve } from "node:path";
import { fromBytes } from "../../../ir/names.ts";
import { dirEntries, fileText } from "../../catalog.ts";
import type { World } from "./layers.ts";

/** `name-1.2.3` or `name-#head`, with or without a checksum. */
const PACKAGE_FOLDER = /^(.+?)-(#.*?|\d[^-]*)(?:-[\da-f]{40})?$/;

/** `#head` beats every release, and a release beats any other named revision. */
function rank(version: string): number[] {
  if (version.startsWith("#")) return [version.toLowerCase() === "#head" ? 1 : -1];
  return [0, ...version.split(".").map((part) => parseInt(part, 10) || 0)];
}

function isNewer(version: string, than: string): boolean {
  const [a, b] = [rank(version), rank(than)];
  for (let i = 0; i < Math.max(a.length, b.length); i++) {
    if ((a[i] ?? 0) !== (b[i] ?? 0)) return (a[i] ?? 0) > (b[i] ?? 0);
  }
  return false;
}

/** A package under development is a folder with a link file, whose second line names the sources. */
function sourcesOf(world: World, folder: string): string {
  const link = world.read(dirEntries, folder).find(({ name }) => name.endsWith(".nimble-link"));
  const target = link && world.read(fileText, join(folder, link.name))?.split(/\r?\n/)[1];
  return target ? resolve(folder, fromBytes(target)) : folder;
}

export function packagePaths(world: World, root: string): string[] {
  const entries = world.read(dirEntries, root);
  const newest = new Map<string, { version: string; folder: string }>();
  for (const { name: folder, kind } of entries) {
    const [, name, version] = PACKAGE_FOLDER.exec(folder) ?? [];
    if (kind !== "dir" || name === undefined) continue;
    const rival = newest.get(name);
    if (!rival || isNewer(version, rival.version)) newest.set(name, { version, folder });
  }
  const packages = [...newest.values()].map(({ folder }) => sourcesOf(world, join(root, folder)));
  return entries.length === 0 ? [] : [root, ...packages];
}
