// The options that few steps ask for. Each is a fact of its own, so that a change checks again only what can tell.
import { type Context, type Reader, topic } from "../../../engine/api.ts";
import { Check } from "../../../ir/definition.ts";
import type { CodeOptions, ImplicitModules, NoteOptions } from "../../../ir/settings.ts";
import { ALL, codeOptions } from "../../catalog.ts";

/** By the style-folded name of a switch or of `opt`, or by the number of one check. */
const switchValues = topic<string>("switchValues");
export const requestedNotes = topic<NoteOptions["requested"]>("requestedNotes");
export const fatalNotes = topic<NoteOptions["fatal"]>("fatalNotes");
export const implicitModules = topic<ImplicitModules>("implicitModules");

const EACH_CHECK = Object.values(Check).filter((check) => typeof check === "number");

export function publishSwitches(cx: Context, switches: Readonly<Record<string, string>>): void {
  for (const [name, value] of Object.entries(switches)) cx.publish(switchValues, name, value);
}

export function publishCodeOptions(cx: Context, given: CodeOptions): void {
  cx.publish(codeOptions, ALL, given);
  cx.publish(switchValues, "opt", given.opt);
  for (const check of EACH_CHECK) cx.publish(switchValues, `${check}`, given.checks & check ? "on" : "off");
}

export function publishNoteOptions(cx: Context, { requested, fatal }: NoteOptions): void {
  cx.publish(requestedNotes, ALL, requested);
  cx.publish(fatalNotes, ALL, fatal);
}

/** "on", "off" or its value, if the switch is set. */
export const switchValue = (cx: Reader, name: string): string | undefined => cx.latest(switchValues, name);

/** Which of the `wanted` checks the options switch on. The reader depends on no others. */
export const givenChecks = (cx: Reader, wanted: Check): Check =>
  EACH_CHECK.reduce(
    (on, check) => (wanted & check && switchValue(cx, `${check}`) === "on" ? on | check : on),
    Check.None,
  );
