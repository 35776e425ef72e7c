// The statements of the lowered IR. They run in order, and control flow is structured: a statement that raises, or a
// `leave`, ends the blocks around it one by one, each with its cleanup.
import type { Pos } from "../node.ts";
import type { Sym } from "../symbol.ts";
import type { Type } from "../type.ts";
import type { FieldValue, Ranges, Value } from "./values.ts";

export type Code = readonly Statement[];

export type Callee =
  | { readonly kind: "routine"; readonly sym: Sym; readonly environment: Value | undefined }
  /** The dispatcher of the base method `sym`. */
  | { readonly kind: "method"; readonly sym: Sym }
  /** A value of a `proc` type. */
  | { readonly kind: "indirect"; readonly value: Value };

export interface Call {
  readonly kind: "call";
  readonly callee: Callee;
  /** One for each parameter that has storage, then any for C's `...`. One passed by address is an `address`. */
  readonly arguments: readonly Value[];
  /** Receives the bits of the result, also of one that an exception cuts short. */
  readonly target: Value | undefined;
  /** A `shielded` call may run while an exception is in flight, which it must not notice. */
  readonly unwinding: "never" | "propagates" | "shielded";
  /** Runs before an exception from the call goes on. */
  readonly onRaise: Code;
  /** It may raise by throwing an exception of C++. */
  readonly mayThrow?: true;
  /**
   * For a call of C++ whose target is a temporary. A `nested` call stands in the next statement, in the temporary's
   * place. An `aliased` temporary is whatever the call really gives, which may be a reference.
   */
  readonly placement?: "nested" | "aliased";
}

/** What the hooks of a type do, whether its author wrote them or not. */
export type HookUse =
  | { readonly kind: "destroy" | "wasMoved"; readonly place: Value }
  /** `copy` and `sink` destroy what the target held. To `duplicate` and `move`, its bits mean nothing. */
  | { readonly kind: "copy" | "sink" | "duplicate" | "move"; readonly target: Value; readonly source: Value }
  /** Shows the pointers in a place to the cycle collector, or to a garbage collector. */
  | { readonly kind: "trace" | "visit"; readonly place: Value; readonly collector: Value };

export type Defect =
  | "overflow"
  | "divisionByZero"
  | "index"
  /** Its details are the first and last offset, and the length. */
  | "slice"
  | "range"
  /** Its details are the value and the bounds. */
  | "floatRange"
  | "objectConversion"
  | "nilDispatch"
  /** Its detail is the message. */
  | "branchChange"
  | "floatInvalid"
  /** Its detail is the value. */
  | "floatOverflow";

/** Each raises a `Defect` unless something holds. */
export type RuntimeCheck =
  | { readonly kind: "check"; readonly failsIf: Value; readonly defect: Defect; readonly details: readonly Value[] }
  | { readonly kind: "checkOffset"; readonly offset: Value; readonly length: Value }
  | {
      readonly kind: "checkBounds";
      readonly defect: "index" | "range";
      readonly value: Value;
      readonly bounds: readonly [low: bigint, high: bigint];
      /** The sides on which the value can lie outside. */
      readonly sides: "low" | "high" | "both";
    }
  | {
      readonly kind: "checkField";
      readonly discriminator: FieldValue;
      /** The values for which the field exists. */
      readonly ranges: Ranges;
      readonly field: string;
      readonly onlyIf: Value | undefined;
    }
  /** Stores the exact result, or raises if the target's type cannot hold it. The operands may have other types. */
  | {
      readonly kind: "checkedArithmetic";
      readonly operator: "add" | "subtract" | "multiply";
      readonly target: Value;
      readonly left: Value;
      readonly right: Value;
    };

/** What the run-time library does for a magic, as `target = name(operands)`. Only a target takes ownership. */
export type PrimitiveName =
  /** `ref = (size?)`, with a zero value behind it. */
  | "allocate"
  /**
   * `ref = (ptr or seq, count?)`: from now on the operand leads to a copy of the bits that it led to, which lies in the
   * new cell. An object is copied as the type that it really has. At compile time the copy is deep, and needs no cell.
   */
  | "detach"
  /** `seq = (elements...)`, which it takes over. */
  | "sequenceOf"
  /** `seq = (array)`, which it takes over. */
  | "sequenceFromArray"
  /** `string or seq = (capacity)` */
  | "withCapacity"
  /** `string = (length)` */
  | "newString"
  /** `string = (strings or characters...)` */
  | "concatenate"
  /** `string = (bool, char, enum or cstring)` */
  | "toText"
  /** `string = (value)` */
  | "repr"
  /** `(string or seq, length)` */
  | "setLength"
  /** `(string, string or char)`, or `(seq, element)`, which takes the element over. */
  | "append"
  /** `(string)` stops sharing its text with a constant. */
  | "prepareMutation"
  /** `(set, element)` */
  | "include"
  | "exclude"
  /** `(open array of strings)` */
  | "echo"
  /** `(target, source)`, for a target that is zero. */
  | "deepCopy"
  /** `(ref)` is kept alive for a garbage collector, or no longer. */
  | "pin"
  | "unpin"
  /** `(place)` holds nothing, not even a type: another branch of a variant is about to use its storage. */
  | "wipe"
  /** `(object, tag?)` has its static type from now on, or else that of a tag which is not nil. */
  | "retag"
  /** `ref = ()` */
  | "currentException"
  /** `(ref)` */
  | "setCurrentException"
  /** `()`: the exception in flight no longer unwinds. */
  | "stopUnwinding"
  /** `(barrier)`, which counts the tasks of a `parallel` section. */
  | "openBarrier"
  | "closeBarrier";

