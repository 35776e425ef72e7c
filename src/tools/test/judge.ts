// Compares what the compiler and the program did with what a spec expects. Each check gives a failure, or nothing.
import { realpathSync } from "node:fs";
import { basename, dirname } from "node:path";
import { fromBytes, toBytes } from "../../ir/names.ts";
import type { Captured } from "../process/capture.ts";
import type { Case } from "./cases.ts";
import { pegAsRegExp } from "./peg.ts";
import type { Spec } from "./spec.ts";
import { diffOf, type Verdict } from "./verdict.ts";

type Failure = Verdict | undefined;

interface Message {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly kind: string;
  /** With the lines that follow it, but for those that quote the source. */
  readonly text: string;
}

const LONGEST_LOG = 16_000;
const MESSAGE_START = /^(?:(.+?)\((\d+), (\d+)\) )?(Error|Warning|Hint): /gm;
const QUOTED_SOURCE = /^ {2}(?:\S*\d| +) \| .*\n?/gm;
/** A program that nimq cannot compile has not been rejected. */
const NO_VERDICT = /Error: (internal error|not implemented) in nimq/;

export const shortened = (log: string): string =>
  log.length <= LONGEST_LOG ? log : `${log.slice(0, LONGEST_LOG / 2)}\n...\n${log.slice(-LONGEST_LOG / 2)}`;

export const failure = (reason: string, log = ""): Verdict => ({
  status: "failed",
  reason: fromBytes(reason),
  log: fromBytes(shortened(log.trimEnd())) || undefined,
});

const mismatch = (reason: string, expected: string, found: string, log?: string): Verdict => ({
  ...failure(reason, log),
  diff: diffOf(fromBytes(expected), fromBytes(found)),
});

/** Only white space of one byte counts: the others may be parts of a character. */
const trimmed = (text: string): string => text.replace(/^[ \t-\r]+|(?<![ \t-\r])[ \t-\r]+$/g, "");

/** The compiler's output as a spec writes it: the test's own files by their names, and no quoted source. */
const plainOutput = ({ file }: Case, build: Captured): string =>
  build.output.replace(QUOTED_SOURCE, "").replaceAll(`${toBytes(dirname(realpathSync(file)))}/`, "");

function messagesIn(output: string): Message[] {
  const starts = [...output.matchAll(MESSAGE_START)];
  return starts.map(({ 0: head, 1: file = "", 2: line, 3: column, 4: kind, index }, at) => ({
    file: basename(file),
    line: Number(line ?? 0),
    column: Number(column ?? 0),
    kind,
    text: trimmed(output.slice(index + head.length, starts[at + 1]?.index)),
  }));
}

const shown = ({ file, line, column, kind, text }: Message): string =>
  `${file && `${file}(${line}, ${column}) `}${kind}: ${text.split("\n")[0]}`;

function checkError(test: Case, messages: readonly Message[], log: string): Failure {
  const { errorMessage, file, line, column, inline } = test.spec;
  const errors = messages.filter(({ kind }) => kind === "Error");
  const wanted = trimmed(errorMessage ?? "");
  const namesPlace = line !== undefined || column !== undefined;
  const wantedFile = file ? basename(file) : namesPlace && inline.length === 0 ? toBytes(basename(test.file)) : "";
  const faultOf = (error: Message): Failure => {
    if (!`Error: ${error.text}`.includes(wanted))
      return mismatch("the error's message differs", wanted, error.text, log);
    if (wantedFile && error.file && error.file !== wantedFile)
      return mismatch("the error is in another file", wantedFile, error.file, log);
    if (line && error.line !== line) return mismatch("the error is on another line", `${line}`, `${error.line}`, log);
    if (column && error.column !== column)
      return mismatch("the error is in another column", `${column}`, `${error.column}`, log);
    return undefined;
  };
  if (errors.length === 0) return failure("the compiler failed without an error message", log);
  // Where a command reports several errors, testament looks at the last.
  return faultOf(errors.at(-1)!) && faultOf(errors[0]);
}

