// Which warnings and hints the options ask for.
import { foldStyle } from "../../../ir/names.ts";
import { isOn, type Options } from "./options.ts";
import { QUIET_NOTES } from "./vocabulary.ts";

const PROGRESS_HINTS = ["Success", "SuccessX", "Conf", "Processing", "Pattern", "Exec", "Link", "CC"];
/** No verbosity turns these on. */
const ONLY_ON_REQUEST = ["ObservableStores", "ResultUsed", "AnyEnumConv", "BareExcept", "StdPrefix"];

export function isNoteOn(options: Options, severity: "warning" | "hint", code: string): boolean {
  const verbosity = Number(options.tool.verbosity ?? 1);
  const isQuiet =
    verbosity > 1
      ? ONLY_ON_REQUEST.includes(code)
      : QUIET_NOTES.includes(code) || (verbosity === 0 && PROGRESS_HINTS.includes(code));
  return isOn(options, `${severity}s`) && (options.notes[`${severity}:${foldStyle(code)}`] ?? !isQuiet);
}
