// Splits a command as a shell would. Nim hands its flags to one, so they may hold quotes, variables, patterns, and
// commands such as `pkg-config` in backticks.
import { dirname, resolve } from "node:path";
import { right } from "fp-ts/lib/Either.js";
import { statusOf } from "./files.ts";
import { type Attempt, type Command, failure, runProgram, type Shell } from "./programs.ts";

const WORD = /(?:[^\s"'\\]|\\[^]|"(?:[^"\\]|\\[^])*"|'[^']*')+/g;
const QUOTING = /\\([^])|"((?:[^"\\]|\\[^])*)"|'([^']*)'/g;
/** What only a shell can work out, outside of quotes: an expansion, a comment, or a quote that is left open. */
const NEEDS_SHELL = /[`$*?[()"'\\]|(^|\s)[~#]/;

/** Obeys quotes and backslashes, and nothing else. Response files and a driver's report are written so, too. */
export const quotedWords = (text: string): string[] =>
  (text.match(WORD) ?? []).map((word) =>
    word.replace(
      QUOTING,
      (_, escaped?: string, double?: string, single?: string) =>
        escaped ?? single ?? double!.replace(/\\(["\\$`])/g, "$1"),
    ),
  );

/** The text, at its own length, with all that is quoted blanked out. An expansion in double quotes leaves a `$`. */
const unquotedPart = (text: string): string =>
  text.replace(QUOTING, (whole, _, double?: string) =>
    (double && /[`$]/.test(double.replace(/\\[^]/g, "")) ? "$" : "").padEnd(whole.length, "_"),
  );

/** Where the first redirection or operator stands that is not inside a substitution. */
function startOfTail(unquoted: string): number | undefined {
  let [depth, inBackticks] = [0, false];
  for (const { 0: sign, index } of unquoted.matchAll(/[`(){}&|;]|(?:(?<=\s)\d)?[<>]/g)) {
    if (sign === "`") inBackticks = !inBackticks;
    else if ("({".includes(sign)) depth++;
    else if (")}".includes(sign)) depth--;
    else if (depth <= 0 && !inBackticks) return index;
  }
  return undefined;
}

export const hasTail = (text: string): boolean => startOfTail(unquotedPart(text)) !== undefined;

export interface Expansion extends Command {
  /** What the commands within it wrote to standard error. */
  readonly complaints: string;
}

/** The folders that patterns list, and the files that commands name, as far as the text shows them. */
function pathsBehind(text: string, cwd: string): string[] {
  const folders = quotedWords(text).flatMap((word) => {
    const at = word.search(/[*?[]/);
    return at < 0 ? [] : [`${resolve(cwd, dirname(`${word.slice(0, at)}_`))}/`];
  });
  const named = [...text.matchAll(/`[^`]*`|\$\([^)]*\)/g)].flatMap(([inner]) => inner.split(/[\s`$()<>|;&"']+/));
  return [...folders, ...named.map((word) => resolve(cwd, word)).filter((path) => statusOf(path)?.isFile())];
}

export async function expandCommand(line: string, shell: Shell, onRead?: (path: string) => void): Attempt<Expansion> {
  // A flag that `gorge` fetched may hold line breaks.
  const text = line.replaceAll("\n", " ");
  const unquoted = unquotedPart(text);
  const end = startOfTail(unquoted) ?? text.length;
  const [head, tail] = [text.slice(0, end), text.slice(end)];
  if (!NEEDS_SHELL.test(unquoted.slice(0, end))) return right({ words: quotedWords(head), tail, complaints: "" });
  if (onRead) pathsBehind(head, shell.cwd).forEach((path) => onRead(path));
  const words = ["/bin/sh", "-c", `printf '%s\\0' ${head}`];
  const { ok, out, err } = await runProgram({ words }, { cwd: shell.cwd, env: shell.env });
  if (!ok) return failure(`the shell cannot expand the flags in: ${head}`, err);
  return right({ words: out.split("\0").slice(0, -1), tail, complaints: err });
}
