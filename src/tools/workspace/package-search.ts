// Looks for a symbol in every program of a package that could use it.
import { ownFiles, references, referencesAmong, sightingsOf, soughtAt } from "../../queries/ide/names/references.ts";
import { type Sought, spellingsOf } from "../../queries/ide/names/search.ts";
import type { Place, Reference } from "../../queries/ide/results.ts";
import { SymFlag, SymKind } from "../../ir/symbol.ts";
import { isScript, packagePathsFor, splitProjects } from "../resident/main-file.ts";
import { Failed } from "./failures.ts";
import { Package, type Surroundings } from "./package.ts";
import { Project } from "./project.ts";

/** Runs `action` on another main module, with this project's options and overlays, and the paths that nimble would add. */
export function withProgram<V>(project: Project, portable: string, action: (other: Project) => V): V {
  const { run, options } = project.session;
  const main = project.actual(portable);
  if (main === options.mainFile) return action(project);
  const paths = packagePathsFor(main).map((folder) => `--path:${folder}`);
  const other = new Project([...paths, ...splitProjects(run.args).flags, main], run.installation, options.roots);
  other.supervisor = project.supervisor;
  for (const [path, text] of project.overlays) other.overlays.set(path, text);
  try {
    return action(other);
  } finally {
    other.close();
  }
}

/**
 * Visits programs until each of the `wanted` files was part of one: first this project, then the package's known
 * programs among the `relevant` files, then the wanted files that no other of them imports. A known program that is
 * wanted is always visited, since its own options may differ. `visit` gives the files of the program.
 */
export function visitPrograms(
  project: Project,
  pack: Package,
  relevant: ReadonlySet<string>,
  wanted: readonly string[],
  visit: (main: string) => readonly string[],
): void {
  const visited = new Set<string>();
  const missing = new Set(wanted.filter((path) => !isScript(path)));
  const enter = (main: string): void => {
    if (visited.has(main)) return;
    visited.add(main);
    for (const path of [main, ...visit(main)]) missing.delete(path);
  };
  const enterIncluders = (path: string, seen: Set<string>): void => {
    for (const includer of pack.includersOf(path)) {
      if (seen.has(includer) || isScript(includer) || !missing.has(path)) continue;
      enterIncluders(includer, seen.add(includer));
      if (missing.has(path)) enter(includer);
    }
  };
  enter(project.session.configuration.project.mainFile);
  for (const main of pack.mains) if (wanted.includes(main) || (relevant.has(main) && missing.size > 0)) enter(main);
  const isImported = (path: string): boolean => [...missing].some((from) => pack.linksBetween(from, path).length > 0);
  for (const path of [...[...missing].filter((each) => !isImported(each)), ...missing]) {
    if (missing.has(path)) enterIncluders(path, new Set([path]));
    if (missing.has(path)) enter(path);
  }
}

/** Calls name a routine's parameters, and an enum's values go where its type goes. */
export const isVisibleOutside = ({ sym }: Sought): boolean =>
  sym.has(SymFlag.Exported) || [SymKind.Param, SymKind.EnumField, SymKind.Method, SymKind.Module].includes(sym.kind);

/** The package's files that could name the symbol. */
export function filesInReach(pack: Package, sought: Sought): Set<string> {
  if (sought.isConfined) return new Set([sought.home]);
  if (!pack.has(sought.home)) return new Set(pack.files);
  // What a template declares is private to each module that calls it.
  return pack.filesSeeing([sought.home], isVisibleOutside(sought) || sought.isOfTemplate ? "exported" : "private");
}

export const filesSpelling = (pack: Package, paths: Iterable<string>, name: string): string[] =>
  [...paths].filter((path) => spellingsOf(name).test(pack.textOf(path)));

export const keyOfPlace = ({ file, line, column }: Place): string => `${file}:${line}:${column}`;

/** A program whose options are at fault has no references to give. */
export function packageReferences(project: Project, { root, mains, ...asked }: Place & Surroundings): Reference[] {
  const [place, sought] = project.ask((program) => {
    const portable = { ...asked, file: project.portable(asked.file) };
    return [portable, soughtAt(program, portable)] as const;
  });
  if (sought.isConfined) return project.ask((program) => references(program, place));
  const found = new Map<string, Reference>();
  const search = (each: Project): string[] =>
    each.ask((program) => {
      for (const use of referencesAmong(sightingsOf(program, sought, place.file))) found.set(keyOfPlace(use), use);
      return ownFiles(program);
    });
  const pack = new Package(project, { root, mains });
  const relevant = filesInReach(pack, sought);
  visitPrograms(project, pack, relevant, filesSpelling(pack, relevant, sought.name), (main) => {
    try {
      return withProgram(project, main, search);
    } catch (error) {
      if (error instanceof Failed && error.failure.kind === "config") return [];
      throw error;
    }
  });
  return [...found.values()];
}
