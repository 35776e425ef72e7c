// Errors in type expressions and type declarations.
import { catalogue } from "./catalogue.ts";

export const TypeErrors = catalogue("error", {
  AnonymousNominalType: () => "an object or enum type must be declared in a type section",
  BuiltinArgumentCount: (type: string, most: number) =>
    `'${type}' expects ${most === 2 ? "two type parameters" : "one type parameter"}`,
  DiscriminatorNotFromZero: (field: string) => `low(${field}) must be 0 for discriminant`,
  DiscriminatorNotOrdinal: () => "selector must be of an ordinal type",
  DiscriminatorTooLarge: (field: string) => `len(${field}) must be less than 32768`,
  DiscriminatorWithoutType: (field: string) =>
    `'${field}' needs a type, since no earlier 'case' at this level declares it`,
  DuplicateEnumValue: (field: string) => `duplicate value in enum '${field}'`,
  DuplicateField: (field: string) => `attempt to redefine: '${field}'`,
  EmptyRange: () => "range is empty",
  EnumValueOverflow: (field: string) => `the value of '${field}' overflows`,
  FieldInOverlappingCases: (field: string) =>
    `attempt to redefine: '${field}'; both 'case' sections declare it for one value`,
  FieldWithoutType: () => "a field needs a type",
  FinalParent: (parent: string) =>
    `inheritance only works with non-final objects; for ${parent} to be inheritable it must be 'object of RootObj' instead of 'object'`,
  IllegalRecursion: (type: string) => `illegal recursion in type '${type}'`,
  IndexTypeHasHoles: (type: string) => `enum '${type}' has holes`,
  IndexTypeTooLarge: (type: string) => `index type '${type}' for array is too large`,
  InvalidRangeBase: () => "ordinal or float type expected",
  InvalidRangeSyntax: () => "range types need to be constructed with '..', '..<' is not supported",
  ModifierOfVoid: (modifier: string) => `type '${modifier} void' is not allowed`,
  NanRangeBound: () => "NaN is not a valid bound of a range",
  NeedsFeature: {
    sharedField: (field: string) =>
      `attempt to redefine: '${field}'; a field in several branches needs {.experimental: "sharedFields".}`,
    secondCase: (field: string) => `a second 'case' on '${field}' needs {.experimental: "sharedFields".}`,
  },
  NegativeArrayLength: (length: bigint) => `Array length can't be negative, but was ${length}`,
  NestedPackageObject: () => "only top level types in a package can be 'package'",
  NotConcrete: (type: string) => `'${type}' is not a concrete type`,
  NotPartial: (type: string) => `implicit object field construction requires a .partial object, but got ${type}`,
  NeverNil: (type: string) => `invalid type: '${type}' cannot be nil, so it takes no 'not nil'`,
  NotNilDisabled: () => `enable the 'not nil' annotation with {.experimental: "notnil".}`,
  OpenParent: (parent: string) => `cannot inherit from a type that is not concrete: '${parent}'`,
  OrdinalExpected: (given: string) => `ordinal type expected; given: ${given}`,
  SetTooLarge: () => "set is too large; use `std/sets` for ordinal types with more than 2^16 elements",
  SharedFieldDiffers: {
    type: (field: string, here: string, earlier: string) =>
      `the shared field '${field}' has the type '${here}' here, but '${earlier}' in an earlier branch`,
    visibility: (field: string) => `the shared field '${field}' must be exported in every branch or in none`,
    role: (field: string) => `the shared field '${field}' must be a discriminator in every branch or in none`,
    defaultValue: (field: string) => `the shared field '${field}' has another default value than in its first branch`,
  },
  TypeExpected: (expression: string) => `type expected, but got: ${expression}`,
  ValueAsType: () => "type expected",
  VarOfVar: () => "type 'var var' is not allowed",
});
