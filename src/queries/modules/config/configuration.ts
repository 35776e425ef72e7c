// Reduces the options to the part that checking and emission may depend on.
import { foldStyle, toBytes } from "../../../ir/names.ts";
import { portablePath } from "../../../ir/roots.ts";
import { CODE_SWITCHES, type ImplicitModule } from "../../../ir/settings.ts";
import type { World } from "./layers.ts";
import { encodeLosslessly } from "./lossless-text.ts";
import { isNoteOn } from "./notes.ts";
import { isDocumenting, isOn, type Options } from "./options.ts";
import { packagePaths } from "./packages.ts";
import type { Configuration } from "./rules.ts";
import { symbolChanges } from "./symbols.ts";
import { CHECKER_NOTES_ON_REQUEST, HINTS } from "./vocabulary.ts";

const byName = <V>(entries: Iterable<[string, V]>): [string, V][] => [...entries].sort(([a], [b]) => (a < b ? -1 : 1));

export function searchPathsOf(world: World, options: Options): string[] {
  const roots = isOn(options, "nonimblepath") ? [] : options.nimblePaths.toReversed();
  const paths = new Set([
    ...options.searchPaths,
    options.libDir,
    ...roots.flatMap((root) => packagePaths(world, root)),
  ]);
  return [...paths].filter((path) => !options.excludedPaths.includes(path));
}

function requestedNotes(options: Options): string[] {
  return CHECKER_NOTES_ON_REQUEST.flatMap((code) => {
    const severity = HINTS.includes(code) ? "hint" : "warning";
    return isNoteOn(options, severity, code) ? [`${severity}:${foldStyle(code)}`] : [];
  });
}

/** With `script`, that file is the program, and it is evaluated instead of compiled. */
export function configurationOf(world: World, options: Options, script?: string): Configuration {
  const { libDir, checks, mm, opt, app, cpu, experimental, legacy } = options;
  const isScript = script !== undefined;
  // A script runs here, and needs none of what a program without an operating system must supply.
  const os = isScript && options.os === "standalone" ? "any" : options.os;
  const symbols = symbolChanges(options, isScript ? "script" : "program");
  const threads = isOn(options, "threads");
  const switches = byName(Object.entries({ ...options.language, threads: threads ? "on" : "off", cc: options.cc }));
  const isForCode = ([name]: [string, string]): boolean => CODE_SWITCHES.some((each) => each === name);
  const documents = isDocumenting(options) && !isScript;
  const onlyChecks = isScript || documents || options.command === "check";
  return {
    roots: [],
    project: { mainFile: script ?? options.mainFile, command: onlyChecks ? "check" : "c" },
    settings: {
      ...{ libDir, mm, app, os, cpu, experimental, legacy, threads, documents },
      backend: isScript ? "c" : options.backend,
      panics: isOn(options, "panics"),
    },
    switches: Object.fromEntries(switches),
    notes: {
      requested: requestedNotes(options),
      fatal: Object.keys(options.notesAsErrors)
        .filter((note) => options.notesAsErrors[note])
        .sort(),
    },
    implicit: { imports: isScript ? [] : options.implicitImports, includes: isScript ? [] : options.implicitIncludes },
    codeOptions: { checks, opt, switches: Object.fromEntries(switches.filter(isForCode)) },
    searchPaths: searchPathsOf(world, options),
    defines: byName(symbols).map(([name, value]) => [toBytes(name), value && encodeLosslessly(value)]),
    patches: options.patches,
  };
}

/** The same, in terms that hold in any checkout. The results of its build then name files by portable paths. */
export function portableConfigurationOf(world: World, options: Options, script?: string): Configuration {
  const { project, settings, implicit, searchPaths, patches, ...rest } = configurationOf(world, options, script);
  const portable = (path: string): string => portablePath(options.roots, path);
  const placed = ({ spec, dir }: ImplicitModule): ImplicitModule => ({ spec, dir: portable(dir) });
  return {
    ...rest,
    roots: options.roots,
    project: { ...project, mainFile: portable(project.mainFile) },
    settings: { ...settings, libDir: portable(settings.libDir) },
    implicit: { imports: implicit.imports.map(placed), includes: implicit.includes.map(placed) },
    searchPaths: searchPaths.map(portable),
    patches: patches.map((patch) => ({ ...patch, replacement: portable(patch.replacement) })),
  };
}
