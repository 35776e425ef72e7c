// What a test expects, from its header and its inline messages. Text holds one byte per character.
import { basename } from "node:path";
import { foldStyle, toBytes } from "../../ir/names.ts";
import { type Entry, headerEntries, SpecError } from "./header.ts";
import { type InlineMessage, inlineMessages } from "./inline.ts";
import { pegAsRegExp } from "./peg.ts";

export interface Spec {
  readonly action: "run" | "compile" | "reject";
  readonly output?: string;
  readonly outputPart?: string;
  readonly sortsOutput?: boolean;
  readonly input?: string;
  readonly exitCode?: number;
  readonly errorMessage?: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly compilerOutput?: string;
  readonly compilerOutputIsWhole?: boolean;
  readonly inline: readonly InlineMessage[];
  /** With `$file`, `$filedir`, `$target` and `$options` still in it. */
  readonly command?: string;
  /** Each holds the flags of one run. */
  readonly matrix: readonly string[];
  readonly targets: readonly string[];
  /** The condition that switches the test off on this machine. */
  readonly disabledBy?: string;
  readonly seconds?: number;
  readonly retries?: number;
  readonly staysApart?: true;
  readonly codeChecks: readonly string[];
  readonly maxCodeSize?: number;
  readonly valgrind?: "all" | "no leaks";
}

export interface Subject {
  readonly path: string;
  /** Whether a style-folded condition of `disabled` holds here; `undefined` if there is no such condition. */
  holds(condition: string): boolean | undefined;
}

type KeyReader = (entry: Entry, spec: Spec, subject: Subject) => Partial<Spec>;

function reject({ key, value, line }: Entry, wanted: string): never {
  throw new SpecError(`'${key}' takes ${wanted}, not '${value}'`, line);
}

const truthOf = (word: string): boolean | undefined =>
  /^(y|yes|true|1|on)$/i.test(word) || (/^(n|no|false|0|off)$/i.test(word) ? false : undefined);

const flag = (entry: Entry): boolean => truthOf(entry.value) ?? reject(entry, "true or false");

const integer = (entry: Entry): number =>
  /^-?\d[\d_]*$/.test(entry.value) ? Number(entry.value.replaceAll("_", "")) : reject(entry, "a whole number");

function oneOf<const T extends string>(entry: Entry, choices: readonly T[], word = entry.value): T {
  return choices.find((choice) => choice === foldStyle(word)) ?? reject(entry, `one of ${choices.join(", ")}`);
}

/** Any other dollar sign stands for itself. */
const withVariables = (text: string, { path }: Subject): string =>
  text.replace(/\$(\$|\{\/\}|file\b|\{file\})/g, (_, name: string) =>
    name === "$" ? "$" : name === "{/}" ? "/" : toBytes(basename(path)),
  );

function codeCheck(entry: Entry): string {
  try {
    pegAsRegExp(entry.value);
    return entry.value;
  } catch (error) {
    throw new SpecError(`the pattern of '${entry.key}' is not valid: ${(error as Error).message}`, entry.line);
  }
}

const targets: KeyReader = (entry) => ({
  targets: (entry.value.trim() || "c")
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((word) => oneOf(entry, ["c", "cpp", "c++", "objc", "js"], word)),
});

