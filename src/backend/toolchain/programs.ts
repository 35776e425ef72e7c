// Finds and runs the external programs of a build.
import { accessSync, constants } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { type Either, isLeft, left, right } from "fp-ts/lib/Either.js";
import { statusOf } from "./files.ts";

/** Where, and with which variables, the programs run. */
export interface Shell {
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Is told each command that compiles or links, before it runs. */
  announce?(command: string): void;
}

/** A failure outside the Nim source. `detail` is what the program printed. */
export class ToolchainError extends Error {
  constructor(
    message: string,
    readonly detail = "",
  ) {
    super(message);
  }
}

export type Attempt<T> = Promise<Either<ToolchainError, T>>;

export const failure = (message: string, detail?: string): Either<ToolchainError, never> =>
  left(new ToolchainError(message, detail));

/** Where a shell looks for a program, first to last. */
export const placesOfProgram = (name: string, { env }: Shell): string[] =>
  name.includes("/") ? [name] : (env.PATH ?? "").split(delimiter).map((dir) => join(dir, name));

export function isExecutable(path: string): boolean {
  try {
    if (!statusOf(path)?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export const findProgram = (name: string, shell: Shell): string | undefined =>
  placesOfProgram(name, shell)
    .map((path) => resolve(shell.cwd, path))
    .find(isExecutable);

export const quoted = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

export const shellLine = (words: readonly string[]): string => words.map(quoted).join(" ");

/** Windows takes 32,767 characters, and other systems at least a quarter of a MiB with the variables. */
const LONGEST_COMMAND = process.platform === "win32" ? 30_000 : 200_000;

export const isTooLong = (words: readonly string[]): boolean =>
  words.reduce((length, word) => length + word.length + 1, 0) > LONGEST_COMMAND;

export interface Command {
  readonly words: readonly string[];
  /** Shell text that follows the words, from the first redirection or operator on. */
  readonly tail?: string;
}

export interface Printed {
  readonly out: string;
  readonly err: string;
}

export interface Outcome extends Printed {
  readonly ok: boolean;
  /** A signal ended it. */
  readonly died: boolean;
}

export const bothStreams = ({ out, err }: Printed): string => [out, err].filter(Boolean).join("\n");

export const mapPrinted = ({ out, err }: Printed, change: (text: string) => string): Printed => ({
  out: change(out),
  err: change(err),
});

export async function runProgram({ words, tail }: Command, shell: Shell): Promise<Outcome> {
  shell.announce?.(tail ? `${shellLine(words)} ${tail}` : shellLine(words));
  const [program, ...args] = tail ? ["/bin/sh", "-c", `"$@" ${tail}`, "sh", ...words] : words;
  const { execa } = await import("execa");
  const { cwd, env } = shell;
  const result = await execa(program, args, { cwd, env, extendEnv: false, stdin: "ignore", reject: false });
  const isMute = result.failed && !result.stdout && !result.stderr;
  return {
    ok: !result.failed,
    died: result.isTerminated,
    out: result.stdout ?? "",
    err: (isMute ? result.shortMessage : result.stderr) ?? "",
  };
}

/** Runs a program for its answer, which is then in English. */
export const askProgram = (words: readonly string[], { cwd, env }: Shell): Promise<Outcome> =>
  runProgram({ words }, { cwd, env: { ...env, LC_ALL: "C" } });

/** Runs `work` on each item, `limit` at a time. After a failure it starts no more, and gives the earliest item's. */
export async function inParallel<T>(
  items: readonly T[],
  limit: number,
  work: (item: T) => Attempt<unknown>,
): Attempt<void> {
  const failures = new Map<number, ToolchainError>();
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < items.length && failures.size === 0) {
      const index = next++;
      const result = await work(items[index]);
      if (isLeft(result)) failures.set(index, result.left);
    }
  };
  // A fault of the disk is thrown only once every lane has ended, so that none outlives the build.
  const lanes = await Promise.allSettled(Array.from({ length: Math.min(limit, items.length) }, lane));
  for (const each of lanes) if (each.status === "rejected") throw each.reason;
  return failures.size > 0 ? left(failures.get(Math.min(...failures.keys()))!) : right(undefined);
}
