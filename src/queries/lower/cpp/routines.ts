// Which routines C++ code sees, and which may throw.
import type { Callee } from "../../../ir/lowered/statements.ts";
import { inLibrary } from "../../../ir/settings.ts";
import { type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { OWN_CONVENTIONS } from "../conventions.ts";
import type { TypeFacts } from "../type-facts.ts";

/** Whether a call is spelt by a pattern. */
export const isImportedFromCpp = ({ external }: Sym): boolean =>
  external?.cpp === true && external.imported === true && !external.dynlib;

const isOwnPlainRoutine = ({ settings }: TypeFacts, sym: Sym): boolean =>
  settings.backend === "cpp" &&
  !sym.external?.imported &&
  !inLibrary(settings, sym.module) &&
  sym.kind !== SymKind.Iterator &&
  sym.type.traits!.callConv !== "closure";

const isNamedByCpp = ({ external }: Sym): boolean => external?.exported === true || external?.member !== undefined;

/** Whether the routine is declared as C++ code expects it from Nim, with references for `var` and `byref`. */
export const hasCppSignature = (types: TypeFacts, sym: Sym): boolean =>
  isOwnPlainRoutine(types, sym) &&
  (isNamedByCpp(sym) || (sym.params ?? []).some((each) => each.has(SymFlag.ByRef) || each.external?.codegenDecl));

/** Whether C++ code may be its caller, which knows nothing of the error flag. */
export const isCalledFromCpp = (types: TypeFacts, sym: Sym): boolean =>
  isOwnPlainRoutine(types, sym) &&
  !sym.has(SymFlag.NeverRaises) &&
  (isNamedByCpp(sym) || !OWN_CONVENTIONS.includes(sym.type.traits!.callConv));

/** The standard library imports only C. */
export const isThrowingImport = ({ settings, code }: TypeFacts, sym: Sym): boolean =>
  code.switches.exceptions === "cpp" && !inLibrary(settings, sym.module);

/** For a call that may raise: whether it may do so by throwing. */
export function mayThrow(types: TypeFacts, callee: Callee): boolean {
  if (types.code.switches.exceptions !== "cpp" || callee.kind === "method") return false;
  return callee.kind === "indirect" || callee.sym.external?.imported === true || isCalledFromCpp(types, callee.sym);
}
