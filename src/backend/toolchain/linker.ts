// Chooses the linker, and works out what a link has read and where it looked in vain.
import { basename, delimiter, dirname } from "node:path";
import { isLeft, right } from "fp-ts/lib/Either.js";
import { isOn } from "../../queries/modules/config/options.ts";
import { compilerVariable, isCrossBuild } from "./commands.ts";
import {
  foldersOfTinyC,
  askDriver,
  type DriverPlan,
  remembered,
  SCRATCH,
  withFilesBehind,
  type Workspace,
} from "./driver.ts";
import { fileStartsWith } from "./files.ts";
import { asPassedOn, valuesOf } from "./flag-files.ts";
import { askProgram, type Attempt, type Command, failure } from "./programs.ts";

/** These stand for the output and the objects in a command, until each attempt fills them in. */
export const OUTPUT = "%nimq.output%";
export const OBJECTS = "%nimq.objects%";

const FAST_LINKERS = ["mold", "lld", "gold"];
/** These choose the linker, or only GNU's obeys them. */
const STEERING_VARIABLES = ["LD_RUN_PATH", "LDEMULATION", "GNUTARGET", "COMPILER_PATH", "GCC_EXEC_PREFIX"];
const SPEAKS_TO_LINKER = /^--?(fuse-ld|ld-path|flto|T|B|specs|target|nostdlib|nostartfiles|[erz]$|Xlinker)/;
/** The options of the linker that the fast ones take in the same sense as the system's own. */
const COMMON_OPTION = new RegExp(
  "^[^-@]|^-[lL]|^--?(R|rpath|soname|E|export-dynamic|(no-)?as-needed|(no-)?whole-archive|(start|end)-group|" +
    "B(static|dynamic)|enable-new-dtags)(=|$)",
);

export interface Linker extends Command {
  readonly isFast: boolean;
  readonly identity: string;
  /** The files that its identity rests on. */
  readonly programs: readonly string[];
  /** It must be asked in every build. */
  readonly isWrapped: boolean;
  /** The words that the driver and the linker get. */
  readonly arguments: readonly string[];
  readonly writesDepfile: boolean;
  /** Where it looks for a library after the folders that its words name. */
  readonly defaultFolders: readonly string[];
}

/** Of two archives that define a symbol, GNU's linker takes the first after the reference, and the fast ones the first. */
function mayHoldTwoArchives(words: readonly string[], { LIBRARY_PATH }: Workspace["shell"]["env"]): boolean {
  const parts = words.flatMap((word) => word.split(","));
  const mayFindArchives = Boolean(LIBRARY_PATH) || parts.some((part) => /^-(L|B?static)/.test(part));
  const isOwnLibrary = (part: string): boolean => /^-l(?!(m|c|dl|rt|pthread)$)/.test(part);
  return new Set(parts.filter((part) => part.endsWith(".a") || (mayFindArchives && isOwnLibrary(part)))).size > 1;
}

/** The flags that select a faster linker, if there is one and it would make the same of this command. */
export function fastLinkerFlags({ options, shell, inputs }: Workspace, words: readonly string[]): string[] | undefined {
  const isStock = ["linkerexe", "linktmpl"].every((name) => !compilerVariable(options, name)) && options.cc !== "tcc";
  if (!isStock || isCrossBuild(options) || options.os !== "linux" || options.app === "staticlib") return undefined;
  const isCommon = (word: string): boolean =>
    word.startsWith("-Wl,")
      ? word.split(",").every((part, index) => index === 0 || COMMON_OPTION.test(part))
      : !SPEAKS_TO_LINKER.test(word);
  if (STEERING_VARIABLES.some((name) => shell.env[name]) || !words.every(isCommon)) return undefined;
  if (mayHoldTwoArchives(words, shell.env)) return undefined;
  const folderOf = (name: string): string => dirname(inputs.searchProgram(name).found ?? "");
  const found = FAST_LINKERS.find((name) => folderOf(`ld.${name}`) !== ".");
  // An `ld` that the user has put before the system's is meant to run.
  if (!found || ![".", "/usr/bin", "/bin", folderOf(`ld.${found}`)].includes(folderOf("ld"))) return undefined;
  // A build id is a hash of the whole output: a fifth of the time to link, and of use only to what is shipped.
  const noBuildId = options.opt === "none" && !isOn(options, "debuginfo") ? ["-Wl,--build-id=none"] : [];
  return [`-fuse-ld=${found}`, ...(options.cc === "gcc" ? ["-fno-use-linker-plugin"] : []), ...noBuildId];
}

type Abilities = Pick<Linker, "writesDepfile" | "defaultFolders">;

