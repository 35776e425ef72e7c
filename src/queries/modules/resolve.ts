// Finds the file that an `import` or `include` names.
import { dirname, extname, isAbsolute, join, normalize } from "node:path";
import type { Reader } from "../../engine/api.ts";
import { fromBytes } from "../../ir/names.ts";
import type { Settings } from "../../ir/settings.ts";
import { ALL, envVar, pathKind, project, searchPaths, settings } from "../catalog.ts";
import { substitutePath } from "./config/paths.ts";
import { modulePatches } from "./config/rules.ts";

/** The folders of the library that `std/` reaches, most used first. */
const STD_FOLDERS = [
  "pure",
  "core",
  "pure/collections",
  "pure/concurrency",
  "pure/unidecode",
  "arch",
  "impure",
  "wrappers",
  "wrappers/linenoise",
  "windows",
  "posix",
  "js",
  "deprecated/pure",
];

const searched = (cx: Reader): readonly string[] => cx.latest(searchPaths, ALL)!;
/** The folders that `pkg/` reaches. */
const outsideLibrary = (cx: Reader, libDir: string): string[] => searched(cx).filter((dir) => !isWithin(dir, libDir));

/** `spec` is the module as written, such as `std/os`, `../a/b`, `pkg/x`, `page.nimf` or `$lib/system`. */
export function resolveModule(cx: Reader, fromFile: string, spec: string): string | undefined {
  const options = cx.latest(settings, ALL)!;
  const expanded = /^~|\$/.test(spec) ? expandVariables(cx, options, fromFile, spec) : spec;
  if (expanded === undefined) return undefined;
  const found = findModule(cx, options, dirname(fromFile), extname(expanded) ? expanded : `${expanded}.nim`);
  return found && patched(cx, options, found);
}

function expandVariables(cx: Reader, options: Settings, fromFile: string, spec: string): string | undefined {
  return substitutePath(spec, {
    lib: () => options.libDir,
    mainFile: () => cx.latest(project, ALL)!.mainFile,
    home: () => fromBytes(cx.read(envVar, "HOME") ?? ""),
    config: () => dirname(fromFile),
  });
}

function findModule(cx: Reader, options: Settings, fromDir: string, file: string): string | undefined {
  const firstIn = (dirs: readonly string[], name: string): string | undefined =>
    dirs.map((dir) => join(dir, name)).find((path) => cx.read(pathKind, path) === "file");
  const search = (dirs: readonly string[], name: string): string | undefined =>
    firstIn(dirs, name) ?? firstIn(dirs, name.toLowerCase());

  if (isAbsolute(file)) return cx.read(pathKind, normalize(file)) === "file" ? normalize(file) : undefined;
  if (file.startsWith("pkg/")) return search(outsideLibrary(cx, options.libDir), file.slice("pkg/".length));
  if (file.startsWith("std/")) {
    const folders = STD_FOLDERS.map((folder) => join(options.libDir, folder));
    return firstIn(folders, file.slice("std/".length)) ?? search(searched(cx), file);
  }
  return firstIn([fromDir], file) ?? (file.startsWith(".") ? undefined : search(searched(cx), file));
}

/** The folders that hold the modules whose spec starts with `prefix`, which is empty or ends in a slash. */
export function foldersFor(cx: Reader, fromDir: string, prefix: string): string[] {
  const { libDir } = cx.latest(settings, ALL)!;
  const below = (dirs: readonly string[], rest: string): string[] => dirs.map((dir) => join(dir, rest));
  if (prefix.startsWith("pkg/")) return below(outsideLibrary(cx, libDir), prefix.slice("pkg/".length));
  if (!prefix.startsWith("std/")) return below(prefix.startsWith(".") ? [fromDir] : [fromDir, ...searched(cx)], prefix);
  return below(
    ["std", ...STD_FOLDERS].map((folder) => join(libDir, folder)),
    prefix.slice("std/".length),
  );
}

export const isWithin = (path: string, dir: string): boolean => path === dir || path.startsWith(`${dir}/`);

/** NimScript's `patchFile` replaces a module, which it names by package and file name. */
function patched(cx: Reader, options: Settings, file: string): string {
  const patches = cx.latest(modulePatches, ALL) ?? [];
  const patch = patches.find(({ module, owner }) => {
    if (!file.endsWith(`/${module}.nim`)) return false;
    return owner === "stdlib" ? isWithin(file, options.libDir) : belongsTo(cx, file, owner);
  });
  return patch?.replacement ?? file;
}

function belongsTo(cx: Reader, file: string, owner: string): boolean {
  for (let dir = dirname(file); dir !== dirname(dir); dir = dirname(dir)) {
    if (cx.read(pathKind, join(dir, `${owner}.nimble`)) === "file") return true;
  }
  return false;
}
