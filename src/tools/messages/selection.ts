// Decides which diagnostics are shown, and which warnings and hints count as errors.
import { dirname } from "node:path";
import type { Diagnostic } from "../../ir/diagnostic.ts";
import { foldStyle, toBytes } from "../../ir/names.ts";
import { fileOfAnchor } from "../../ir/node.ts";
import { actualPath, isWithin, withActualPaths } from "../../ir/roots.ts";
import { isNoteOn } from "../../queries/modules/config/notes.ts";
import type { Options } from "../../queries/modules/config/options.ts";
import { namesIn } from "../host/disk.ts";

/** These are asked for by name, so they are shown wherever they stand. */
const OF_ANY_PACKAGE = ["User", "UserRaw", "UnknownNotes", "ExpandMacro"];
/** An error leaves code unchecked, and with it the uses in that code. */
const ABOUT_DISUSE = ["XDeclaredButNotUsed", "UnusedImport"];

/** Warnings and hints about the library and other packages are not the user's to fix. */
class Ownership {
  private readonly packages = new Map<string, string>();

  constructor(private readonly options: Options) {}

  /** The nearest `.nimble` file at or above a folder names its package. */
  private packageOf(dir: string): string {
    let name = this.packages.get(dir);
    if (name !== undefined) return name;
    name = namesIn(dir).find((file) => /.\.nimble$/.test(file));
    name ??= dirname(dir) === dir ? "" : this.packageOf(dirname(dir));
    this.packages.set(dir, name);
    return name;
  }

  isForeign(file: string): boolean {
    const { mainFile, libDir, nimblePaths } = this.options;
    if (file === "" || dirname(file) === dirname(mainFile)) return false;
    if ([libDir, ...nimblePaths].some((dir) => isWithin(file, dir))) return true;
    return this.packageOf(dirname(file)) !== this.packageOf(dirname(mainFile));
  }
}

export interface Shown {
  readonly diagnostic: Diagnostic;
  /** `error` also for a warning or hint that counts as one. */
  readonly severity: Diagnostic["severity"];
}

const filesOf = ({ pos, trail = [] }: Diagnostic): string[] =>
  [pos, ...trail.map((note) => note.pos)].map(({ anchor }) => fileOfAnchor(anchor));

function withFewerSpellings(diagnostic: Diagnostic, { tool }: Options): Diagnostic {
  if (!tool.spellsuggest) return diagnostic;
  const spellings = diagnostic.fixes?.filter(({ edit }) => edit?.kind === "rename") ?? [];
  const dropped = spellings.slice(Number(tool.spellsuggest));
  return { ...diagnostic, fixes: diagnostic.fixes?.filter((fix) => !dropped.includes(fix)) };
}

function namingActualPaths(diagnostic: Diagnostic, { roots }: Options): Diagnostic {
  const message =
    diagnostic.severity === "output" ? diagnostic.message : withActualPaths(roots, diagnostic.message, toBytes);
  return message === diagnostic.message ? diagnostic : { ...diagnostic, message };
}

export function shownDiagnostics(options: Options, diagnostics: readonly Diagnostic[]): Shown[] {
  const ownership = new Ownership(options);
  const broken = new Set(diagnostics.filter(({ severity }) => severity === "error").flatMap(filesOf));
  return diagnostics.flatMap((stored) => {
    const diagnostic = namingActualPaths(stored, options);
    const { severity, code, pos, requested } = diagnostic;
    if (severity === "error") return { diagnostic: withFewerSpellings(diagnostic, options), severity };
    if (severity === "output") return { diagnostic, severity };
    const file = fileOfAnchor(pos.anchor);
    if (!requested && !isNoteOn(options, severity, code)) return [];
    if (ABOUT_DISUSE.includes(code) && broken.has(file)) return [];
    if (!OF_ANY_PACKAGE.includes(code) && ownership.isForeign(actualPath(options.roots, file))) return [];
    const isFatal =
      diagnostic.fatal ||
      options.notesAsErrors[`${severity}:${foldStyle(code)}`] ||
      (code === "Name" && options.language.stylecheck === "error");
    return { diagnostic, severity: isFatal && !diagnostic.spared ? "error" : severity };
  });
}
