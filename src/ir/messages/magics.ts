// Errors in calls of magics.
import { catalogue } from "./catalogue.ts";

export const MagicErrors = catalogue("error", {
  GenericTypeExpected: (type: string) => `expected generic type, got: ${type}`,
  GetAstAmbiguous: (name: string) => `ambiguous symbol in 'getAst' context: ${name}`,
  GetAstArgumentCount: (count: number) => `expected a template or macro that takes ${count} arguments`,
  ImpossibleSubtype: (type: string) => `'${type}' cannot be of this subtype`,
  InvalidOffsetOf: () => "can't compute offsetof on this ast",
  MeasureOfOpenType: (routine: string, type: string) => `'${routine}' requires a concrete type, but got '${type}'`,
  NestedMove: (expression: string) => `Nested expressions cannot be moved: '${expression}'`,
  NoBounds: (bound: "low" | "high") => `invalid argument for: ${bound}`,
  OfNeedsObjects: () => "'of' takes object types",
  QuoteWithoutBlock: () => "'quote' takes a block",
  SpawnNotGcSafe: () => "'spawn' takes a GC safe call expression",
  SpawnOfClosure: () => "closure in spawn environment is not allowed",
  SpawnOfSpecialRoutine: () => "'spawn' takes a call of an ordinary routine",
  SpawnWithoutCall: () => "'spawn' takes a call expression",
  SpawnWithTreeParameter: () => "'spawn'ed function cannot have a 'typed' or 'untyped' parameter",
  SpawnWithVarParameter: () => "'spawn'ed function cannot have a 'var' parameter",
  UnknownTrait: (name: string) => `unknown trait: ${name}`,
  VariableBindSymName: () => "cannot evaluate at compile time: the name for 'bindSym'",
  VariableInstantiationInfo: () => "cannot evaluate at compile time",
});
