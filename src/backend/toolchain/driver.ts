// Asks a compiler's driver, with `-###`, which programs it would run and with which arguments.
import { realpathSync, writeFileSync } from "node:fs";
import { basename, delimiter, dirname, isAbsolute, join } from "node:path";
import { right } from "fp-ts/lib/Either.js";
import { fileStartsWith, readIfPresent, withScratchFolder } from "./files.ts";
import { asPassedOn, valuesOf } from "./flag-files.ts";
import { keyOf } from "./hashes.ts";
import type { Inputs } from "./inputs.ts";
import { askProgram, type Attempt, failure, isExecutable, type Outcome } from "./programs.ts";
import { readRecord, writeRecord } from "./records.ts";
import { quotedWords } from "./shell-words.ts";
import type { BuildSettings } from "./sources.ts";

/** What every step of a build works with. */
export interface Workspace extends BuildSettings {
  readonly inputs: Inputs;
}

/** The variables that change what the tools make. */
export const VARIABLES = {
  compiler: ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "OBJC_INCLUDE_PATH", "GCC_COMPARE_DEBUG"],
  linker: ["LIBRARY_PATH", "LPATH", "LD_RUN_PATH", "LD_LIBRARY_PATH", "GNUTARGET", "LDEMULATION", "SOURCE_DATE_EPOCH"],
  both: ["GCC_EXEC_PREFIX", "COMPILER_PATH", "CCC_OVERRIDE_OPTIONS", "SDKROOT", "MACOSX_DEPLOYMENT_TARGET"],
};

/** Stands, in a question, for a scratch folder that holds the empty files `empty.c` and `empty.o`. */
export const SCRATCH = "\0scratch";

/** The options whose files a compiler reads without listing them in its depfile. */
const UNLISTED_FILE =
  /^--?(f(pass-)?plugin|specs|fsanitize-[\w-]*list|fprofile-(list|remapping-file)|[\w-]+-seed-file)=|^-(load|plugin|include-pch)$/;
/** The parts of an answer that differ from one run or folder to the next. */
const INCIDENTAL = /\/cc\w{6}\b|\/[\w.]+-[\da-f]{6}\.\w+\b|"-f\w+-compilation-dir(=|" ")(?:[^"\\]|\\.)*"/g;

export interface DriverPlan {
  /** The driver's absolute path. */
  readonly program: string;
  /** Differs when a program does, or its arguments, or a variable that it obeys. */
  readonly identity: string;
  /** The words of all the commands that it would run. */
  readonly words: readonly string[];
  readonly isGcc: boolean;
  /** Something stands in front of the real driver. It may obey anything, so it is asked again in every build. */
  readonly isWrapped: boolean;
  /** The path of the program that the last command ends in. */
  readonly lastProgram?: string;
  /** The files that the answer rests on, present or not. */
  readonly paths: readonly string[];
}

interface StoredPlan {
  readonly plan: DriverPlan;
  readonly fingerprint: string;
}

/** `-march=native` means another thing once a cache has moved to another processor. */
export async function processorFor(words: readonly string[]): Promise<string> {
  return words.some((word) => word.endsWith("=native")) ? ((await import("node:os")).cpus()[0]?.model ?? "") : "";
}

/** The answer has `SCRATCH` for the folder, too. */
export function askInScratch({ folders, shell }: Workspace, question: readonly string[]): Promise<Outcome> {
  return withScratchFolder(join(folders.store, keyOf(question)), async (scratch) => {
    for (const name of ["empty.c", "empty.o"]) writeFileSync(join(scratch, name), "");
    const outcome = await askProgram(
      question.map((word) => word.replace(SCRATCH, () => scratch)),
      shell,
    );
    return { ...outcome, err: outcome.err.replaceAll(scratch, SCRATCH).replaceAll(basename(scratch), "") };
  });
}

const linesAfter = (answer: string, start: RegExp): string[] =>
  answer.split("\n").flatMap((line) => (start.test(line) ? [line.replace(start, "")] : []));

