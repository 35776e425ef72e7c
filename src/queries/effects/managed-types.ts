// A routine that holds a value of some type settles that type's lifetime hooks: one declared later comes too late.
import { topic } from "../../engine/api.ts";
import type { Pos } from "../../ir/node.ts";
import { inLibrary } from "../../ir/settings.ts";
import { SymFlag, SymKind } from "../../ir/symbol.ts";
import { ALL, settings } from "../catalog.ts";
import { Subject } from "./subject.ts";

export interface Holding {
  readonly pos: Pos;
  /** The module that declares the type. */
  readonly module: string;
}

/** By `TypeDecl.key`: the places where instances, and routines of the type's own module, hold a value of it. */
export const managedTypes = topic<Pos>("managedTypes");

export function publishManagedTypes({ cx, definition }: Subject, managed: ReadonlyMap<string, Holding>): void {
  const { sym, topLevel } = definition;
  if (managed.size === 0 || topLevel || sym.kind === SymKind.Macro || sym.has(SymFlag.NoDestroy)) return;
  if (sym.notes?.isBorrowed) return;
  const options = cx.latest(settings, ALL)!;
  for (const [key, { pos, module }] of managed) if (!inLibrary(options, module)) cx.publish(managedTypes, key, pos);
}
