// The C compiler as one command line sets it up: which program it is, and where it looks for headers.
import { delimiter } from "node:path";
import { isLeft, right } from "fp-ts/lib/Either.js";
import type { FileSettings } from "./commands.ts";
import {
  foldersOfTinyC,
  askDriver,
  askInScratch,
  type DriverPlan,
  remembered,
  SCRATCH,
  type Workspace,
} from "./driver.ts";
import { valuesOf, withResponseFiles } from "./flag-files.ts";
import { keyOf } from "./hashes.ts";
import type { Attempt, Command } from "./programs.ts";

export interface Compiler extends Command {
  readonly plan: DriverPlan;
  /** Covers all that goes into an object, apart from its source and what that includes. */
  readonly key: string;
  /** Also those that are missing, in no order. */
  readonly headerFolders: readonly string[];
  /** It reads or writes files that are named after the object, so that must have its lasting name and place. */
  readonly worksInPlace: boolean;
  readonly keepsDepfile: boolean;
  /** What nimq adds to the command for any file, and what it adds besides for a unit. */
  readonly added: { readonly always: readonly string[]; readonly forUnits: readonly string[] };
}

const NAMES_FILES_AFTER_OBJECT = new RegExp(
  "^--?(coverage|ftest-coverage|fcoverage-mapping|fprofile-|fbranch-probabilities|fauto-profile|gsplit-dwarf|" +
    "save-temps|fstack-usage|fcallgraph-info|fdump-|fopt-info.*=|ftime-trace|fsave-optimization-record|aux-info|" +
    "[fg]record-(gcc-switches|command-line)|Wa,-a)",
);

export const ADDED_FOR_GCC: Compiler["added"] = {
  // The depfile must name a header by the path that led to it, since a link on that path may change.
  always: ["-fno-canonical-system-headers"],
  // A unit is full of macros, and noting where each of their tokens came from takes a twentieth of gcc's time.
  forUnits: ["-ftrack-macro-expansion=0"],
};

/** The build asks for a depfile of its own, which must list the system's headers too. */
const withoutDepfileFlags = (words: readonly string[]): string[] =>
  words.filter((word, index) => !/^-(Wp,-)?M(M?D\b|P$|[FTQ])/.test(word) && !/^-M[FTQ]$/.test(words[index - 1] ?? ""));

async function askHeaderFolders(workspace: Workspace, question: readonly string[]): Promise<string[] | undefined> {
  const { err } = await askInScratch(workspace, [...question, "-E", "-v"]);
  const [, list] = /search starts here:\n([^]*)^End of search list/m.exec(err) ?? [];
  if (list === undefined) return undefined;
  const ignored = [...err.matchAll(/^ignoring \w+ directory "(.*)"$/gm)];
  return [...ignored, ...list.matchAll(/^ (.*?)(?: \(framework directory\))?$/gm)].map(([, folder]) => folder);
}

export async function openCompiler(
  workspace: Workspace,
  command: Command,
  language: FileSettings["language"],
  launcherIdentity: string,
): Attempt<Compiler> {
  const { inputs, shell, folders } = workspace;
  const given = withResponseFiles(command.words, inputs).words;
  const [name, ...flags] = withoutDepfileFlags(given);
  const operands = ["-x", language, `${SCRATCH}/empty.c`, "-o", `${SCRATCH}/made.o`];
  const asked = await askDriver(workspace, "compiler", [name, ...flags, ...operands]);
  if (isLeft(asked)) return asked;
  const plan = asked.right;
  const words = [plan.program, ...flags];
  const listed = await remembered(workspace, plan, () =>
    workspace.options.cc === "tcc"
      ? foldersOfTinyC(workspace, plan, "include")
      : askHeaderFolders(workspace, [...words, ...operands]),
  );
  // The assembler has folders of its own, and tcc lists only its built-in ones.
  const named = [...valuesOf(plan.words, /^-(I|isystem|iquote)/), ...(shell.env.CPATH?.split(delimiter) ?? [])];
  const keepsDepfile = words.length < given.length;
  const worksInPlace = keepsDepfile || [...flags, ...plan.words].some((word) => NAMES_FILES_AFTER_OBJECT.test(word));
  // Debug information names the working folder.
  const place = [(worksInPlace || plan.words.some((word) => /^-g(?!nu)/.test(word))) && shell.cwd];
  if (worksInPlace) place.push(folders.nimcache);
  // These change an object's bytes too, and the releases of nimq share one store.
  const added = plan.isGcc ? ADDED_FOR_GCC : { always: [], forUnits: [] };
  return right({
    words,
    added,
    tail: command.tail,
    plan,
    // A launcher's objects need not equal local ones: distcc's name their source otherwise.
    key: keyOf(plan.identity, launcherIdentity, given, added, command.tail, place),
    headerFolders: [...new Set([...(listed ?? []), ...named].map((folder) => folder || "."))],
    worksInPlace,
    keepsDepfile,
  });
}
