// Errors of compile-time evaluation and constant folding.
import { catalogue } from "./catalogue.ts";

export type LeafAction = "get child of" | "set child of" | "add to";

const raising = (option: string, limit: number): string =>
  `if you are sure this is not a bug in your code, compile with \`--${option}:number\` (current value: ${limit})`;

export const EvaluationErrors = catalogue("error", {
  AllocationTooLarge: (items: number | bigint) => `cannot allocate ${items} items at compile time`,
  CacheKeyMissing: (key: string) => `key does not exist: ${key}`,
  CacheKeyTaken: (key: string) => `key already exists: ${key}`,
  CallsTooDeep: (limit: number) => `maximum call depth for the VM exceeded; ${raising("maxCallDepthVM", limit)}`,
  CannotEvaluate: {
    notConstant: () => "cannot evaluate at compile time: this is not a constant",
    unstorableValue: () => "cannot evaluate at compile time: the value holds an address, a closure or a cycle",
    imported: (name: string) => `cannot 'importc' variable at compile time; ${name}`,
    symbol: (name: string) => `cannot evaluate at compile time: ${name}`,
    cast: (from: string, to: string) => `VM does not support 'cast' from ${from} to ${to}`,
    measure: (what: "size" | "align") => `cannot evaluate '${what}of' because its type is not defined completely`,
    method: (name: string) => `cannot call method ${name} at compile time`,
    union: () => "cannot evaluate at compile time: an object with the '{.union.}' pragma",
    construct: (construct: "asm" | "break" | "toOpenArray of a pointer") =>
      `cannot evaluate at compile time: ${construct}`,
  },
  CannotMarshal: (type: string) => `cannot marshal at compile-time ${type}`,
  CannotRead: {
    file: (path: string) => `cannot open: ${path}`,
    slurped: (path: string) => `cannot open file: ${path}`,
    lines: () => "EOF reached",
  },
  CannotUnmarshal: {
    syntax: () => "cannot unmarshal: invalid JSON",
    mismatch: (type: string) => `cannot unmarshal: ${type} expected`,
    unknownField: (type: string) => `cannot unmarshal: unknown field for ${type}`,
  },
  CannotWrite: (path: string, reason: string) => `cannot write '${path}': ${reason}`,
  CheckedNodeChanged: () => "typechecked nodes may not be modified",
  ClosureIterator: () => "Closure iterators are not supported by VM!",
  CyclicTree: () => "the generated tree is cyclic or nested too deeply",
  DivisionByZero: () => "division by zero",
  EnumSymbolChanged: () => "`intVal` cannot be changed for an enum symbol.",
  EvaluatorExhausted: (reason: string) => `compile-time code ran out of stack or memory: ${reason}`,
  InactiveField: (field: string, type: string, discriminator: string, value: string) =>
    `field '${field}' is not accessible for type '${type}' using '${discriminator} = ${value}'`,
  InvalidAccess: () => "invalid access at compile time: the address holds no value of this type",
  InvalidObjectConversion: () => "invalid object conversion",
  LeafNode: (action: LeafAction, kind: string) => `cannot ${action} node kind: nnk${kind}`,
  MacroError: (text: string) => text,
  NilAccess: () => "attempt to access a nil address",
  NilClosureCalled: () => "attempt to call nil closure",
  NodeLacksField: (field: string) => `node lacks field: ${field}`,
  NodeNotSymbol: () => "node is not a symbol",
  NodeWithoutType: () => "node has no type",
  NothingToReraise: () => "no exception to reraise",
  OutOfRange: (value: number | bigint, low: number | bigint, high: number | bigint) =>
    `illegal conversion from '${value}' to '[${low}..${high}]'`,
  Overflow: () => "over- or underflow",
  QuitAtCompileTime: (exitCode: number | bigint) => `compile-time code called quit(${exitCode})`,
  ScriptFailed: (reason: string) => reason,
  SymbolNotField: () => "symbol is not a field (nskField)",
  TooManyIterations: (limit: number) =>
    `interpretation requires too many iterations; ${raising("maxLoopIterationsVM", limit)}`,
  UnhandledException: (message: string, exception: string) => `unhandled exception: ${message} [${exception}]`,
});
