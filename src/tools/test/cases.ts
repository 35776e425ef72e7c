// Turns a test file into its cases: one command line for each entry of its matrix and each of its targets.
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fromBytes } from "../../ir/names.ts";
import { type Backend, BACKENDS } from "../../ir/settings.ts";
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
  /** Whether it is built as JavaScript. */
  readonly onNode: boolean;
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
function commandLineOf(spec: Spec, file: string, target: string, options: readonly string[]): string[] {
  const variables: Record<string, string> = { target, file, filedir: resolve(dirname(file)) };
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
  const chosen = valueOf(parseCommandLine(flags), "b", "backend");
  const named = spec.targets.map((each) => each.replace("c++", "cpp"));
  const isOpen = chosen !== undefined && !/^\s*targets?\s*[:=]/m.test(source);
  const targets = BACKENDS.filter((each) => (isOpen || named.includes(each)) && (chosen ?? each) === each);
  if (targets.length === 0) return [skipped(file, `its targets are ${spec.targets.join(", ")}`)];
  const imports = [...source.matchAll(/^(?:import|from|include)\b.*(?:\n +.*)*/gm)].flatMap(([text]) =>
    text.match(/\w+/g)!,
  );
  const caseOf = (entry: string, target: Backend): Case | Settled => {
    const name = [
      file,
      ...(target === "c" || chosen ? [] : [`-b:${target}`]),
      ...(entry ? [fromBytes(entry)] : []),
    ].join(" ");
    const lineWith = (...more: string[]): string[] =>
      commandLineOf(spec, file, target, [...impliedFlags(spec), ...more, ...wordsOf(entry), ...flags]);
    const line = parseCommandLine(lineWith());
    const own = parseCommandLine(commandLineOf(spec, file, target, wordsOf(entry)));
    const backend =
      valueOf(own, "b", "backend") ?? (/^(js|cpp|objc)$/.test(own.command) ? own.command : (chosen ?? "c"));
    if (backend === "objc" || backend !== (chosen ?? backend)) return skipped(name, `its target is ${backend}`);
    const onNode = backend === "js";
    return {
      name,
      file,
      spec,
      command: line.command,
      args: onNode ? lineWith("-d:nodejs") : lineWith(),
      imports,
      onNode,
    };
  };
  const all = [...new Set(spec.matrix)].flatMap((entry) => targets.map((target) => caseOf(entry, target)));
  // A command that leaves `$target` out is the same for each.
  const keyOf = (each: Case | Settled): string => ("args" in each ? each.args.join("\0") : each.name);
  return all.filter((each, index) => all.findIndex((other) => keyOf(other) === keyOf(each)) === index);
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
