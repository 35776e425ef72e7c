// The steps that store the code of every routine of the library, whether a program reaches it or not.
import { routineName } from "../../backend/c/callees.ts";
import { Output } from "../../backend/c/output.ts";
import { claim, reportingErrors } from "../../backend/reachability.ts";
import { beginTurn } from "../../backend/turns.ts";
import { type Rule, step, stepRule } from "../../engine/api.ts";
import { type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { ALL, configure, finishedModules, vet } from "../../queries/catalog.ts";
import { hasOwnCode } from "../../queries/lower/callees.ts";
import { entry } from "../../queries/sem/rules.ts";

/** In place of `program`. Given the routines to emit. */
export const wholeLibrary = step<readonly Sym[]>("wholeLibrary");
const emitEach = step<readonly Sym[]>("emitEach");

export const isCallableAtRunTime = (sym: Sym): boolean =>
  (sym.kind === SymKind.Proc || sym.kind === SymKind.Func) &&
  hasOwnCode(sym) &&
  sym.owner === undefined &&
  sym.has(SymFlag.Exported) &&
  !sym.has(SymFlag.CompileTime);

export const libraryRules: readonly Rule[] = [
  stepRule(wholeLibrary, (cx, _, routines) => {
    cx.spawn(configure, ALL, undefined);
    for (const which of ["system", "main"]) cx.spawn(entry, which, undefined);
    cx.spawn(vet, ALL, undefined);
    cx.spawn(emitEach, ALL, routines);
  }),
  stepRule(emitEach, (cx, _, routines) => {
    const out = new Output(cx);
    for (const module of cx.facts(finishedModules, ALL)) beginTurn(cx, module);
    for (const sym of routines) reportingErrors(cx, () => routineName(out, sym));
    claim(cx, out.needs);
  }),
];