const KEYS: Readonly<Record<string, KeyReader>> = {
  action: (entry) => ({ action: oneOf<Spec["action"]>(entry, ["run", "compile", "reject"]) }),
  output: ({ value }, { outputPart }) => (outputPart === undefined ? { output: value } : { outputPart: value }),
  outputsub: ({ value }) => ({ output: undefined, outputPart: value }),
  sortoutput: (entry) => ({ sortsOutput: flag(entry) }),
  input: ({ value }) => ({ input: value }),
  exitcode: (entry, { action }) => ({ exitCode: integer(entry), action: action === "compile" ? "run" : action }),
  errormsg: ({ value }, _, subject) => ({ errorMessage: withVariables(value, subject), action: "reject" }),
  file: ({ value }) => ({ file: value || undefined }),
  line: (entry) => ({ line: integer(entry) || undefined }),
  column: (entry) => ({ column: integer(entry) || undefined }),
  nimout: ({ value }, _, subject) => ({ compilerOutput: withVariables(value, subject) }),
  nimoutfull: (entry) => ({ compilerOutputIsWhole: flag(entry) }),
  cmd: (entry) => ({
    command: /^\s*((nimq?|\$nim|\$\{nim\})\s|$)/.test(entry.value)
      ? entry.value.trim()
      : reject(entry, "a command that starts with nim"),
  }),
  matrix: ({ value }) => ({ matrix: value.split(";").map((flags) => flags.trim()) }),
  targets,
  target: targets,
  disabled: (entry, _, { holds }) =>
    (truthOf(entry.value) ?? holds(foldStyle(entry.value)) ?? reject(entry, "true, false, a system or a processor"))
      ? { disabledBy: entry.value }
      : {},
  timeout: (entry) => ({
    seconds: Number(entry.value) >= 0 ? Number(entry.value) || undefined : reject(entry, "a number of seconds"),
  }),
  retries: (entry) => ({ retries: integer(entry) }),
  ccodecheck: (entry, { codeChecks }) => ({ codeChecks: [...codeChecks, codeCheck(entry)] }),
  maxcodesize: (entry) => ({ maxCodeSize: integer(entry) || undefined }),
  valgrind: (entry) => ({
    valgrind: foldStyle(entry.value) === "leaks" ? "no leaks" : flag(entry) ? "all" : undefined,
  }),
  batchable: (entry) => (flag(entry), {}),
  joinable: (entry) => ({ staysApart: !flag(entry) || undefined }),
};

const REPEATABLE = ["disabled", "ccodecheck"];
const PLACE_KEYS = ["file", "line", "column"] as const;

const isKey = (word: string): boolean => Object.hasOwn(KEYS, foldStyle(word));

/** Refuses an expectation that nothing would check. `entries` is by style-folded key. */
function requireEffect(spec: Spec, entries: ReadonlyMap<string, Entry>): void {
  if (spec.compilerOutput === "" && !spec.compilerOutputIsWhole)
    throw new SpecError("an empty 'nimout' always holds; add 'nimoutFull: true'", entries.get("nimout")!.line);
  const place = PLACE_KEYS.find((key) => spec[key] !== undefined);
  if (place && spec.action !== "reject" && !spec.errorMessage && !spec.compilerOutput)
    throw new SpecError(`'${place}' is the place of an error, and needs 'errormsg'`, entries.get(place)!.line);
}

/** Throws `SpecError`. A file that says nothing about itself must compile, run and exit with 0. */
export function readSpec(text: string, subject: Subject): Spec {
  const source = text.replaceAll("\r\n", "\n");
  const inline = inlineMessages(source).map((message) => ({ ...message, text: withVariables(message.text, subject) }));
  const action = inline.some(({ kind }) => kind === "Error") ? "reject" : "run";
  let spec: Spec = { action, inline, matrix: [""], targets: ["c"], codeChecks: [] };
  const entries = new Map<string, Entry>();
  for (const entry of headerEntries(source, isKey)) {
    const key = foldStyle(entry.key);
    if (!isKey(key)) throw new SpecError(`unknown key '${entry.key}' in the test's header`, entry.line);
    if (entries.has(key) && !REPEATABLE.includes(key)) throw new SpecError(`'${entry.key}' is given twice`, entry.line);
    entries.set(key, entry);
    spec = { ...spec, ...KEYS[key](entry, spec, subject) };
  }
  requireEffect(spec, entries);
  // Specs written for testament leave out what valgrind prints, so their output is only a part.
  return spec.valgrind && spec.output !== undefined ? { ...spec, output: undefined, outputPart: spec.output } : spec;
}
