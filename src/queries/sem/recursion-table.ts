// The functions behind `Recursion`. Only code that starts a checker imports this file.
import { checkByKind } from "./expr/by-kind.ts";
import { checkCall, tryCall } from "./expr/calls.ts";
import { coerce } from "./expr/coerce.ts";
import { matchConcept } from "./generics/concepts.ts";
import { checkCustomPragma } from "./pragmas/macro-pragmas.ts";
import type { Recursion } from "./recursion.ts";
import { checkRoutineBody } from "./routines/body.ts";
import { expandQuoted } from "./templates/expand.ts";
import { checkPart } from "./top-level/parts.ts";
import { checkType, typeOrValue } from "./types/type-expr.ts";

export const RECURSION: Recursion = {
  checkByKind,
  checkCall,
  tryCall,
  coerce,
  expandQuoted,
  checkType,
  typeOrValue,
  checkCustomPragma,
  checkRoutineBody,
  checkPart,
  matchConcept,
};
