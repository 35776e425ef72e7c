// `typeBoundOps`: the exported routines that travel with a type, and the warning where one is passed over.
import { diagnosticAt } from "../../../ir/diagnostic.ts";
import { Warnings } from "../../../ir/messages/warnings.ts";
import { isPointerTo, skipModifiers } from "../../../ir/builtin-types.ts";
import { NO_POS } from "../../../ir/node.ts";
import { normalize } from "../../../ir/names.ts";
import { isWithin } from "../../../ir/roots.ts";
import { isRoutineKind, type Sym, type SymKind } from "../../../ir/symbol.ts";
import { type Type, type TypeDecl, TypeFlag, TypeKind } from "../../../ir/type.ts";
import { ALL, settings } from "../../catalog.ts";
import { membersOf } from "../../modules/scope.ts";
import type { Checker } from "../checker.ts";
import { report } from "../report.ts";
import { moduleName } from "../top-level/imports.ts";
import type { Candidate } from "./candidates.ts";
import { Match, matchCandidate } from "./match.ts";
import { compareMatches } from "./rank.ts";
import type { CallSite } from "./resolve.ts";

/** Below anything that is imported. */
const TRAVELLED = -1;
const WITH_FALLBACK = new Set(["$", "==", "hash"]);

/** The object, enum or distinct type that a type is an instance or a view of. `seq[T]` and `ref T` have none. */
function nominalRoot(written: Type): TypeDecl | undefined {
  const type = skipModifiers(written);
  switch (type.kind) {
    case TypeKind.Object:
    case TypeKind.Enum:
    case TypeKind.Distinct:
    case TypeKind.Generic:
      return type.decl;
    case TypeKind.TypeDesc:
    case TypeKind.Static:
    case TypeKind.Param:
      return type.kids.length > 0 ? nominalRoot(type.elem) : undefined;
    default: {
      const target = isPointerTo(type) ? type.base?.decl : undefined;
      return target && target.flags & TypeFlag.Anonymous ? target : undefined;
    }
  }
}

/** The object of `T = ref object` and `T` are one declaration. */
const keyOf = (decl: TypeDecl | undefined): string | undefined => decl?.key.replace(/:object$/, "");

const isAttached = (routine: Sym, root: TypeDecl): boolean =>
  routine.params!.some((param) => !param.value && keyOf(nominalRoot(param.type)) === keyOf(root));

/** The routines of this name that are bound to the checked arguments' types, and are not among `known`. */
function boundRoutines(c: Checker, name: string, site: CallSite, known: readonly Candidate[]): Candidate[] {
  const found: Candidate[] = [];
  for (const { checked } of site.args) {
    const root = checked?.type && nominalRoot(checked.type);
    if (!root || root.module === c.top.module) continue;
    for (const declared of membersOf(c.cx, root.module, normalize(name), false)) {
      const isNew = ({ sym }: Candidate): boolean => sym.key !== declared.key;
      if (!isRoutineKind(declared.kind) || !known.every(isNew) || !found.every(isNew)) continue;
      const sym = declared.sym.get();
      if (sym.module === root.module && isAttached(sym, root)) found.push({ sym, nearness: TRAVELLED });
    }
  }
  return found;
}

/** Only arguments that some candidate has already had checked bring their types' routines. */
export function withTypeBound(
  c: Checker,
  name: string,
  site: CallSite,
  known: readonly Candidate[],
  accepts: (kind: SymKind) => boolean,
): Candidate[] {
  for (const { sym, nearness } of known) {
    if (site.args.every(({ checked }) => checked)) break;
    matchCandidate(new Match(c, sym, nearness), site.args, site.explicit);
  }
  return [...known, ...boundRoutines(c, name, site, known).filter(({ sym }) => accepts(sym.kind))];
}

export function warnOfHiddenOperation(c: Checker, chosen: Match, site: CallSite, known: readonly Candidate[]): void {
  const { name, generics } = chosen.sym;
  if (!generics || !WITH_FALLBACK.has(name)) return;
  const hidden = boundRoutines(c, name, site, known).find(({ sym, nearness }) => {
    const match = new Match(c, sym, nearness);
    // No warning inside the type's own routine: it may call the general one on purpose.
    const isItself = sym.key === (c.frame.routine?.origin?.key ?? c.frame.routine?.key);
    return !isItself && matchCandidate(match, site.args, site.explicit) && compareMatches(match, chosen) > 0;
  })?.sym;
  if (!hidden) return;
  // The library's generics look the name up in the module that uses them, so that is where it is missing.
  const isInLibrary = c.module !== c.top.module && isWithin(c.module, c.cx.latest(settings, ALL)!.libDir);
  const pos = isInLibrary ? { anchor: `${c.top.module}#`, line: 1, col: 0 } : site.pos;
  const user = isInLibrary ? c.frame.routine?.name : undefined;
  const owner = moduleName(hidden.module);
  report(c, {
    ...diagnosticAt(pos, Warnings.HiddenTypeBoundOp(name, owner, user)),
    notes: [{ pos: NO_POS, message: `import '${name}' from '${owner}', or use {.experimental: "typeBoundOps".}` }],
  });
}
