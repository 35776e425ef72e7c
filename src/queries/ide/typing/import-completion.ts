// Completion in `import`, `from` and `include`: the folders and modules on the search path, and a module's exports.
import { dirname, join } from "node:path";
import { fromBytes } from "../../../ir/names.ts";
import { dirEntries } from "../../catalog.ts";
import { foldersFor, resolveModule } from "../../modules/resolve.ts";
import { outlineOf } from "../syntax/outline.ts";
import type { Program } from "../program.ts";
import type { Completion } from "../results.ts";
import type { SourceFile } from "../source-file.ts";

/** The statement up to the cursor, if it is one of these. It goes on over lines after a comma, a bracket or its keyword. */
const STATEMENT = /(?:^|\n)[ ]*(import|from|include)\s((?:[^\n#]|(?<=(?:[,[]|import) *\r?)\n|(?<=import)\n)*)$/;
const LONGEST_STATEMENT = 2000;

const entry = (name: string, kind: Completion["kind"], text: string): Completion => ({
  name,
  kind,
  text,
  overloads: 1,
});

function modulesIn({ reader }: Program, file: SourceFile, folder: string): Completion[] {
  const found = foldersFor(reader, dirname(file.path), folder).flatMap((dir) =>
    reader.read(dirEntries, dir).flatMap(({ name, kind }) => {
      if (kind === "dir") return /^\w+$/.test(name) ? [entry(name, "folder", `${name}/`)] : [];
      const isModule = /^[\p{L}\w]+\.nim$/u.test(name) && join(dir, name) !== file.path;
      return isModule
        ? [entry(name.slice(0, -".nim".length), "module", `module ${folder}${name.slice(0, -".nim".length)}`)]
        : [];
    }),
  );
  const all = [...(folder === "" ? [entry("std", "folder", "std/")] : []), ...found];
  return [...new Map(all.toReversed().map((item) => [`${item.kind} ${item.name}`, item])).values()].reverse();
}

/** From its syntax, since the program does not import the module until the statement is whole. */
function exportsOf(program: Program, file: SourceFile, spec: string): Completion[] {
  const path = resolveModule(program.reader, file.path, spec.replace(/\s|"/g, ""));
  const module = path === undefined ? undefined : program.fileAt(path);
  const exported = (module ? outlineOf(module) : []).filter(({ isExported }) => isExported);
  const items = exported.map(({ name, kind, span }) => ({ ...entry(name, kind, `${kind} ${name}`), span }));
  return [...new Map(items.map((item) => [item.name, item])).values()];
}

/** `undefined` outside these statements. `start` is where the word at the cursor starts. */
export function importCompletions(program: Program, file: SourceFile, start: number): Completion[] | undefined {
  const [, keyword, bytes] = STATEMENT.exec(file.text.slice(Math.max(0, start - LONGEST_STATEMENT), start)) ?? [];
  if (keyword === undefined) return undefined;
  const written = fromBytes(bytes);
  const module = /^([^]*?)\s(?:import|except)\s/.exec(written)?.[1];
  if (module !== undefined) return exportsOf(program, file, module);
  const [, group = "", last] = /([^,[\]]*\[)?(?:[^[\]]*,)?([^,[\]]*)$/.exec(written)!;
  const folder = (group.slice(0, -1) + last).replace(/\s|"/g, "");
  return folder === "" || folder.endsWith("/") ? modulesIn(program, file, folder) : [];
}
