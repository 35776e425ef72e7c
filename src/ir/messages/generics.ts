// Errors in instantiating generics and concepts.
import { catalogue } from "./catalogue.ts";

export const GenericErrors = catalogue("error", {
  CannotInstantiate: (parameter: string) => `cannot instantiate: '${parameter}'`,
  ConceptPredicate: () => "concept predicate failed",
  CyclicInstance: (generic: string) => `cannot instantiate '${generic}': it depends on itself`,
  GenericArgumentsMissing: (expression: string) => `'${expression}' lacks its generic arguments`,
  GenericArgumentsRefused: (generic: string, given: readonly string[]) =>
    `cannot instantiate: '${generic}[${given.join(", ")}]'`,
  GenericRoutineAsValue: (expression: string) =>
    `'${expression}' doesn't have a concrete type, due to unspecified generic parameters.`,
  InstantiationTooDeep: () => "generic instantiation too nested",
  OpenResultType: (type: string) => `cannot instantiate the result type '${type}'; are generic arguments missing?`,
  TypeArgumentCount: (generic: string, given: number, expected: number) =>
    `cannot instantiate ${generic}: got ${given} type(s), but expected ${expected}`,
  TypeArgumentMismatch: (generic: string, given: string, parameter: string, constraint: string) =>
    `cannot instantiate ${generic}\ngot: <${given}>\nbut expected: <${parameter}: ${constraint}>`,
  VarianceNeedsImport: (modifier: string) => `the '${modifier}' modifier can be used only with imported types`,
});
