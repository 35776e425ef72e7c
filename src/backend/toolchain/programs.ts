// Finds and runs the external programs of a build.
import { accessSync, constants, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";

/** Where, and with which variables, the programs run. */
export interface Shell {
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Is told each command before it runs. */
  announce?(command: readonly string[]): void;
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

export function findProgram(name: string, shell: Shell): string | undefined {
  const dirs = name.includes("/") ? [""] : (shell.env.PATH ?? "").split(delimiter);
  return dirs.map((dir) => resolve(shell.cwd, dir, name)).find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export interface Outcome {
  readonly ok: boolean;
  /** A signal ended it. */
  readonly died: boolean;
  /** Both streams. */
  readonly output: string;
}

export async function runProgram([program, ...args]: readonly string[], shell: Shell): Promise<Outcome> {
  shell.announce?.([program, ...args]);
  const { execa } = await import("execa");
  const result = await execa(program, args, {
    cwd: shell.cwd,
    env: shell.env,
    extendEnv: false,
    stdin: "ignore",
    reject: false,
  });
  const output = [result.stdout, result.stderr].filter(Boolean).join("\n");
  return {
    ok: !result.failed,
    died: result.isTerminated,
    output: output || (result.failed ? (result.shortMessage ?? "") : ""),
  };
}

const SHELL_WORD = /(?:[^\s"'\\]|\\[^]|"(?:[^"\\]|\\[^])*"|'[^']*')+/g;
const QUOTING = /\\([^])|"((?:[^"\\]|\\[^])*)"|'([^']*)'/g;

/** Nim hands flags to a shell, so they may hold quotes, variables and commands such as `pkg-config` in backticks. */
export async function shellWords(text: string, shell: Shell): Promise<string[]> {
  if (/[`$*]/.test(text)) {
    const script = `printf '%s\\0' ${text.replaceAll("\n", " ")} 2>/dev/null`;
    const { execa } = await import("execa");
    const result = await execa("/bin/sh", ["-c", script], { ...shell, extendEnv: false, reject: false });
    if (result.failed) throw new ToolchainError(`cannot expand the C flags '${text}'`, result.stderr);
    return result.stdout.split("\0").filter(Boolean);
  }
  return (text.match(SHELL_WORD) ?? []).map((word) =>
    word.replace(
      QUOTING,
      (_, escaped?: string, double?: string, single?: string) =>
        escaped ?? single ?? double!.replace(/\\(["\\])/g, "$1"),
    ),
  );
}

/** Runs `work` on each item, `limit` at a time. After a failure it starts no more, and throws once the rest end. */
export async function inParallel<T>(
  items: readonly T[],
  limit: number,
  work: (item: T) => Promise<void>,
): Promise<void> {
  const failures = new Map<number, unknown>();
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < items.length && failures.size === 0) {
      const index = next++;
      await work(items[index]).catch((error: unknown) => failures.set(index, error));
    }
  };
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, lane));
  if (failures.size > 0) throw failures.get(Math.min(...failures.keys()));
}
