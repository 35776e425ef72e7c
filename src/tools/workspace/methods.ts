// Everything that can be asked of a project: the one table behind the API, the language server and `nimq query`.
import type { Build, Diagnostic, Stats, TextEdit } from "../../api.ts";
import { type StepId, stepId } from "../../engine/api.ts";
import { withActualPaths, withActualPathsThroughout } from "../../ir/roots.ts";
import { itemLines } from "../../queries/catalog.ts";
import { inlayHints, semanticTokens } from "../../queries/ide/explain/annotations.ts";
import { implementations, subtypes, supertypes, typesAt } from "../../queries/ide/names/inheritance.ts";
import { completions } from "../../queries/ide/typing/completion.ts";
import { documentationAt, moduleDocumentation } from "../../queries/ide/syntax/documentation.ts";
import { foldsOf } from "../../queries/ide/syntax/folding.ts";
import { incomingCalls, outgoingCalls, routinesAt } from "../../queries/ide/names/hierarchy.ts";
import { expansionAt, hover } from "../../queries/ide/explain/hover.ts";
import { searchSymbols } from "../../queries/ide/names/name-search.ts";
import { outlineOf } from "../../queries/ide/syntax/outline.ts";
import { isInProgram, type Program, Unanswerable } from "../../queries/ide/program.ts";
import { definition, highlights } from "../../queries/ide/names/references.ts";
import { renamable } from "../../queries/ide/names/renamable.ts";
import { resolutionAt } from "../../queries/ide/explain/resolution.ts";
import type { Completions, Place, Reference, Span, SyntaxNode } from "../../queries/ide/results.ts";
import { signatureHelp } from "../../queries/ide/typing/signature-help.ts";
import type { SourceFile } from "../../queries/ide/source-file.ts";
import { nodeAt, syntaxTree } from "../../queries/ide/syntax/syntax-nodes.ts";
import { typeAt, typeDefinition } from "../../queries/ide/explain/types.ts";
import { effects, typedTree } from "../../queries/ide/whole/checked-code.ts";
import { modules, moduleSymbols } from "../../queries/ide/whole/modules.ts";
import { callees, callers, uses } from "../../queries/ide/whole/uses.ts";
import { moduleEnd } from "../../queries/sem/top-level/items.ts";
import { isScript } from "../resident/main-file.ts";
import { buildProject, privateOutput } from "./building.ts";
import { diagnosticsOf } from "./diagnostics.ts";
import { failed } from "./failures.ts";
import type { History } from "./history.ts";
import { withImportEdits, withoutUnusedImports } from "./import-edits.ts";
import type { Surroundings } from "./package.ts";
import { packageReferences } from "./package-search.ts";
import { CHECKED, type Project, VETTED } from "./project.ts";
import { type Rebuild, rebuild } from "./rebuilding.ts";
import { rename, type Renaming } from "./renaming.ts";
import { scriptCompletions } from "./script-completion.ts";

export interface Served {
  readonly project: Project;
  readonly history: History;
  /** Where the standard library is unless the options say otherwise. They may be half-written. */
  readonly usualLibDir: string;
}

/** What a check tells an editor. */
export interface Checked {
  readonly diagnostics: readonly Diagnostic[];
  /** Those of the files that were asked about which the program has. */
  readonly members: readonly string[];
  readonly libDir: string;
}

/** Gives the answer, or the reason why there is none, with actual paths. */
const answering =
  <A, V>(method: (served: Served, argument: A) => V) =>
  (served: Served, argument: A): V => {
    try {
      const answer = method(served, argument);
      return withActualPathsThroughout(served.project.roots, answer);
    } catch (error) {
      if (error instanceof Unanswerable) error.message = withActualPaths(served.project.roots, error.message);
      throw error;
    }
  };

/** The roots are known only once the project is configured. */
function inPortableTerms<A>(project: Project, argument: A): A {
  if (typeof argument !== "object" || argument === null || Array.isArray(argument)) return argument;
  const entries = Object.entries(argument as Record<string, unknown>).map(([name, value]) => [
    name,
    name === "file" && value !== undefined ? project.portable(value as string) : inPortableTerms(project, value),
  ]);
  return Object.fromEntries(entries) as A;
}

const onProgram = <A, V>(question: (program: Program, argument: A) => V): ((served: Served, argument: A) => V) =>
  answering(({ project }, argument) =>
    project.ask((program) => {
      try {
        return question(program, inPortableTerms(project, argument));
      } finally {
        project.onRan(project.engine.log.filter(({ kind }) => kind === "question"));
      }
    }),
  );

