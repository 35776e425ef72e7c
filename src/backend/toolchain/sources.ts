// Lists what a program gives the C compiler and the linker: its units, its own C files, and the files that it links.
import { basename, extname, join } from "node:path";
import type { Unit } from "../../ir/definition.ts";
import { projectNameOf } from "../../queries/modules/config/paths.ts";
import { type CommandSettings, type FileSettings, hasFileVariables, languageOf, linkText } from "./commands.ts";
import type { Printed } from "./programs.ts";

export interface Folders {
  /** The per-user store of objects. */
  readonly store: string;
  /** Where the C files are left. */
  readonly nimcache: string;
}

/** What compiling any one file takes. */
export interface BuildSettings extends CommandSettings {
  readonly folders: Folders;
  /** Is told each path that the output depends on, present or not. That of a listed folder ends in a slash. */
  readonly onRead?: (path: string) => void;
  /** Is given what the tools printed although they succeeded, in this build or in the one that ran them. */
  readonly onPrint?: (printed: Printed) => void;
}

export interface Program extends BuildSettings {
  readonly units: readonly Unit[];
  textOf(unit: Unit): string;
  readonly output: string;
}

export interface CSource {
  /** A unit's name, or a file's path. */
  readonly name: string;
  /** Where users find it: a unit's copy lies in the cache folder. */
  readonly file: string;
  /** The name of its object, where that is left in the cache folder. */
  readonly objectName: string;
  readonly settings: FileSettings;
  readonly generated?: { readonly hash: string; text(): string };
}

export function unitAsSource({ options, folders }: BuildSettings, unit: Unit, text: () => string): CSource {
  const stem = hasFileVariables(options, unit.module) ? unit.module : undefined;
  return {
    name: unit.name,
    file: `${folders.nimcache}/${unit.name}.${unit.isCpp ? "cpp" : "c"}`,
    objectName: `${unit.name}.o`,
    settings: { language: unit.isCpp ? "c++" : "c", isGenerated: true, stem, flags: unit.flags },
    generated: { hash: unit.hash, text },
  };
}

/** In the order of linking, which is that of their constructors: the program's own files come first, as in Nim. */
export function sourcesOf(program: Program): CSource[] {
  const files = new Map<string, { flags: string; objectName?: string }>();
  for (const file of program.options.extraSources) files.set(file, { flags: "" });
  for (const directive of program.directives) if (directive.kind === "compile") files.set(directive.file, directive);
  const units = program.units.map((unit) => unitAsSource(program, unit, () => program.textOf(unit)));
  const taken = new Set(units.map(({ objectName }) => objectName));
  const own = [...files].map(([file, { flags, objectName: wanted = `${basename(file)}.o` }]): CSource => {
    let objectName = wanted;
    for (let count = 2; taken.has(objectName); count++) objectName = `${count}_${wanted}`;
    taken.add(objectName);
    const settings = { language: languageOf(file), isGenerated: false, stem: projectNameOf(file), flags: [flags] };
    return { name: file, file, objectName, settings };
  });
  return [...own, ...units];
}

/** The files of `link` pragmas and options. */
export function linkedFilesOf({ options, directives }: CommandSettings): string[] {
  const named = directives.flatMap((directive) => (directive.kind === "link" ? [directive.text] : []));
  return [...new Set([...options.extraObjects, ...named].map((file) => (extname(file) ? file : `${file}.o`)))];
}

/** Nim puts linked objects first, the latest in front. An archive serves only what precedes it, so those go last. */
export function inLinkOrder(compiled: readonly string[], linked: readonly string[]): string[] {
  const isObject = (file: string): boolean => file.endsWith(".o");
  return [...linked.filter(isObject).reverse(), ...compiled, ...linked.filter((file) => !isObject(file))];
}

/** `output` and `objects` are shell text. One file of C++ calls for its driver, which brings its library. */
export function linkTextOf(program: Program, sources: readonly CSource[], output: string, objects: string): string {
  const language = sources.some(({ settings }) => settings.language === "c++") ? "c++" : "c";
  const mapFile = join(program.folders.nimcache, `${projectNameOf(program.output)}.map`);
  return linkText(program, { output, name: basename(program.output), objects, mapFile, language });
}
