// What compile-time code may ask of the checker that started it.
import type { Context } from "../../engine/api.ts";
import type { Diagnostic } from "../../ir/diagnostic.ts";
import type { Node } from "../../ir/node.ts";
import type { Sym } from "../../ir/symbol.ts";
import type { Type } from "../../ir/type.ts";
import type { PlaceMarks } from "./place-marks.ts";

export interface EvalHost {
  readonly cx: Context;
  /** The module being checked. */
  readonly module: string;
  /** A new token of letters and digits, unique in the program and stable under unrelated edits. */
  freshKey(): string;
  /** Records a warning, a hint or a line of output. Errors are thrown as `CompileError`. */
  report(diagnostic: Diagnostic): void;
  /** `getAst`: the unchecked expansion of a template or macro, given one tree per parameter. */
  expand(callee: Sym, args: readonly Node[], at: Node): Node;
  /** The declaration of a local variable, or of a routine around the running code, whose body is still being checked. */
  localSource(sym: Sym): Node | undefined;
  /** The routine around the running code that declares a parameter or local. */
  localOwner(sym: Sym): Sym | undefined;
  /** The `Sym` nodes that a symbol choice stands for, those of its `scope` included. */
  choices(choice: Node): Node[];
  /** Some of a routine's effects, as its code meets them. */
  inOrderOfCode(routine: Sym, list: "raises" | "tags", types: readonly Type[]): readonly Type[];
  /** `bindSym` with a name computed at compile time; `rule` is the ordinal of a `BindSymRule`. */
  bindSym(name: Node, rule: number): Node;
  /** If present, `lineInfo` gives these in place of files and lines that an edit could move. */
  readonly marks?: PlaceMarks;
  /** Called before a command runs, or a file or the environment changes. */
  beforeActing?(): void;
}