export interface Primitive {
  readonly kind: "primitive";
  readonly name: PrimitiveName;
  readonly operands: readonly Value[];
  readonly target: Value | undefined;
}

/** Runs a call on a worker thread, which takes the operands over. */
export interface Spawn {
  readonly kind: "spawn";
  readonly callee: Callee;
  readonly operands: readonly {
    readonly value: Value;
    /** How the callee is given the worker's own copy. */
    readonly passed: "value" | "address" | "view";
    readonly isDestroyedAfter: boolean;
  }[];
  /** The result goes to one of these two, if to any. */
  readonly flowVar: Value | undefined;
  readonly destination: Value | undefined;
  readonly worker: Value | undefined;
  readonly barrier: Value | undefined;
}

export interface Cleanup {
  readonly when: "always" | "raised" | "not raised";
  readonly code: Code;
}

export interface Block {
  readonly kind: "block";
  /** Set if a `leave` names it. */
  readonly label: number | undefined;
  /** The ids of the locals on the stack that live as long as it runs. */
  readonly locals: readonly number[];
  readonly body: Code;
  /** Runs in order, however the block ends. It does not raise. */
  readonly cleanup: readonly Cleanup[];
}

export interface Handler {
  /** Object types, or pointers that C++ throws. None stands for any exception. */
  readonly catches: readonly Type[];
  /** Catching a `Defect` here ends the program. */
  readonly panicsOnDefect: boolean;
  readonly body: Code;
}

export type Control =
  | Block
  | { readonly kind: "leave"; readonly label: number }
  | { readonly kind: "if"; readonly condition: Value; readonly then: Code; readonly otherwise: Code }
  | {
      readonly kind: "switch";
      readonly subject: Value;
      readonly branches: readonly { readonly ranges: Ranges; readonly body: Code }[];
      readonly otherwise: Code;
    }
  /** Repeats until something leaves it. */
  | { readonly kind: "loop"; readonly body: Code }
  /**
   * Runs the body for each value of the counter, on several threads if the target's compiler heeds the directive. Only
   * an exception leaves the body: rounds that have not begun are then skipped, and the first one goes on from here.
   */
  | {
      readonly kind: "parallelLoop";
      readonly directive: readonly VerbatimPart[];
      readonly counter: Value;
      readonly first: Value;
      readonly last: Value;
      readonly step: Value;
      readonly body: Code;
    }
  /** Takes the exception over. It `mayBeHandled` if it can be the one that the enclosing handler has caught. */
  | {
      readonly kind: "raise";
      readonly exception: Value;
      readonly typeName: string;
      readonly mayBeHandled: boolean;
      readonly pos: Pos;
    }
  | { readonly kind: "reraise" }
  /** The local `caught` borrows the exception, which is the current one until its handler ends. */
  | { readonly kind: "try"; readonly body: Code; readonly handlers: readonly Handler[]; readonly caught: Value }
  /** Two locals remember how the body ended. Raising in the section, or leaving it, drops the exception in flight. */
  | {
      readonly kind: "finally";
      readonly body: Code;
      readonly section: Code;
      readonly inFlight: Value;
      readonly leaving: Value;
    }
  /** Goes on from the last `yield`, which left it without any cleanup. Once the body has ended, it does nothing. */
  | { readonly kind: "resumable"; readonly state: Value; readonly body: Code }
  | { readonly kind: "yield" };

export type VerbatimPart =
  | string
  | Value
  | { readonly kind: "typeName"; readonly type: Type }
  /** A field or routine. */
  | { readonly kind: "memberName"; readonly sym: Sym };

export type Statement =
  /** Copies bits, and so calls no hook. */
  | { readonly kind: "assign"; readonly target: Value; readonly value: Value }
  | Call
  | HookUse
  | RuntimeCheck
  | Primitive
  | Spawn
  | Control
  /** Makes a fresh instance of a closure iterator, which shares the environment. */
  | { readonly kind: "newIterator"; readonly target: Value; readonly sym: Sym; readonly environment: Value | undefined }
  /** Runs the routine's `globals[index]`, unless that has begun already. It may raise. */
  | { readonly kind: "initializeGlobal"; readonly index: number }
  /** `emit` and `asm`. */
  | { readonly kind: "verbatim"; readonly language: "emit" | "asm"; readonly parts: readonly VerbatimPart[] }
  /** The line that a stack trace, or a debugger, shows from here on. */
  | { readonly kind: "traceLine" | "debugLine"; readonly pos: Pos };
