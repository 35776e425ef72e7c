// Errors in declaring routines, hooks and methods.
import { catalogue } from "./catalogue.ts";

export const RoutineErrors = catalogue("error", {
  AmbiguousOverload: (routine: string) => `overloaded '${routine}' leads to ambiguous calls`,
  AutoInForward: () => "return type 'auto' cannot be used in forward declarations",
  BaseMethodTooLate: (method: string) =>
    `invalid declaration order; the base method '${method}' must precede the methods that override it`,
  ConventionDiffersFromForward: (routine: string, convention: string) =>
    `pragmas are only allowed in the header of a proc; '${routine}' was declared without '${convention}'`,
  ConverterSignature: () => "a converter takes exactly one argument and needs a return type",
  HookAfterUse: (hook: string, type: string) =>
    `cannot bind another '${hook}' to: ${type}; an earlier routine already uses the default one`,
  HookAlreadyBound: (hook: string, type: string) => `cannot bind another '${hook}' to: ${type}`,
  HookInOtherModule: (hook: string, type: string) =>
    `type bound operation \`${hook}\` can be defined only in the same module with its type (${type})`,
  HookSignature: (hook: string, signature: string) => `signature for '${hook}' must be ${signature}`,
  ImplementationExpected: (name: string) => `implementation of '${name}' expected`,
  IndirectFinalizer: () => "finalizer must be a direct reference to a proc",
  InvalidFinalizerType: (type: string) => `a finalizer needs an object or distinct type, not '${type}'`,
  InvalidResultType: (type: string) => `a routine cannot return a '${type}'`,
  IteratorWithoutResult: () => "iterator needs a return type",
  LambdaWithoutBody: () => "implementation of an anonymous routine expected",
  MethodNotBase: () => "method is not a base",
  MethodWithoutObject: () => "'method' needs a parameter that has an object type",
  MisplacedIterable: () => "'iterable' is only allowed in templates and macros",
  MisplacedTreeParameter: () => "'typed' and 'untyped' are only allowed in templates and macros or magic procs",
  GenericBorrow: () => "borrow with generic parameter is not supported",
  NothingToBorrow: () => "no symbol to borrow from found",
  ParameterWithoutType: (parameter: string) => `parameter '${parameter}' requires a type`,
  PrivateForward: (routine: string) => `public implementation '${routine}' has non-public forward declaration`,
  ResultNotYetInferred: () => "cannot infer the type of 'result' before a value is given to it",
  RoutineNeedsTopLevel: (keyword: string) => `'${keyword}' is only allowed at top level`,
  SymbolNotParameter: (kind: string) => `cannot use symbol of kind '${kind}' as a 'param'`,
  UninferredParameter: () => "cannot infer the type of the parameter from its default value",
  UninferredResult: (routine: string) => `cannot infer the return type of '${routine}'`,
  UnknownConstraint: (constraint: string) => `unknown constraint: ${constraint}`,
});
