// Errors in constructing arrays, sets, tuples and objects.
import { catalogue } from "./catalogue.ts";

export const ConstructorErrors = catalogue("error", {
  ArrayExceedsIndex: (indexType: string) => `size of array exceeds range of index type '${indexType}'`,
  ArrayIndexNotOrdinal: () => "ordinal type expected",
  ArrayIndexOrder: () => "invalid order in array constructor",
  DiscriminatorInElif: () =>
    "branch initialization with a runtime discriminator is not supported inside of an `elif` branch.",
  DiscriminatorTypeTooLarge: () =>
    "branch initialization with a runtime discriminator only supports ordinal types with 2^16 elements or less.",
  EqualsInConstruction: () => "object construction uses ':', not '='",
  FieldConflictsWithDiscriminator: (discriminator: string, value: string, field: string) =>
    `a case selecting discriminator '${discriminator}' with value '${value}' appears in the object construction, but the field(s) '${field}' are in conflict with this value.`,
  FieldInitializedTwice: (field: string) => `field initialized twice: '${field}'`,
  FieldNameExpected: () => "named expression expected",
  FieldsOfConflictingBranches: (first: string, second: string) =>
    `The fields '${first}' and '${second}' cannot be initialized together, because they are from conflicting branches in the case object.`,
  KeyWithoutValue: () => "a key without a value",
  MutableDiscriminator: () =>
    "runtime discriminator must be immutable if branch fields are initialized, a 'let' binding is required.",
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
  RequiredFieldsMissing: (type: string, fields: readonly string[]) =>
    `The ${type} type requires the following fields to be initialized: ${fields.join(", ")}.`,
  RuntimeDiscriminatorWithDefaults: () =>
    "branch initialization with a runtime discriminator is not supported for a branch whose fields have default values.",
  TupleMixesTypes: () => "Mixing types and values in tuples is not allowed.",
  TypeInTuple: () => "typedesc not allowed as tuple field.",
  UninferredObjectArguments: (type: string) =>
    `cannot instantiate: '${type}'; the object's generic parameters cannot be inferred and must be explicitly given`,
  UnprovenDiscriminator: (field: string, discriminator: string) =>
    `cannot prove that it's safe to initialize '${field}' with the runtime value for the discriminator '${discriminator}'`,
  ValuesOutsideBranch: (values: readonly string[], branch: number) =>
    `possible values {${values.join(", ")}} are in conflict with discriminator values for selected object branch ${branch}.`,
  ViewInConstructor: (view: string, container: string) =>
    `invalid type: '${view}' in this context: '${container}'; copy it with '@'`,
});
