// Errors in constructing arrays, sets, tuples and objects.
import { catalogue } from "./catalogue.ts";

export const ConstructorErrors = catalogue("error", {
  ArrayExceedsIndex: (indexType: string) => `size of array exceeds range of index type '${indexType}'`,
  ArrayIndexNotOrdinal: () => "ordinal type expected",
  ArrayIndexOrder: () => "invalid order in array constructor",
  EqualsInConstruction: () => "object construction uses ':', not '='",
  FieldInitializedTwice: (field: string) => `field initialized twice: '${field}'`,
  FieldNameExpected: () => "named expression expected",
  KeyWithoutValue: () => "a key without a value",
  ObjectTypeExpected: () => "object constructor needs an object type",
  PositionalConstruction: {
    missingValue: (type: string, field: string) =>
      `the construction of '${type}' lacks a value for the field '${field}'`,
    wrongLabel: (field: string, label: string) => `this position is for the field '${field}', not for '${label}'`,
    variableDiscriminator: (field: string) =>
      `the discriminator '${field}' must be a constant in a positional construction`,
    notPositional: (type: string) =>
      `incorrect object construction syntax: each value needs its field's name, as '${type}' is not {.positional.}`,
    tooManyValues: (type: string, count: number) => `too many values: this '${type}' takes ${count}`,
  },
  TupleMixesTypes: () => "Mixing types and values in tuples is not allowed.",
  TypeInTuple: () => "typedesc not allowed as tuple field.",
  UninferredObjectArguments: (type: string) =>
    `cannot instantiate: '${type}'; the object's generic parameters cannot be inferred and must be explicitly given`,
  ViewInConstructor: (view: string, container: string) =>
    `invalid type: '${view}' in this context: '${container}'; copy it with '@'`,
});
