// Hands a finished C file to the toolchain.
import { type Context, Deferred } from "../engine/api.ts";
import { hexOfBytes } from "../engine/values/hash.ts";
import type { Unit } from "../ir/definition.ts";
import { ALL, units, unitText } from "../queries/catalog.ts";

export type Origin = Pick<Unit, "flags" | "module">;

export function publishUnit(cx: Context, name: string, text: string, origin: Origin = { flags: [] }): void {
  cx.publish(units, ALL, { name, hash: hexOfBytes(Buffer.from(text, "latin1")), ...origin });
  cx.publish(unitText, name, Deferred.of(text));
}