async function askAbilities(workspace: Workspace, plan: DriverPlan): Promise<Abilities | undefined> {
  const [{ shell, options }, { lastProgram, words }] = [workspace, plan];
  if (options.cc === "tcc")
    return { writesDepfile: false, defaultFolders: (await foldersOfTinyC(workspace, plan, "libraries")) ?? [] };
  if (!lastProgram) return undefined;
  const help = await askProgram([lastProgram, "--help"], shell);
  const hasScript = help.out.includes("--default-script");
  const script = hasScript ? (await askProgram([lastProgram, "--verbose"], shell)).out : "";
  const root = valuesOf(words, /^--sysroot=/).at(-1) ?? "";
  if (help.died) return undefined;
  return {
    writesDepfile: help.out.includes("--dependency-file"),
    defaultFolders: [...script.matchAll(/SEARCH_DIR\("(=?)(.*?)"\)/g)].map(
      ([, isRooted, dir]) => (isRooted && root) + dir,
    ),
  };
}

export async function openLinker(workspace: Workspace, command: Command, fast?: readonly string[]): Attempt<Linker> {
  const { inputs, options } = workspace;
  const [name, ...flags] = [...command.words, ...(fast ?? [])];
  const mute = {
    tail: command.tail,
    isFast: fast !== undefined,
    isWrapped: false,
    arguments: [],
    writesDepfile: false,
    defaultFolders: [],
  };
  if (options.app === "staticlib") {
    const { found } = inputs.searchProgram(name);
    if (!found) return failure(`cannot find '${name}', which makes static libraries`);
    const programs = withFilesBehind(inputs, [found]);
    return right({ ...mute, words: [found, ...flags], identity: inputs.fingerprint(programs), programs });
  }
  const question = flags.map((word) => word.replace(OUTPUT, `${SCRATCH}/made`).replace(OBJECTS, `${SCRATCH}/empty.o`));
  const asked = await askDriver(workspace, "linker", [name, ...question]);
  if (isLeft(asked)) return asked;
  const plan = asked.right;
  return right({
    ...mute,
    ...(await remembered(workspace, plan, () => askAbilities(workspace, plan))),
    words: [plan.program, ...flags],
    identity: plan.identity,
    programs: plan.paths,
    isWrapped: plan.isWrapped,
    arguments: plan.words.filter((word) => !word.includes(SCRATCH)),
  });
}

/** Each word, or value of an option, that may be the name of a file. */
export const pathsNamedBy = ({ arguments: words }: Linker): string[] => [
  ...new Set(words.map((word) => word.replace(/^-(-?[\w-]+=|T|[^]*)/, "")).filter(Boolean)),
];

/** A thin archive holds only the paths of its members, and not every linker lists them. */
export async function membersOfThinArchives({ inputs, shell }: Workspace, read: readonly string[]): Promise<string[]> {
  const members: string[] = [];
  for (const path of read.filter((each) => fileStartsWith(inputs.absolute(each), "!<thin>")))
    members.push(...(await askProgram(["ar", "t", path], shell)).out.split("\n").filter(Boolean));
  return members;
}

/** For each library and each file that was found by a search: the places that were tried, up to the one that served. */
export function placesSearched({ inputs, shell }: Workspace, linker: Linker, read: readonly string[]): string[] {
  const words = asPassedOn(linker.arguments, inputs).words;
  // A driver leaves out those of its own folders that are missing.
  const prefixes = [...(shell.env.LIBRARY_PATH?.split(delimiter) ?? []), ...valuesOf(words, /^-B(?![a-z]+$)/)];
  const named = [...valuesOf(words, /^(-L|--library-path=?)/), ...linker.defaultFolders];
  const absolute = (dirs: readonly string[]): string[] => [...new Set(dirs.map((dir) => inputs.absolute(dir)))];
  const [folders, wasRead] = [absolute(named), new Set(absolute(read))];
  const libraries = valuesOf(words, /^(-l|--library=|--library$)/).map((name) =>
    name.startsWith(":") ? name.slice(1) : `lib${name}.a`,
  );
  const found = [...wasRead].filter((path) => folders.includes(dirname(path))).map((path) => basename(path));
  const scripts = valuesOf(words, /^(-T|--(version-)?script=?)/).filter((name) => !name.startsWith("/"));
  const tried = [...new Set([...libraries, ...found, ...scripts])].flatMap((name) => {
    const [, stem] = /^(lib.*)\.(a|so|dylib)$/.exec(name) ?? [];
    const spellings = stem === undefined ? [name] : [...new Set([name, `${stem}.so`, `${stem}.a`])];
    const placesIn = (dir: string): string[] => spellings.map((spelling) => `${dir}/${spelling}`);
    const served = folders.findIndex((dir) => placesIn(dir).some((path) => wasRead.has(path)));
    return [...absolute(prefixes), ...(served < 0 ? folders : folders.slice(0, served + 1))].flatMap(placesIn);
  });
  return [...new Set(tried)];
}
