// Turns whatever a request throws into a value.
import type { Diagnostic, Failure } from "../../api.ts";
import { ToolchainError } from "../../backend/toolchain/programs.ts";
import { fromBytes } from "../../ir/names.ts";
import { Unanswerable } from "../../queries/ide/program.ts";
import { UsageError } from "../driver/run.ts";
import type { Printed } from "./transcript.ts";

export class Failed extends Error {
  constructor(readonly failure: Failure) {
    super(failure.text);
  }
}

export const failed = (kind: Failure["kind"], text: string, diagnostics: readonly Diagnostic[] = []): Failed =>
  new Failed({ kind, text, diagnostics });

/** Configuration is settled before there is a program, and all that it leaves of an error is what it printed. */
export function configurationFailure(printed: readonly Printed[]): Failed {
  const text = fromBytes(printed.map(([, bytes]) => bytes).join(""))
    .replace(/\x1b\[\d+m/g, "")
    .trimEnd();
  const diagnostics = [...text.matchAll(/^(?:(.+)\((\d+), (\d+)\) )?Error: (.*)$/gm)].map(
    ([whole, file, line, column, message]): Diagnostic => {
      const place = file === undefined ? undefined : { file, line: Number(line), column: Number(column) };
      const span = place && { ...place, endLine: place.line, endColumn: place.column };
      return { severity: "error", code: "Config", message, place, span, trail: [], notes: [], fixes: [], text: whole };
    },
  );
  return failed("config", text || "Error: a config file ended the run", diagnostics);
}

export function failureOf(error: unknown): Failure {
  if (error instanceof Failed) return error.failure;
  if (error instanceof Unanswerable) return failed("query", error.message).failure;
  if (error instanceof UsageError) return failed("config", `Error: ${error.message}`).failure;
  if (error instanceof ToolchainError)
    return failed("toolchain", `${error.detail}${error.detail && "\n"}Error: ${error.message}`).failure;
  if (!(error instanceof Error))
    return failed("internal", `Error: internal error in nimq: ${JSON.stringify(error)}`).failure;
  if ("syscall" in error) return failed("toolchain", `Error: ${error.message}`).failure;
  const detail = process.env.NIMQ_TRACE ? error.stack : error.message.split("\n")[0];
  return failed("internal", `Error: internal error in nimq: ${detail}`).failure;
}
