// Errors in conversions, subscripts and other expressions.
import { catalogue } from "./catalogue.ts";

export const ExpressionErrors = catalogue("error", {
  CastToOpenType: (target: string) => `cannot cast to a non concrete type: '${target}'`,
  ConstantNotConvertible: (value: string, type: string) => `${value} can't be converted to ${type}`,
  IndexOutOfBounds: (index: bigint, low: bigint, high: bigint) =>
    high < low ? "index out of bounds, the container is empty" : `index ${index} not in ${low} .. ${high}`,
  IntegerLiteralExpected: () => "integer literal expected",
  InvalidCast: (target: string) => `expression cannot be cast to '${target}'`,
  InvalidExpression: (expression: string) => `invalid expression: '${expression}'`,
  InvalidTupleIndex: (index: bigint, length: number) =>
    `invalid index ${index} in subscript for tuple of length ${length}`,
  NilDereference: () => "nil dereference is not allowed",
  NoAddress: () => "expression has no address",
  NotDereferenceable: (type: string) => `type mismatch: '${type}' cannot be dereferenced`,
  NotIndexable: (container: string, index: string) => `type mismatch: '${container}' cannot be indexed by '${index}'`,
  NoValue: (expression: string) => `expression '${expression}' has no type (or is ambiguous)`,
  StringLiteralExpected: () => "string literal expected",
  TypeMismatch: {
    types: (got: string, expected: string) => `type mismatch: got '${got}' but expected '${expected}'`,
    value: (got: string, expression: string, expected: string) =>
      `type mismatch: got '${got}' for '${expression}' but expected '${expected}'`,
  },
  UninferredElementType: (container: string) => `cannot infer the element type of '${container}'`,
  VariableTupleIndex: () => "cannot evaluate at compile time: a tuple's index must be constant",
});
