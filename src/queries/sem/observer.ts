// What a tool may learn while it has code checked again. A build has no observer, and stores none of this.
import type { Context } from "../../engine/api.ts";
import type { Node, Pos } from "../../ir/node.ts";
import type { Sym } from "../../ir/symbol.ts";
import type { Checker } from "./checker.ts";
import type { Overloads } from "./overload/candidates.ts";
import type { CallSite } from "./overload/resolve.ts";

export interface Decision {
  readonly name: string;
  readonly pos: Pos;
  /** The arguments' types. */
  readonly args: string;
  readonly candidates: readonly {
    readonly verdict: "chosen" | "outranked" | "refused";
    readonly signature: string;
    readonly detail: string;
  }[];
}

export interface Observer {
  /** Checking goes on into the first branch of a `when` whose condition fails, as that of an async routine may. */
  readonly guessesBranches?: boolean;
  /** Whether it has no interest in this part of a big item, whose stored result then serves. */
  passesOver?(part: Node): boolean;
  /** A node is about to be checked, which may fail. */
  entering(c: Checker, n: Node): void;
  checked(n: Node, result: Node): void;
  declared(c: Checker, sym: Sym): void;
  used(sym: Sym, pos: Pos): void;
  /** A call is about to be resolved among `overloads`. */
  resolving(c: Checker, overloads: Overloads, site: CallSite): void;
  /** The candidates of a call have been matched. Putting that into words is costly. */
  decided?(pos: Pos, describe: () => Decision): void;
  expanded(callee: Sym, call: Node, expansion: Node): void;
}

/** The context of a check that is observed. The queries that it asks run unobserved. */
export interface ObservedContext extends Context {
  readonly observer?: Observer;
}
