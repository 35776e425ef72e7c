// The variables, such as `$lib` and `$projectDir`, that paths in options and imports may hold.
import { basename, dirname, extname, join } from "node:path";
import { digest } from "../../../ir/names.ts";
import type { Options } from "./options.ts";

/** Each is asked for only when a path names it, so that a path depends on nothing else. */
export interface PathVariables {
  lib(): string;
  mainFile(): string;
  home(): string;
  /** The folder of the file that holds the path. */
  config(): string;
  nimcache?(): string;
}

export const projectNameOf = (mainFile: string): string => basename(mainFile, extname(mainFile));

/** The project's folder within the per-user cache. */
export const projectFolder = ({ mainFile, opt }: Options): string =>
  join("projects", `${projectNameOf(mainFile)}_${opt === "none" ? "d" : "r"}_${digest(mainFile)}`);

/** Replaces each `$name` and `${name}`; `$$` is a dollar sign. */
export function interpolate(text: string, valueOf: (name: string) => string): string {
  return text.replace(/\$(?:\$|\{([^}]*)\}|([A-Za-z_]\w*))/g, (_, braced?: string, bare?: string) => {
    const name = braced ?? bare;
    return name === undefined ? "$" : valueOf(name);
  });
}

/** Gives `undefined` if the path names an unknown variable. */
export function substitutePath(path: string, variables: PathVariables): string | undefined {
  let known = true;
  const expanded = interpolate(path, (name) => {
    const value = valueOf(name.toLowerCase().replaceAll("_", ""), variables);
    if (value === undefined) known = false;
    return value ?? "";
  });
  return known ? expanded.replace(/^~(?=\/|$)/, () => variables.home()) : undefined;
}

function valueOf(name: string, variables: PathVariables): string | undefined {
  switch (name) {
    case "nim":
      return dirname(variables.lib());
    case "lib":
      return variables.lib();
    case "home":
      return variables.home();
    case "config":
      return variables.config();
    case "projectname":
      return projectNameOf(variables.mainFile());
    case "projectpath":
    case "projectdir":
      return dirname(variables.mainFile());
    case "nimcache":
      return variables.nimcache?.();
    default:
      return undefined;
  }
}
