// Renames a symbol, after trying the result: a new name can clash with another, or hide it, in many ways.
import { toBytes } from "../../ir/names.ts";
import { Unanswerable } from "../../queries/ide/program.ts";
import { isIdentifier, references, renamable } from "../../queries/ide/names/references.ts";
import type { Place, Span } from "../../queries/ide/results.ts";
import { diagnosticsOf } from "./diagnostics.ts";
import { CHECKED, type Project } from "./project.ts";

export interface Renaming extends Place {
  readonly name: string;
}

function renamedText(project: Project, file: string, uses: readonly Span[], bytes: string): string {
  const source = project.fileAt(file)!;
  return uses
    .filter((use) => use.file === file)
    .reduceRight((text, use) => {
      const start = source.offsetAt(use);
      return text.slice(0, start) + bytes + text.slice(start + use.endColumn - use.column);
    }, source.text);
}

function withRenamed<V>(project: Project, uses: readonly Span[], name: string, look: () => V): V {
  const { overlays } = project;
  const before = new Map(overlays);
  const files = [...new Set(uses.map(({ file }) => file))];
  for (const file of files) overlays.set(file, renamedText(project, file, uses, toBytes(name)));
  try {
    project.update(CHECKED);
    return look();
  } finally {
    for (const file of files) overlays.delete(file);
    for (const [file, text] of before) overlays.set(file, text);
  }
}

const errorsOf = (project: Project): string[] =>
  diagnosticsOf(project, CHECKED, () => false).flatMap(({ severity, message }) =>
    severity === "error" ? [message] : [],
  );

/** The spans that are to hold the new name. */
export function rename(project: Project, { name, ...place }: Renaming): Span[] {
  if (!isIdentifier(name)) throw new Unanswerable(`'${name}' is not an identifier`);
  const uses = project.ask((program) => renamable(program, place) && references(program, place));
  if (!uses.some(({ role }) => role === "declaration"))
    throw new Unanswerable("this name is made by a macro, so there is no declaration to rename");
  const errors = errorsOf(project);
  withRenamed(project, uses, name, () => {
    const after = errorsOf(project);
    const fresh = after.find((error) => !errors.includes(error)) ?? after[0];
    if (after.length > errors.length) throw new Unanswerable(`renaming to '${name}' would cause an error: ${fresh}`);
    // The first use in a file stays where it is, whatever the length of the new name.
    if (project.ask((program) => references(program, uses[0])).length !== uses.length)
      throw new Unanswerable(`renaming to '${name}' would change what another name means`);
  });
  return uses;
}
