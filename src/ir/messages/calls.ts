// Errors in calls and in choosing an overload.
import { catalogue } from "./catalogue.ts";

export const CallErrors = catalogue("error", {
  AmbiguousCall: (first: string, second: string, given: string) =>
    `ambiguous call; both ${first} and ${second} match for: (${given})`,
  ConversionArgumentCount: () => "a type conversion takes exactly one argument",
  ExpansionTooDeep: (kind: string) => `${kind} instantiation too nested`,
  IteratorOutsideLoop: (name: string) =>
    `attempting to call routine: '${name}'\n  found an iterator, which needs a for loop`,
  NoMatchingOverload: (given: string) => `type mismatch: got <${given}>`,
  NoRoutine: (name: string) => `attempting to call routine: '${name}'`,
  NotCallable: (expression: string) => `expression '${expression}' cannot be called`,
  RecursiveIterator: (name: string) => `recursion is not supported in iterators: '${name}'`,
});
