// The main modules that a file belongs to: those that the options name, or those that the files around it suggest.
import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { namesIn, textOf } from "../host/disk.ts";

const PROJECT = /^--project[:=](.+)$/i;

const foldersUpFrom = (dir: string): string[] => [dir, ...(dirname(dir) === dir ? [] : foldersUpFrom(dirname(dir)))];
export const isScript = (path: string): boolean => /\.(nims|nimble)$/.test(path);
export const withExtension = (path: string): string => (path.endsWith(".nim") ? path : `${path}.nim`);

/** The main modules that `--project:FILE` names, and the other options. */
export const splitProjects = (args: readonly string[]): { mains: string[]; flags: string[] } => ({
  mains: args.flatMap((arg) => PROJECT.exec(arg)?.[1] ?? []),
  flags: args.filter((arg) => arg.startsWith("-") && !PROJECT.test(arg)),
});

/** The strings that a `.nimble` file assigns to a setting. It is read and never run. */
function settingOf(text: string, name: string): string[] {
  const value = new RegExp(`^${name}\\s*[=:]\\s*(@?[[{][^\\]}]*|.*)`, "im").exec(text)?.[1] ?? "";
  return [...value.matchAll(/"([^"]*)"(?=\s*(:)?)/g)]
    .filter(([, , colon]) => colon || !value.includes("{"))
    .map(([, string]) => string);
}

const sourceFolderOf = (nimble: string): string =>
  join(dirname(nimble), settingOf(textOf(nimble, "utf8") ?? "", "srcDir").at(0) ?? "");

/** Its programs, and then its library's module. */
function mainsOfPackage(nimble: string): string[] {
  const text = textOf(nimble, "utf8") ?? "";
  const source = sourceFolderOf(nimble);
  const names = [...settingOf(text, "bin"), ...settingOf(text, "namedBin"), basename(nimble, ".nimble")];
  return names.map((name) => withExtension(join(source, name)));
}

/** Those with a config file of their own, and those with a customary name. */
function mainsInFolder(dir: string): string[] {
  const configured = namesIn(dir)
    .sort()
    .flatMap((name) => /^(.+)\.(nims|nim\.cfg|nimcfg|cfg)$/.exec(name)?.[1] ?? []);
  return [...configured, "main", basename(dir)].map((name) => join(dir, `${name}.nim`));
}

const nimbleIn = (dir: string): string[] =>
  namesIn(dir)
    .sort()
    .flatMap((name) => (/.\.nimble$/.test(name) ? [join(dir, name)] : []));

/** That of the nearest `.nimble` file. */
export const packageFolderOf = (file: string): string | undefined =>
  foldersUpFrom(dirname(file)).find((dir) => nimbleIn(dir).length > 0);

/** The search paths that nimble gives the programs and tests of the file's package. */
export function packagePathsFor(file: string): string[] {
  const folder = packageFolderOf(file);
  return folder === undefined ? [] : [...new Set([folder, ...nimbleIn(folder).map(sourceFolderOf)])];
}

/** Likeliest first, and the file itself last. Without a package, no folder above `root` counts. */
export function mainFilesFor(file: string, root: string): string[] {
  const folders = foldersUpFrom(dirname(file));
  const home = folders.indexOf(packageFolderOf(file) ?? "");
  const near = folders.slice(0, Math.max(home, folders.indexOf(root), 0) + 1);
  const includer = /^#+ *included (?:from|by) "?([\w./-]*\w)/im.exec(textOf(file, "utf8")?.slice(0, 2000) ?? "")?.[1];
  const mains = [
    ...(home < 0 ? [] : nimbleIn(folders[home]).flatMap(mainsOfPackage)),
    ...near.flatMap(mainsInFolder),
    ...(includer ? [withExtension(resolve(dirname(file), includer))] : []),
  ];
  const found = [...new Set(mains.filter((main) => existsSync(main)))];
  return found.includes(file) ? [file] : [...found, file];
}
