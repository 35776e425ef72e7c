// Memory that a type manages by hand: whether a type may own some, and whether a call may change or free any.
import { skipModifiers } from "../../../ir/builtin-types.ts";
import { inLibrary } from "../../../ir/settings.ts";
import { type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { Trait, type TypeFacts } from "../type-facts.ts";
import type { Location } from "./locations.ts";
import { routineWrites } from "./routine-writes.ts";
import { MOST_VISITS } from "./write-search.ts";

const isRawPointer = ({ kind }: Type): boolean =>
  kind === TypeKind.Ptr || kind === TypeKind.Pointer || kind === TypeKind.CString;

export const holdsRawPointer = (types: TypeFacts, type: Type): boolean =>
  types.holds(skipModifiers(type), (part) => isRawPointer(part) || undefined);

/** Whether replacing a value of the type may free such memory. */
export const freesRawMemory = (types: TypeFacts, type: Type): boolean =>
  types.has(type, Trait.UserHook | Trait.Sequence) &&
  types.holds(type, (part) => (types.hooks(part)["=destroy"] ? holdsRawPointer(types, part) : undefined));

export const isBehindPointer = (location: Location | undefined): boolean => location?.home === "anywhere";

/** `undefined` stands for a call through a value. */
export function mayTouchRawMemory(types: TypeFacts, callees: readonly (Sym | undefined)[]): boolean {
  const pending = new Map(callees.map((routine) => [routine?.key, routine]));
  for (const routine of pending.values()) {
    if (!routine || routine.kind === SymKind.Method || pending.size > MOST_VISITS) return true;
    if (routine.magic) continue;
    if (routine.external?.imported || inLibrary(types.settings, routine.module)) {
      const reaches = (type: Type): boolean => type.kind === TypeKind.Proc || holdsRawPointer(types, type);
      if (routine.type.params.some(reaches)) return true;
      continue;
    }
    const writes = types.cx.probe(routineWrites, routine.key);
    if (!writes || writes.hasVerbatimCode || writes.stores.some(isBehindPointer)) return true;
    if (writes.handled.some((type) => freesRawMemory(types, type))) return true;
    for (const site of writes.calls) {
      if (site.lent.some(isBehindPointer)) return true;
      pending.set(site.routine?.key, site.routine);
    }
  }
  return false;
}
