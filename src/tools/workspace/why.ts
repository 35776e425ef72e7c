// `nimq why`: builds, and gives for each declaration that was checked again the chain of causes from the edit to it.
import { relative } from "node:path";
import { type StepId, stepId } from "../../engine/api.ts";
import type { Cause, Engine, LogEntry } from "../../engine/index.ts";
import { fromBytes } from "../../ir/names.ts";
import type { Command, FileWrite } from "../../queries/catalog.ts";
import { declarationsOf } from "../../queries/modules/declarations.ts";
import { item } from "../../queries/sem/top-level/files.ts";
import { actualPathOf } from "../../queries/types/paths.ts";
import type { Invocation } from "../cli/tool-table.ts";
import { type Declaration, declarationOf, declarationOfStep, isCheck } from "./declarations.ts";
import { failureOf } from "./failures.ts";
import { History } from "./history.ts";
import { Project } from "./project.ts";
import { buildAndReport } from "./rebuilding.ts";

const shownPath = (file: string): string => (relative("", file).startsWith("..") ? file : relative("", file));
const declarationText = ({ title, place }: Declaration): string => `${title} (${shownPath(place.file)}:${place.line})`;

const INPUTS: Readonly<Record<string, (key: string) => string>> = {
  fileText: (path) => `${shownPath(path)} changed`,
  pathKind: (path) => `${shownPath(path)} came or went`,
  dirEntries: (path) => `the entries of ${shownPath(path)} changed`,
  moduleNames: (path) => `a module came or went in ${shownPath(path)}`,
  realPath: (path) => `${shownPath(path)} leads elsewhere now`,
  isStopped: () => "an editor had stopped compile-time code",
  invocation: () => "the command line changed",
  envVar: (name) => `the environment variable ${name} changed`,
  commandOutput: (key) => `the command '${fromBytes((JSON.parse(key) as Command).line)}' gave other output`,
  fileWrite: (key) => `writing ${shownPath((JSON.parse(key) as FileWrite).path)} had another outcome`,
  clock: (part) => `the ${part} changed`,
  configuration: () => "the options or the main file changed",
};

/** What a reader of each topic does with the declaration that published the fact. */
const FACTS: Readonly<Record<string, string>> = {
  inferredEffects: "depends on its effects, which changed",
  definitions: "runs or reads its body at compile time",
  sources: "expands or instantiates it",
  layouts: "depends on its fields or values",
  typeSources: "depends on its definition",
  typeTrees: "reads its definition at compile time",
  routineDocs: "reads its doc comment at compile time",
  typeBodies: "depends on its fields",
  typeRecipes: "depends on its generic parameters",
  instances: "shares an instance of a generic with it",
  imports: "sees other imports now",
  reexports: "sees other exports now",
  converters: "sees other converters now",
  declaredHooks: "depends on its hooks",
  moduleOptions: "is under other pushed options now",
  compileTimeState: "reads compile-time state that it writes",
  itemLines: "depends on line numbers that moved",
  itemText: "checks the style of names against its text",
  signatures: "depends on its signature",
  overflow: "looks up one of its overloads",
  methods: "depends on a method's overrides",
  methodBase: "depends on a method's base",
  baseMethods: "depends on the base methods of a name",
  rewriters: "sees other term-rewriting macros now",
  userPragmas: "uses a pragma that it defines",
  usingTypes: "takes a parameter's type from it",
  genericOptions: "instantiates it under other pushed options",
  startedModules: "imports a module that is now first imported elsewhere",
  environmentChanges: "reads an environment variable that it sets",
  searchPaths: "depends on the search paths",
  target: "depends on the target machine",
};

const OPTIONS = [
  "settings",
  "switchValues",
  "codeOptions",
  "project",
  "roots",
  "requestedNotes",
  "fatalNotes",
  "implicitModules",
  "library",
];

class Chains {
  constructor(private readonly engine: Engine) {}

  private spelling(name: string): string {
    return fromBytes(declarationsOf(this.engine.reader, name).at(-1)?.sym.get().name ?? name);
  }

  private effect({ kind, name, key }: Cause): string {
    if (kind === "argument") return "has new text";
    if (kind === "spawned") return "is new here";
    if (kind === "place") return "depends on a declaration that came, went or moved";
    if (kind === "input") return "reads that";
    if (kind === "pending") return "was left over by a build that stopped early";
    if (name === "declarations") return `looks up '${this.spelling(key)}', whose declarations changed`;
    if (name === "defines") return `tests the symbol '${fromBytes(key)}'`;
    return OPTIONS.includes(name) ? "depends on the options" : (FACTS[name] ?? "depends on it");
  }

  /** Steps that check no declaration, such as parsing, are passed over. */
  private upTo(step: StepId | undefined, cause: Cause | undefined): string[] {
    if (!step || !cause) return [];
    const earlier =
      cause.kind === "input"
        ? [INPUTS[cause.name]?.(actualPathOf(this.engine.reader, cause.key)) ?? "something outside the program changed"]
        : this.upTo(cause.by, cause.cause);
    // The text of a declaration is published by its file, under the declaration's key.
    const edited = cause.name === "itemText" ? declarationOfStep(this.engine, stepId(item, cause.key)) : undefined;
    if (edited && stepId(item, cause.key) !== step) earlier.push(`${declarationText(edited)} has new text`);
    const declaration = declarationOfStep(this.engine, step);
    return declaration ? [...earlier, `${declarationText(declaration)} ${this.effect(cause)}`] : earlier;
  }

  textOf(entry: LogEntry): string[] {
    const declaration = declarationOf(this.engine, entry);
    if (!declaration) return [];
    const links = this.upTo(entry.step, entry.cause);
    if (entry.kind === "query") links.push(`${declarationText(declaration)} is instantiated there`);
    return [declarationText(declaration), ...links.map((link, index) => `  ${index > 0 ? "-> " : ""}${link}`)];
  }
}

export async function why({ args, installation, terminal }: Invocation): Promise<number> {
  const project = new Project(args.toSpliced(args.indexOf("why"), 1), installation);
  try {
    const { printed, redone, hasErrors } = await buildAndReport(project, new History(project).startReporting());
    for (const [stream, bytes] of printed) terminal.writeBytes(stream, bytes);
    const { engine, session } = project;
    const checks = engine.log.filter(isCheck);
    const isFirst = engine.log.some(
      ({ name, key, cause }) =>
        name === "module" && key === session.configuration.project.mainFile && cause.kind === "spawned",
    );
    const chains = isFirst
      ? ["the cache had no build of this program"]
      : checks.flatMap((entry) => new Chains(engine).textOf(entry));
    terminal.line("out", [...chains, redone || "nothing changed, and nothing was redone"].join("\n"));
    return hasErrors ? 1 : 0;
  } catch (error) {
    terminal.line("err", failureOf(error).text);
    return 1;
  } finally {
    project.close();
  }
}
