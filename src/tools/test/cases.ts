// Turns a test file into its cases: one command line for each entry of its matrix.
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fromBytes } from "../../ir/names.ts";
import { PROCESSORS } from "../../ir/target.ts";
import { interpolate } from "../../queries/modules/config/paths.ts";
import { OPERATING_SYSTEMS, targetSymbols } from "../../queries/modules/config/platforms.ts";
import { parseCommandLine, splitWords, valueOf } from "../cli/command-line.ts";
import { HOST } from "../host/platform.ts";
import { SpecError } from "./header.ts";
import { readSpec, type Spec } from "./spec.ts";
import type { Verdict } from "./verdict.ts";

interface Named {
  /** The file, and the flags of its matrix entry. */
  readonly name: string;
  readonly file: string;
}

export interface Case extends Named {
  readonly spec: Spec;
  readonly command: string;
  readonly args: readonly string[];
  /** The modules that its text names in imports, as a guide to which other test is most like it. */
  readonly imports: readonly string[];
}

/** One whose verdict is known without building anything. */
export interface Settled extends Named {
  readonly verdict: Verdict;
}

const DEFAULT_COMMAND = "nim $target --hints:on -d:testing --nimblePath:build/deps/pkgs2 $options $file";
const SYNONYMS: Readonly<Record<string, string>> = {
  win: "windows",
  "8bit": "cpu8",
  "16bit": "cpu16",
  "32bit": "cpu32",
  "64bit": "cpu64",
};
/** By service: the variable that it sets. */
const CI_SERVICES: Readonly<Record<string, string>> = { azure: "TF_BUILD", travis: "TRAVIS", appveyor: "APPVEYOR" };

function holds(condition: string): boolean | undefined {
  if (Object.hasOwn(CI_SERVICES, condition)) return process.env[CI_SERVICES[condition]] !== undefined;
  const symbol = Object.hasOwn(SYNONYMS, condition) ? SYNONYMS[condition] : condition;
  const describes = (os: string, cpu: string): boolean => targetSymbols(os, cpu).includes(symbol);
  if (describes(HOST.os, HOST.cpu)) return true;
  const isKnown =
    Object.keys(OPERATING_SYSTEMS).some((os) => describes(os, HOST.cpu)) ||
    Object.keys(PROCESSORS).some((cpu) => describes(HOST.os, cpu));
  return isKnown ? false : undefined;
}

const wordsOf = (bytes: string): string[] => splitWords(fromBytes(bytes));

/** The options stand before the file, also where the command has no `$options`. */
function commandLineOf(spec: Spec, file: string, options: readonly string[]): string[] {
  const variables: Record<string, string> = { target: "c", file, filedir: resolve(dirname(file)) };
  const words = wordsOf(spec.command || DEFAULT_COMMAND).slice(1);
  const isRun = (word: string): boolean => spec.action === "run" && /^(-r|--run)$/.test(word);
  const named = words.findIndex((word) => /^[^-]*\$\{?file|^[^-].*\.nims?$/.test(word));
  const at = words.includes("$options") ? words.indexOf("$options") : named < 0 ? words.length : named;
  const filled = (part: readonly string[]): string[] =>
    part
      .filter((word) => word !== "$options" && !isRun(word))
      .map((word) => interpolate(word, (name) => (Object.hasOwn(variables, name) ? variables[name] : `$${name}`)));
  return [...filled(words.slice(0, at)), ...options, ...filled(words.slice(at))];
}

function impliedFlags({ inline, valgrind }: Spec): string[] {
  const errors = inline.filter(({ kind }) => kind === "Error");
  // Nim's own allocator hides its blocks from valgrind.
  return [...(errors.length > 1 ? ["--errorMax:0"] : []), ...(valgrind ? ["-d:useMalloc"] : [])];
}

function casesIn(file: string, source: string, flags: readonly string[]): (Case | Settled)[] {
  const spec = readSpec(source, { path: file, holds });
  const skipped = (name: string, reason: string): Settled => ({ name, file, verdict: { status: "skipped", reason } });
  if (spec.disabledBy !== undefined) return [skipped(file, `disabled: ${fromBytes(spec.disabledBy)}`)];
  const target = valueOf(parseCommandLine(flags), "b", "backend") === "cpp" ? "cpp" : "c";
  const namesTargets = /^\s*targets?\s*[:=]/m.test(source);
  if (namesTargets && !spec.targets.some((each) => each.replace("c++", "cpp") === target))
    return [skipped(file, `its targets are ${spec.targets.join(", ")}`)];
  const imports = [...source.matchAll(/^(?:import|from|include)\b.*(?:\n +.*)*/gm)].flatMap(([text]) =>
    text.match(/\w+/g)!,
  );
  return [...new Set(spec.matrix)].map((entry) => {
    const name = entry ? `${file} ${fromBytes(entry)}` : file;
    const args = commandLineOf(spec, file, [...impliedFlags(spec), ...wordsOf(entry), ...flags]);
    const line = parseCommandLine(args);
    const backend = /^(js|cpp|objc)$/.test(line.command) ? line.command : (valueOf(line, "b", "backend") ?? "c");
    if (backend !== target) return skipped(name, `its target is ${backend}`);
    return { name, file, spec, command: line.command, args, imports };
  });
}

/** `flags` are given to every build. */
export function casesOf(file: string, flags: readonly string[]): (Case | Settled)[] {
  try {
    return casesIn(file, readFileSync(file, "latin1"), flags);
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    const reason = `${file}(${error.line}, 1) Error: ${fromBytes(error.message)}`;
    return [{ name: file, file, verdict: { status: "failed", reason } }];
  }
}
