// Errors that effect inference and the flow checks find.
import { catalogue } from "./catalogue.ts";

export const EffectErrors = catalogue("error", {
  BorrowedWhileMutated: (view: string) => `cannot borrow ${view}; what it borrows from is potentially mutated`,
  BorrowOutlivesOrigin: (view: string, origin: string) =>
    `'${view}' borrows from '${origin}', which does not live long enough`,
  CaptureWithoutClosure: (variable: string, routine: string, convention: string) =>
    `illegal capture '${variable}' because '${routine}' has the calling convention: <${convention}>`,
  FieldOutsideBranch: (access: string) => `field access outside of valid case branch: ${access}`,
  CounterAfterIncrement: () => "invalid usage of counter after increment",
  ForbiddenEffect: (cause: string, effect: string) => `${cause} has an illegal effect: ${effect}`.trimStart(),
  GcUnsafe: {
    indirectCall: (routine: string) => `'${routine}' is not GC-safe as it performs an indirect call here`,
    baseMethod: (method: string) => `Base method '${method}' requires explicit '{.gcsafe.}' to be GC-safe`,
    callThrough: (routine: string, variable: string) =>
      `'${routine}' is not GC-safe as it performs an indirect call via '${variable}'`,
    call: (routine: string, callee: string) => `'${routine}' is not GC-safe as it calls '${callee}'`,
    global: (routine: string, variable: string) =>
      `'${routine}' is not GC-safe as it accesses '${variable}' which is a global using GC'ed memory`,
  },
  GcUnsafeOverride: (method: string) => `base method is GC-safe, but '${method}' is not`,
  LocalAssignedToGlobal: () => "cannot assign local to global variable",
  MagicAsValue: (routine: string) => `'${routine}' is a built-in and cannot be used as a first-class procedure`,
  JumpInParallel: () => "invalid control flow for 'parallel'",
  ParallelWithoutSpawn: () => "'parallel' section without 'spawn'",
  MutationInStrictFunc: (location: string) => `cannot mutate location ${location} within a strict func`,
  MutationOfImmutableBorrow: (view: string, origin: string) =>
    `'${view}' borrows from the immutable location '${origin}' and attempts to mutate it`,
  NotIsolated: (expression: string) => `expression cannot be isolated: ${expression}`,
  OutArgumentMismatch: (got: string, expected: string) => `type mismatch: got <${got}> but expected 'out ${expected}'`,
  PossiblyNil: (expression: string) => `cannot prove '${expression}' is not nil`,
  ProvablyNil: (expression: string) => `'${expression}' is provably nil`,
  ResultAddressEscapes: () => "address of 'result' may not escape its stack frame",
  ResultBorrowsElsewhere: () => "'result' must borrow from the first parameter",
  ResultNotInitialized: () => "'result' requires explicit initialization",
  SideEffect: (routine: string) => `'${routine}' can have side effects`,
  UnguardedAccess: (access: string) => `unguarded access: ${access}`,
  UnlistedEffect: (cause: string, effect: string) => `${cause} can have an unlisted effect: ${effect}`.trimStart(),
  UnlistedException: (cause: string, exception: string) =>
    `${cause} can raise an unlisted exception: ${exception}`.trimStart(),
  UnsafeCapture: (variable: string, type: string) =>
    `'${variable}' is of type <${type}> which cannot be captured as it would violate memory safety`,
  VarArgumentInStrictFunc: (location: string) => `cannot pass ${location} to \`var T\` parameter within a strict func`,
  ViewOfLaterParameter: (parameter: string, context: string) =>
    `'${parameter}' is not the first parameter; context: '${context}'`,
  ViewOfLocal: (variable: string, context: string) => `'${variable}' escapes its stack frame; context: '${context}'`,
});
