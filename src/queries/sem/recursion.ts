// The checker's files form layers, but Nim is recursive: matching a type may check a concept's body, and a constant may
// expand a macro. These are the only calls from a lower layer to a higher one. recursion-table.ts supplies them.
import type { Definition } from "../../ir/definition.ts";
import type { Node, Pos } from "../../ir/node.ts";
import type { Sym } from "../../ir/symbol.ts";
import type { Type } from "../../ir/type.ts";
import type { Checker } from "./checker.ts";
import type { Use } from "./expr/check.ts";
import type { Argument } from "./overload/argument.ts";
import type { Matcher } from "./overload/matcher.ts";

export interface Recursion {
  /** Any construct may hold any other. */
  checkByKind(c: Checker, n: Node, expected: Type | undefined, use: Use): Node;
  /** A template's or macro's bare name is a call. */
  checkCall(c: Checker, n: Node, expected: Type | undefined, use: Use): Node;
  /** A `varargs` names a conversion, and a concept lists routines. */
  tryCall(c: Checker, callee: Node, args: readonly Argument[], pos: Pos, use?: Use): Node | undefined;
  /** A constant may be wanted at a type. */
  coerce(c: Checker, value: Node, target: Type): Node;
  /** Compile-time code may call `getAst`. */
  expandQuoted(c: Checker, callee: Sym, args: readonly Node[], at: Node): Node;
  /** `raises` and `tags` list types. */
  checkType(c: Checker, n: Node): Type;
  /** A type that depends on generic parameters is an expression until they are bound. */
  typeOrValue(c: Checker, n: Node, expected?: Type): Type;
  /** A user-defined pragma is resolved like a call. */
  checkCustomPragma(c: Checker, entry: Node): Node | undefined;
  /** An instance is checked where it is first asked for. */
  checkRoutineBody(c: Checker, sym: Sym, header: Node): Definition;
  /** A statement of a long top-level block is checked apart. */
  checkPart(c: Checker, n: Node, use: Use): Node;
  /** A type fits a concept if the concept's body checks. */
  matchConcept(m: Matcher, formal: Type, actual: Type): boolean;
}
