// Works out a run's inputs from the observer's log. Paths are bytes.
import { constants, realpathSync } from "node:fs";
import { constants as system } from "node:os";
import type { Environment } from "../../host/installation.ts";
import { bytesOf, hashOf, kindIn, type Reads, type Sighting, stateOf, type Use } from "./state.ts";
import { libraryReadsVariables } from "./variables.ts";

interface Access extends Sighting {
  readonly kind: "read" | "list" | "replace" | "move";
  readonly path: string;
  /** In nanoseconds. */
  readonly time: string;
}

/** A record that is only a word has no more than its `path`. */
export type Entry =
  Access | { readonly kind: "variable" | "writes" | "starts" | "disturbed" | "complete"; readonly path: string };

const FIELDS = 6;
const MISSING = String(-system.errno.ENOENT);
/** These hold the same in every run, or only what the run itself has put there, or chance. */
const NO_INPUT =
  /^\/dev\/(null|zero|full|u?random|std(in|out|err)|fd(\/\d+)?)$|^\/proc(\/(self|thread-self)(\/(exe|cwd|s?maps|stat[mu]?s?|cmdline|auxv|environ|task|fd(\/\d+)?))?)?$/;
const KERNEL = /^\/(proc|sys)(\/|$)/;
/** Files of the kernel that libraries read as they start. Unlike others there, reading one again does no harm. */
const KERNEL_SETTING =
  /^\/(proc\/(filesystems$|\d+\/mounts$|sys\/)|sys\/(devices\/system\/cpu|fs\/selinux|kernel\/mm)(\/|$))/;

export function parseLog(text: string): Entry[] {
  const fields = text.split("\0");
  return Array.from({ length: Math.floor((fields.length - 1) / FIELDS) }, (_, index) => {
    const [kind, path, time, own, target, names] = fields.slice(index * FIELDS, (index + 1) * FIELDS);
    const entries = names.split("/").filter((entry) => !/^(.\.\.?)?$/.test(entry));
    return { kind, path, time, own, target, entries } as Entry;
  });
}

export const isAccess = (entry: Entry): entry is Access => ["read", "list", "replace", "move"].includes(entry.kind);
export const tidied = (path: string): string => path.replace(/\/\.?(?=\/|$)/g, "") || "/";

function realPathOf(path: string): string {
  try {
    return realpathSync.native(bytesOf(path), "latin1");
  } catch {
    return path;
  }
}

/** A second write within one tick of the file system's clock would leave the file's times as they are. */
function isTooFresh({ target, time }: Access): boolean {
  const changed = BigInt(target.split(" ")[5]);
  const tick = changed % 1_000_000_000n === 0n ? 2_000_000_000n : 20_000_000n;
  return BigInt(time) - changed < tick;
}

/** `undefined` if no later look at the path can tell whether the run would get the same from it. */
function useOf(access: Access): Use | undefined {
  const { kind, path, target } = access;
  const real = realPathOf(path);
  const isFolderOfKernel = kindIn(target) === constants.S_IFDIR && !/^\/proc\/\d/.test(real);
  if (KERNEL.test(path) || KERNEL.test(real))
    return kind === "read" && (KERNEL_SETTING.test(real) || isFolderOfKernel) ? "content" : undefined;
  const use = kind === "move" ? "read" : kind;
  if (kindIn(target) === constants.S_IFREG) return use === "read" && isTooFresh(access) ? undefined : use;
  return kindIn(target) === 0 || kindIn(target) === constants.S_IFDIR ? use : undefined;
}

/** Leaves out the reads of what the run itself had written. */
function fromOutside(accesses: readonly Access[]): Access[] {
  const firsts = new Map<string, Access>();
  return accesses.filter((access) => {
    const first = firsts.get(tidied(access.path));
    if (!first) firsts.set(tidied(access.path), access);
    return !first || first.target === access.target || (first.own !== MISSING && first.kind !== "replace");
  });
}

function variablesOf(log: readonly Entry[], inputs: readonly Access[]): Reads["variables"] {
  const asked = log.filter(({ kind }) => kind === "variable").map(({ path }) => path);
  const isHidden =
    asked.length === 0 ||
    asked.some((name) => /[^ -~]/.test(name)) ||
    log.some(({ kind, path }) => kind === "starts" || /^\/proc\/.*\/environ$/.test(path)) ||
    inputs.some(
      ({ kind, path, target }) =>
        kind === "read" && kindIn(target) === constants.S_IFREG && libraryReadsVariables(path),
    );
  return isHidden ? "all" : asked;
}

/** `undefined` if they are not all known. The caller answers for the files in `known`. */
export function readsOf(log: readonly Entry[], known: readonly string[], env: Environment): Reads | undefined {
  if (log.at(-1)?.kind !== "complete") return undefined;
  const accesses = log.filter(isAccess).filter(({ path }) => !known.includes(path) && !NO_INPUT.test(tidied(path)));
  // A folder that moves takes along files that no record names.
  if (accesses.some(({ kind, own }) => kind === "move" && kindIn(own) !== constants.S_IFREG && own !== MISSING))
    return undefined;
  const inputs = fromOutside(accesses);
  const paths: [Use, string][] = [];
  for (const access of inputs) {
    const use = useOf(access);
    if (use === undefined) return undefined;
    paths.push([use, access.path]);
  }
  const found = { paths, variables: variablesOf(log, inputs) };
  const states = paths.map(([use, path], index) => stateOf(use, path, inputs[index]));
  return { ...found, state: hashOf(found, states, env) };
}
