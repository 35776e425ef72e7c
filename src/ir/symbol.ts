// Symbols: immutable records, identified by `key`. Two records of one key may differ (a forward declaration and
// its definition), so compare keys, never objects.
import { Shareable } from "../engine/values/shareable.ts";
import type { Magic } from "./magics.ts";
import type { Node, Pos } from "./node.ts";
import type { External, Type } from "./type.ts";

/** In the order of `NimSymKind` in std/macros. */
export enum SymKind {
  Unknown,
  Conditional,
  DynLib,
  Param,
  GenericParam,
  Temp,
  Module,
  Type,
  Var,
  Let,
  Const,
  Result,
  Proc,
  Func,
  Method,
  Iterator,
  Converter,
  Macro,
  Template,
  Field,
  EnumField,
  ForVar,
  Label,
  Stub,
}

export enum SymFlag {
  None = 0,
  Exported = 1 << 0,
  /** A variable with static storage: declared outside any routine, or `{.global.}`, or a thread variable. */
  Global = 1 << 1,
  /** A global of a top-level block or loop: it is reset on entry and destroyed when that scope ends. */
  Scoped = 1 << 2,
  /** Marked `{.global.}`: initialised once, apart from the routine that declares it. */
  Persistent = 1 << 3,
  ThreadVar = 1 << 4,
  CompileTime = 1 << 5,
  NoInit = 1 << 6,
  Volatile = 1 << 7,
  Register = 1 << 8,
  Cursor = 1 << 9,
  Discardable = 1 << 10,
  NoReturn = 1 << 11,
  NoDestroy = 1 << 12,
  CompilerProc = 1 << 13,
  /** `{.sideEffect.}`. */
  SideEffect = 1 << 14,
  /** `{.asmNoStackFrame.}`. */
  Naked = 1 << 15,
  Dirty = 1 << 16,
  /** Made by `genSym` and not yet declared: the checker treats it as a unique identifier. */
  Fresh = 1 << 17,
  Used = 1 << 18,
  /** A method that overrides none. */
  Base = 1 << 19,
  /** A parameter named in `effectsOf`. */
  EffectsOf = 1 << 20,
  ByRef = 1 << 21,
  ByCopy = 1 << 22,
  NoAlias = 1 << 23,
  RequiresInit = 1 << 24,
  /** A template whose code is reported at the place of its call. */
  CallSite = 1 << 25,
  /** Declared without a body, which must follow. */
  Forward = 1 << 26,
  /** `{.enforceNoRaises.}` or `{.quirky.}`: callers test for no exception. */
  NeverRaises = 1 << 27,
  /** `{.systemRaisesDefect.}`. */
  RaisesDefect = 1 << 28,
  /** The discriminator of an object variant. */
  Discriminator = 1 << 29,
  Constructor = 1 << 30,
}

export interface SymParts {
  /** Unique in the program and stable under edits. Any text: hash it to get a C name. */
  readonly key: string;
  /** As spelt at the declaration; it may end in a gensym mark. */
  readonly name: string;
  readonly kind: SymKind;
  /** The declaring module's path. */
  readonly module: string;
  /** The key of the enclosing routine, or of a field's type. */
  readonly owner?: string;
  readonly pos: Pos;
  /** For a type symbol, the type itself. */
  readonly type: Type;
  readonly flags?: SymFlag;
  /** The name in its `magic` pragma. */
  readonly magic?: Magic;
  /** The index of a parameter or field, counted within its own declaration. */
  readonly position?: number;
  /** The value of a constant or enum field, or the default of a parameter or field. */
  readonly value?: Node;
  readonly external?: External;
  /** A routine's parameters. */
  readonly params?: readonly Sym[];
  /** The generic parameters, written and implied, of a routine or type that is not an instance. */
  readonly generics?: readonly Sym[];
  /** On an instance: the generic routine's key, and one argument per generic parameter. */
  readonly origin?: { readonly key: string; readonly args: readonly Type[] };
  readonly notes?: SymNotes;
}

