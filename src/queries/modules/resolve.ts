// Finds the file that an `import` or `include` names.
import { basename, dirname, extname, isAbsolute, join, normalize } from "node:path";
import type { Reader } from "../../engine/api.ts";
import { fromBytes } from "../../ir/names.ts";
import { isWithin, joinPortably } from "../../ir/roots.ts";
import type { ImplicitModule, Settings } from "../../ir/settings.ts";
import { ALL, envVar, moduleNames, pathKind, project, realPath, searchPaths, settings } from "../catalog.ts";
import { actualPathOf } from "../types/paths.ts";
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
  return found && canonical(cx, options, patched(cx, options, found));
}

/** One file is one module, whatever links lead to it. The library is known by its folder, so its paths stay. */
const canonical = (cx: Reader, { libDir }: Settings, file: string): string =>
  isWithin(file, libDir) && !file.includes("/../") ? file : cx.read(realPath, file);

/** A module that is not found keeps its spelling, for the error. */
export function resolveImplicitModules(cx: Reader, modules: readonly ImplicitModule[]): string[] {
  return modules.map(
    ({ spec, dir }) =>
      resolveModule(cx, join(dir, "nim.cfg"), spec) ??
      resolveModule(cx, cx.latest(project, ALL)!.mainFile, spec) ??
      spec,
  );
}

function expandVariables(cx: Reader, options: Settings, fromFile: string, spec: string): string | undefined {
  return substitutePath(spec, {
    lib: () => actualPathOf(cx, options.libDir),
    mainFile: () => actualPathOf(cx, cx.latest(project, ALL)!.mainFile),
    home: () => fromBytes(cx.read(envVar, "HOME") ?? ""),
    config: () => dirname(actualPathOf(cx, fromFile)),
  });
}

function firstIn(cx: Reader, dirs: readonly string[], name: string): string | undefined {
  const { libDir } = cx.latest(settings, ALL)!;
  // Every build polls every path that was tried. One folder of the library stands for all the names in it, and those it lacks.
  const isFile = (path: string): boolean => {
    const listed = isWithin(path, libDir) && /\/\w+\.nim$/.test(path) && cx.read(moduleNames, dirname(path));
    if (listed && listed.includes(`/${basename(path)}/`)) return true;
    const lower = basename(path).toLowerCase();
    const mayBe = !listed || listed.includes(`/${lower}/`) || listed.includes(`/?${lower}/`);
    return mayBe && cx.read(pathKind, path) === "file";
  };
  return dirs.map((dir) => joinPortably(dir, name)).find(isFile);
}

const search = (cx: Reader, dirs: readonly string[], name: string): string | undefined =>
  firstIn(cx, dirs, name) ?? firstIn(cx, dirs, name.toLowerCase());

/** Finds a file of another language, such as the one that a `compile` pragma names. */
export function findFile(cx: Reader, fromFile: string, name: string): string | undefined {
  if (isAbsolute(name)) return cx.read(pathKind, name) === "file" ? name : undefined;
  return firstIn(cx, [dirname(fromFile)], name) ?? search(cx, searched(cx), name);
}

function findModule(cx: Reader, options: Settings, fromDir: string, file: string): string | undefined {
  if (isAbsolute(file)) return cx.read(pathKind, normalize(file)) === "file" ? normalize(file) : undefined;
  if (file.startsWith("pkg/")) return search(cx, outsideLibrary(cx, options.libDir), file.slice("pkg/".length));
  if (file.startsWith("std/")) {
    const folders = STD_FOLDERS.map((folder) => join(options.libDir, folder));
    return firstIn(cx, folders, file.slice("std/".length)) ?? search(cx, searched(cx), file);
  }
  return firstIn(cx, [fromDir], file) ?? (file.startsWith(".") ? undefined : search(cx, searched(cx), file));
}

/** The folders that hold the modules whose spec starts with `prefix`, which is empty or ends in a slash. */
export function foldersFor(cx: Reader, fromDir: string, prefix: string): string[] {
  const { libDir } = cx.latest(settings, ALL)!;
  const below = (dirs: readonly string[], rest: string): string[] => dirs.map((dir) => joinPortably(dir, rest));
  if (prefix.startsWith("pkg/")) return below(outsideLibrary(cx, libDir), prefix.slice("pkg/".length));
  if (!prefix.startsWith("std/")) return below(prefix.startsWith(".") ? [fromDir] : [fromDir, ...searched(cx)], prefix);
  return below(
    ["std", ...STD_FOLDERS].map((folder) => join(libDir, folder)),
    prefix.slice("std/".length),
  );
}

/** NimScript's `patchFile` replaces a module, which it names by package and file name. */
function patched(cx: Reader, options: Settings, file: string): string {
  const patches = cx.latest(modulePatches, ALL) ?? [];
  const patch = patches.find(({ module, owner }) => {
    if (!file.endsWith(`/${module}.nim`)) return false;
    return owner === "stdlib" ? isWithin(canonical(cx, options, file), options.libDir) : belongsTo(cx, file, owner);
  });
  return patch?.replacement ?? file;
}

function belongsTo(cx: Reader, file: string, owner: string): boolean {
  for (let dir = dirname(actualPathOf(cx, file)); dir !== dirname(dir); dir = dirname(dir)) {
    if (cx.read(pathKind, join(dir, `${owner}.nimble`)) === "file") return true;
  }
  return false;
}
