// Hands finished C files, and what selection.ts knows of them, to the tools.
import { type Context, Deferred, topic } from "../engine/api.ts";
import { hexOfBytes } from "../engine/values/hash.ts";
import type { Unit } from "../ir/definition.ts";
import { ALL, units, unitText } from "../queries/catalog.ts";

export type Origin = Pick<Unit, "flags" | "module" | "isCpp">;

export function publishUnit(cx: Context, name: string, text: string, origin: Origin = { flags: [] }): void {
  cx.publish(units, ALL, { name, hash: hexOfBytes(Buffer.from(text, "latin1")), ...origin });
  cx.publish(unitText, name, Deferred.of(text));
}

export interface Selection {
  /** The value of `SELECTION_VARIABLE` that runs it. */
  readonly names: string;
  readonly fingerprint: string;
}

export const SELECTION_VARIABLE = "NIMQ_MODULES";
/** By module. */
export const selections = topic<Selection>("selections");