/** What a script hands over to, or reads, by a command such as `exec` or `cat`. */
const OPERAND = /(?:^|[\s;(`])(exec|cat|source|\.)\s+"?([\w./+-]+)/gm;

/** `paths`, and what the scripts among them visibly run or read: by its path, on the `PATH`, or beside the script. */
export function withFilesBehind(inputs: Inputs, paths: readonly string[]): string[] {
  const found = new Set(paths);
  for (const script of found) {
    const text = fileStartsWith(script, "#!") ? (readIfPresent(script, "utf8") ?? "") : "";
    const words = [...new Set(text.match(/[^\s"'`$(){}=;|&<>!:]+/g))].filter((word) => word.includes("/"));
    // A path may follow a variable or a command that gives the script's own folder.
    const beside = words.map((word) => join(dirname(script), word.slice(word.indexOf("/"))));
    for (const path of [...words.filter((word) => isAbsolute(word)), ...beside].filter(isExecutable)) found.add(path);
    const written = [...text.matchAll(/>\s*"?([\w./+-]+)/g)].map(([, name]) => name);
    for (const [, command, name] of text.matchAll(OPERAND)) {
      const path = command === "exec" ? inputs.searchProgram(name).found : inputs.absolute(name);
      if (path && !written.includes(name) && !/^\/(dev|proc|sys)\//.test(path)) found.add(path);
    }
  }
  return [...found];
}

/** gcc and clang say by which path they were started. tcc answers nothing, and runs nothing else. */
function speaksForItself({ options }: Workspace, program: string, answer: string): boolean {
  if (fileStartsWith(program, "#!")) return false;
  const real = realpathSync.native(program);
  const isInstalledAt = (dir: string): boolean => [dirname(program), dirname(real)].includes(dir);
  const isClang = /clang/.test(basename(real)) && linesAfter(answer, /^InstalledDir: /).some(isInstalledAt);
  return isClang || linesAfter(answer, /^COLLECT_GCC=/).includes(program) || options.cc === "tcc";
}

/** gcc names `collect2`, which runs the linker, and with link-time optimisation the compiler again. */
function programsOf(command: readonly string[]): string[] {
  if (basename(command[0]) !== "collect2") return [command[0]];
  const linker = ["ld", ...valuesOf(command, /^-fuse-ld=/).slice(-1)].join(".");
  return [command[0], ...(command.some((word) => word.startsWith("-flto")) ? ["lto1", "as"] : []), linker];
}

function planFrom(
  workspace: Workspace,
  question: readonly string[],
  { ok, err: answer }: Outcome,
  variables: readonly unknown[],
): DriverPlan {
  const { inputs, shell } = workspace;
  const [program] = question;
  const commands = linesAfter(answer, /^ (?=[^(])/)
    .map(quotedWords)
    .filter((words) => words.length > 0);
  const { words, responseFiles } = asPassedOn([...question, ...commands.flat()], inputs);
  const prefixes = [...valuesOf(question, /^-B/), ...(shell.env.COMPILER_PATH?.split(delimiter) ?? [])];
  const ownFolders = [...new Set(linesAfter(answer, /^COMPILER_PATH=/).flatMap((line) => line.split(delimiter)))];
  const names = [...linesAfter(answer, /^COLLECT_GCC=/), ...commands.flatMap(programsOf)];
  const searches = names.map((name) => inputs.searchProgram(name, [...prefixes, ...ownFolders]));
  const behind = withFilesBehind(inputs, [program, ...searches.flatMap(({ found }) => found ?? [])]);
  const named = [...valuesOf(words, UNLISTED_FILE), ...responseFiles.filter((file) => !file.match(INCIDENTAL))];
  const files = [...behind, ...named, ...linesAfter(answer, /^(Reading specs from|Configuration file:) /)];
  // A driver leaves out the folders that are missing, and names the programs that it found by their whole paths.
  const rivals = [
    ...prefixes.flatMap((dir) => [dir, ...[...names, "specs"].map((name) => join(dir, basename(name)))]),
    ...(shell.env.LIBRARY_PATH?.split(delimiter) ?? []),
    ...searches.flatMap(({ places }) => places),
  ];
  return {
    program,
    identity: keyOf(answer.replace(INCIDENTAL, ""), inputs.describe(files), variables),
    words: words.slice(1),
    isGcc: /^COLLECT_GCC=/m.test(answer),
    isWrapped: !speaksForItself(workspace, program, answer) || (!ok && workspace.options.cc !== "tcc"),
    lastProgram: commands.length > 0 ? searches.at(-1)!.found : undefined,
    paths: [...new Set([...files, ...rivals])],
  };
}

/** The answer is kept for all projects, for as long as the programs that it names are the same. */
export async function askDriver(
  workspace: Workspace,
  role: "compiler" | "linker",
  [name, ...flags]: readonly string[],
): Attempt<DriverPlan> {
  const { inputs, shell, folders } = workspace;
  const program = inputs.searchProgram(name).found;
  if (!program) {
    const what = role === "compiler" ? "C compiler" : "linker";
    return failure(`cannot find the ${what} '${name}'; install it, or choose another with --cc`);
  }
  const variables = [...VARIABLES[role], ...VARIABLES.both].map((variable) => shell.env[variable]);
  const key = keyOf(program, flags, variables, shell.env.PATH, await processorFor(flags));
  const record = join(folders.store, `${key}.plan`);
  const stored = readRecord<StoredPlan>(record);
  if (stored && inputs.fingerprint(stored.plan.paths) === stored.fingerprint) return right(stored.plan);

  const question = [program, ...flags, "-###"];
  const plan = planFrom(workspace, question, await askInScratch(workspace, question), variables);
  const fingerprint = inputs.fingerprint(plan.paths);
  if (!plan.isWrapped) writeRecord(record, { plan, fingerprint } satisfies StoredPlan);
  return right(plan);
}

/** The answer to a further question, which follows from a plan alone. It is not kept if `ask` gives nothing. */
export async function remembered<T>(
  { folders }: Workspace,
  plan: DriverPlan,
  ask: () => Promise<T | undefined>,
): Promise<T | undefined> {
  const record = join(folders.store, `${plan.identity}.answer`);
  const stored = readRecord<T>(record);
  if (stored) return stored;
  const answer = await ask();
  if (answer) writeRecord(record, answer);
  return answer;
}

/** tcc is its own preprocessor and linker, and lists the folders that each searches under a heading. */
export async function foldersOfTinyC(
  { shell }: Workspace,
  { program }: DriverPlan,
  heading: "include" | "libraries",
): Promise<string[] | undefined> {
  const { out } = await askProgram([program, "-print-search-dirs"], shell);
  return new RegExp(`^${heading}:\n((?: .*\n)*)`, "m").exec(out)?.[1].match(/\S.*/g) ?? undefined;
}
