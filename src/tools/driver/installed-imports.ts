// Guesses from a program's text which modules of installed packages it imports. A wrong guess costs only time.
import { dirname, resolve } from "node:path";
import { actualPath, isWithin } from "../../ir/roots.ts";
import { textOf } from "../host/disk.ts";
import type { Session } from "./session.ts";
import { kindOf } from "./sources.ts";

const MOST_FILES_READ = 300;

/** Those at top level: one under a `when` may be meant for another system. */
export const importStatementsIn = (text: string): string[] =>
  text.replace(/#.*/g, "").match(/^(import|from|include)\b.*(\r?\n .*)*/gm) ?? [];

function specsIn(statement: string): string[] {
  const list = statement.replace(/^\w+|\b(import|except)\b[^]*|\bas\s+\w+|["\s]/g, "");
  const ungrouped = list.replace(/([^,[\]]*)\[([^\]]*)\]/g, (_, prefix: string, names: string) =>
    names.replace(/[^,]+/g, (name) => prefix + name),
  );
  return ungrouped
    .split(",")
    .flatMap((spec) => (spec === "" || spec.startsWith("std/") ? [] : spec.replace(/^pkg\//, "")));
}

/** By their actual paths, in the order in which the program first imports them. */
export function installedImports({ options, configuration }: Session): string[] {
  const isInstalled = (path: string): boolean =>
    /\/pkgs2?\//.test(path) || options.nimblePaths.some((folder) => isWithin(path, folder));
  const searched = configuration.searchPaths.map((folder) => actualPath(configuration.roots, folder));
  const met = new Set<string>();
  const follow = (file: string): void => {
    if (met.has(file) || met.size >= MOST_FILES_READ || isWithin(file, options.libDir)) return;
    met.add(file);
    if (isInstalled(file)) return;
    for (const spec of importStatementsIn(textOf(file, "latin1") ?? "").flatMap(specsIn)) {
      const places = [dirname(file), ...searched].map((folder) => resolve(folder, `${spec}.nim`));
      const found = places.find((place) => kindOf(place) === "file");
      if (found) follow(found);
    }
  };
  const mainFile = actualPath(configuration.roots, configuration.project.mainFile);
  if (searched.some(isInstalled) && !isInstalled(mainFile)) follow(mainFile);
  return [...met].filter(isInstalled);
}