/** What comes after the cursor's module can wait: after an edit to a much-used one, that is most of the program. */
const whileTyping = <V>(question: (program: Program, place: Place) => V): ((served: Served, place: Place) => V) =>
  answering(({ project }, place) =>
    project.ask((program) => question(program, inPortableTerms(project, place)), lastStepFor(project, place.file)),
  );

function lastStepFor(project: Project, file: string): StepId {
  const end = stepId(moduleEnd, project.portable(file));
  return project.hasStep(end) ? end : CHECKED;
}

function fileOf({ project }: Served, path: string): SourceFile {
  const file = project.fileAt(path);
  if (!file) throw new Unanswerable(`cannot open '${path}'`);
  return file;
}

async function build({ project }: Served, _: null): Promise<Build> {
  const { output, native, hasErrors } = await buildProject(project, privateOutput);
  const diagnostics = diagnosticsOf(project);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  if (hasErrors) throw failed("program", errors.map(({ text }) => text).join("\n"), diagnostics);
  if (!output) throw failed("config", "Error: these options make no executable");
  return { executable: output.path, diagnostics, compiled: native!.compiled, linked: native!.linked };
}

/** `open` are the files that the editor shows. */
function check({ project }: Served, open: readonly string[]): Checked {
  const engine = project.update(VETTED);
  return {
    diagnostics: diagnosticsOf(project, VETTED, (file) => open.includes(file)),
    members: engine.inspect((inspector) =>
      open.filter((file) => inspector.writersOf(itemLines, project.portable(file)).length > 0),
    ),
    libDir: project.session.options.libDir,
  };
}

function diagnostics({ project }: Served, _: null): Diagnostic[] {
  project.update(VETTED);
  return diagnosticsOf(project, VETTED);
}

function complete(served: Served, place: Place): Completions {
  const { project } = served;
  if (!isScript(place.file)) {
    const found = whileTyping(completions)(served, place);
    return withImportEdits(fileOf(served, place.file), found);
  }
  const libDir = project.roots.length > 0 ? project.session.options.libDir : served.usualLibDir;
  return scriptCompletions(fileOf(served, place.file), place, libDir, (path) => project.fileAt(path));
}

function unusedImports(served: Served, path: string): TextEdit[] {
  const own = diagnostics(served, null).filter(({ place }) => place?.file === path);
  return withoutUnusedImports(fileOf(served, path), own);
}

function documentation(served: Served, { file, line, column, endColumn }: Span): string {
  const source = fileOf(served, file);
  return endColumn === column
    ? moduleDocumentation(source)
    : documentationAt(source, source.offsetAt({ line, column }));
}

export const METHODS = {
  parse: answering((served: Served, path: string): SyntaxNode => syntaxTree(fileOf(served, path))),
  nodeAt: answering((served: Served, place: Place): SyntaxNode => nodeAt(fileOf(served, place.file), place)),
  outline: answering((served: Served, path: string) => outlineOf(fileOf(served, path))),
  folds: answering((served: Served, path: string) => foldsOf(fileOf(served, path))),
  documentation,
  typeOf: onProgram(typeAt),
  resolveOverload: onProgram(resolutionAt),
  definition: onProgram(definition),
  typeDefinition: onProgram(typeDefinition),
  references: answering(({ project }: Served, place: Place & Surroundings): Reference[] =>
    packageReferences(project, place),
  ),
  highlights: onProgram(highlights),
  renamable: onProgram((program, place: Place) => renamable(program, place).span),
  rename: answering(({ project }: Served, renaming: Renaming): TextEdit[] => rename(project, renaming)),
  hover: onProgram(hover),
  expansion: onProgram(expansionAt),
  completions: answering(complete),
  signatureHelp: whileTyping(signatureHelp),
  symbols: onProgram(searchSymbols),
  inlayHints: onProgram(inlayHints),
  semanticTokens: onProgram(semanticTokens),
  routines: onProgram(routinesAt),
  incomingCalls: onProgram(incomingCalls),
  outgoingCalls: onProgram(outgoingCalls),
  implementations: onProgram(implementations),
  types: onProgram(typesAt),
  supertypes: onProgram(supertypes),
  subtypes: onProgram(subtypes),
  hasFile: onProgram((program, { file }: { file: string }) => isInProgram(program, file)),
  modules: onProgram(modules),
  moduleSymbols: onProgram(moduleSymbols),
  uses: onProgram(uses),
  callers: onProgram(callers),
  callees: onProgram(callees),
  effects: onProgram(effects),
  typedTree: onProgram(typedTree),
  unusedImports: answering(unusedImports),
  diagnostics,
  check,
  build,
  rebuild: ({ project, history }: Served, _: null): Promise<Rebuild> => rebuild(project, history.startReporting()),
  stats: ({ history }: Served, _: null): Stats => history.stats(),
};

export type Methods = typeof METHODS;