function checkInline(test: Case, messages: readonly Message[]): Failure {
  const file = toBytes(basename(test.file));
  const own = messages.filter((message) => message.file === file);
  const expected = test.spec.inline.map((message) => ({ ...message, file }));
  const answers = (found: Message, wanted: Message): boolean =>
    found.kind === wanted.kind &&
    found.line === wanted.line &&
    found.column === wanted.column &&
    missingLine(wanted.text, found.text) === undefined;
  if (expected.every((wanted) => own.some((found) => answers(found, wanted)))) return undefined;
  const given = own
    .filter(({ kind, line }) => kind === "Error" || expected.some((wanted) => wanted.line === line))
    .map((found) => expected.find((wanted) => answers(found, wanted)) ?? found);
  return mismatch("an inline message differs", expected.map(shown).join("\n"), given.map(shown).join("\n"));
}

/** The first line of `expected` that does not occur after those before it. */
function missingLine(expected: string, found: string): string | undefined {
  let from = 0;
  for (const line of expected.split("\n").map(trimmed)) {
    const at = found.indexOf(line, from);
    if (at < 0) return line;
    from = at + line.length;
  }
  return undefined;
}

function checkCompilerOutput(
  { compilerOutput = "", compilerOutputIsWhole }: Spec,
  plain: string,
  raw: string,
): Failure {
  const [expected, found] = [trimmed(compilerOutput), trimmed(plain)];
  if (compilerOutputIsWhole)
    return expected === found ? undefined : mismatch("the compiler's output differs", expected, found);
  const missing = missingLine(expected, raw) && missingLine(expected, plain);
  return missing === undefined ? undefined : mismatch(`the compiler's output lacks '${missing}'`, expected, found);
}

export function judgeBuild(test: Case, build: Captured): Failure {
  const { spec } = test;
  const log = build.output;
  if (build.timedOut) return failure("the compiler timed out", log);
  if (build.exitCode !== 0 && (spec.action !== "reject" || build.exitCode === undefined || NO_VERDICT.test(log)))
    return failure("it does not compile", log);
  if (build.exitCode === 0 && spec.action === "reject") return failure("it compiles, but must be rejected", log);
  const plain = plainOutput(test, build);
  const messages = messagesIn(plain);
  return (
    (spec.action === "reject" ? checkError(test, messages, log) : undefined) ??
    checkInline(test, messages) ??
    checkCompilerOutput(spec, plain, log)
  );
}

/** `code` is the C of the test's own module. */
export function judgeCode({ codeChecks, maxCodeSize = Infinity }: Spec, code: string): Failure {
  const unmatched = codeChecks.find((check) => !pegAsRegExp(check).test(code));
  if (unmatched !== undefined) return failure(`the C code does not match ${unmatched}`);
  if (code.length <= maxCodeSize) return undefined;
  return failure(`the C code has ${code.length} bytes, more than ${maxCodeSize}`);
}

export function judgeRun({ exitCode = 0, output, outputPart, sortsOutput }: Spec, run: Captured): Failure {
  if (run.timedOut) return failure("it timed out", run.output);
  if (run.overflowed) return failure("it prints without end", run.output);
  // Specs written for testament say 1 for any failure, a signal included.
  if (exitCode === 1 ? run.exitCode === 0 : run.exitCode !== exitCode) {
    const ending = run.signal ? `it was ended by ${run.signal}` : `it exits with ${run.exitCode}`;
    return failure(exitCode === 0 ? ending : `${ending}, but should exit with ${exitCode}`, run.output);
  }
  const tidy = (text: string): string => {
    const lines = trimmed(text).split(/\r?\n/);
    return (sortsOutput ? lines.sort() : lines).join("\n");
  };
  const found = tidy(run.output);
  if (output !== undefined && tidy(output) !== found) return mismatch("the output differs", tidy(output), found);
  if (outputPart !== undefined && !found.includes(trimmed(outputPart)))
    return mismatch("the output lacks the expected text", trimmed(outputPart), found);
  return undefined;
}