/** What few symbols have. */
export interface SymNotes {
  /** The message, possibly empty, of `{.deprecated.}` and `{.error.}`. */
  readonly deprecated?: string;
  readonly error?: string;
  readonly align?: number;
  readonly bitSize?: number;
  /** The `Pragma` node as checked, kept when it has user-defined pragmas. */
  readonly pragmas?: Node;
  /** The form that an argument must have: `lit` in `x: int{lit}`. */
  readonly constraint?: Node;
  /** What a term-rewriting template or macro replaces. */
  readonly pattern?: Node;
  /** The lock named by `{.guard.}`. */
  readonly guard?: Node;
  /** The parameter named by `{.liftLocals.}`. */
  readonly liftsInto?: Node;
  /** A template that is a user-defined pragma (`{.pragma.}`). */
  readonly isPragma?: boolean;
  /** In an instance: the concept or generic type that the parameter was declared by, whose members `x.name` finds. */
  readonly typeClass?: Type;
  /** The `typeClass` was written as the parameter's type, and not as the constraint of a generic parameter. */
  readonly namesClass?: boolean;
  /** A constant that was given for a generic parameter which is not `static`. In a type's place it means its type. */
  readonly standsForType?: boolean;
  /** This parameter and those after it are passed only by name. */
  readonly keywordOnly?: boolean;
  /** `{.quirky.}`: the routine goes on after a call that has raised. */
  readonly isQuirky?: boolean;
  /** A `{.borrow.}` routine, whose body the source does not have. */
  readonly isBorrowed?: boolean;
  /** A `{.goto.}` variable. */
  readonly isGoto?: boolean;
  /** Stands for a block of top-level code that has a function of its own. Stack traces show it in its caller's place. */
  readonly isSplitOff?: boolean;
  /** How many templates of this key this one follows. */
  readonly redefinitions?: number;
}

export class Sym extends Shareable implements SymParts {
  readonly key: string;
  readonly name: string;
  readonly kind: SymKind;
  readonly module: string;
  readonly owner: string | undefined;
  readonly pos: Pos;
  readonly type: Type;
  readonly flags: SymFlag;
  readonly magic: Magic | undefined;
  readonly position: number;
  readonly value: Node | undefined;
  readonly external: External | undefined;
  readonly params: readonly Sym[] | undefined;
  readonly generics: readonly Sym[] | undefined;
  readonly origin: SymParts["origin"];
  readonly notes: SymNotes | undefined;

  constructor(parts: SymParts) {
    super();
    this.key = parts.key;
    this.name = parts.name;
    this.kind = parts.kind;
    this.module = parts.module;
    this.owner = parts.owner;
    this.pos = parts.pos;
    this.type = parts.type;
    this.flags = parts.flags ?? SymFlag.None;
    this.magic = parts.magic;
    this.position = parts.position ?? 0;
    this.value = parts.value;
    this.external = parts.external;
    this.params = parts.params;
    this.generics = parts.generics;
    this.origin = parts.origin;
    this.notes = parts.notes;
  }

  has(flag: SymFlag): boolean {
    return (this.flags & flag) !== 0;
  }

  with(changes: Partial<SymParts>): Sym {
    return Object.assign(new Sym(this), changes);
  }
}

/** A redefined template keeps its key, but code that was bound to an earlier definition still gets that one's body. */
export const sourceKey = ({ key, notes }: Sym): string =>
  notes?.redefinitions ? `${key}/${notes.redefinitions}` : key;

export const isRoutineKind = (kind: SymKind): boolean => kind >= SymKind.Proc && kind <= SymKind.Template;

export function isVariable(sym: Sym): boolean {
  switch (sym.kind) {
    case SymKind.Var:
    case SymKind.Let:
    case SymKind.ForVar:
    case SymKind.Temp:
    case SymKind.Param:
    case SymKind.Result:
      return true;
    default:
      return false;
  }
}

/** A variable that lives in some routine's frame. */
export const isLocal = (sym: Sym): boolean => isVariable(sym) && !sym.has(SymFlag.Global);
