// What a printer makes of one entity: its text, and the list of what that text needs.
import type { Deferred } from "../engine/api.ts";
import type { HookOperation, RoutineSource } from "./lowered/routine.ts";
import type { Node, Pos } from "./node.ts";
import type { Sym } from "./symbol.ts";
import type { Type } from "./type.ts";

export type Operation = HookOperation | "release" | "dispose" | "add" | "grow" | "setLen";

/** Something that the program defines once. */
export type Entity =
  | Extract<RoutineSource, { kind: "routine" | "initializer" | "emits" | "dispatcher" }>
  | { readonly kind: "global" | "constant" | "import"; readonly sym: Sym }
  | { readonly kind: "library"; readonly name: Node }
  | { readonly kind: "operation"; readonly operation: Operation; readonly type: Type }
  | { readonly kind: "typeInfo" | "reflection" | "enumText"; readonly type: Type };

/** What a unit must contain before it can use a type or an entity. */
export interface Declaration {
  readonly text: string;
  /** Ids of declarations that must come first. */
  readonly needs: readonly string[];
  readonly isType?: boolean;
  readonly isHeader?: boolean;
  /** With debug information: the names in it that the printer did not make up. */
  readonly names?: readonly string[];
}

/** Something that text refers to. Only an entity has a definition besides its declaration. */
export type Need =
  | Entity
  | { readonly kind: "struct"; readonly type: Type }
  /** An imported routine or variable. */
  | { readonly kind: "foreign"; readonly sym: Sym }
  | { readonly kind: "written"; readonly declaration: Declaration };

/** A top-level `emit`, and where in its unit it goes. */
export interface Verbatim {
  readonly section: "include" | "type" | "header" | "variable";
  readonly text: string;
  readonly needs: readonly string[];
}

/** From `offset` on, a text stands for the line of Nim at `pos`; without one, for no line. */
export interface LineMark {
  readonly offset: number;
  readonly pos?: Pos;
}

/** An entity's definition. */
export interface Fragment {
  readonly text: string;
  /** With `--lineDir`, in ascending order. */
  readonly lines?: readonly LineMark[];
  /** Ids of declarations. */
  readonly needs: readonly string[];
  /** Definitions of constants, named by their content, of which each unit has its own copy. */
  readonly literals: readonly string[];
  /** Those of `needs` that are items whose line the code computes with, outside stack traces. */
  readonly linesRead: readonly string[];
  /** A single function that an optimised build may copy into the units that call it. */
  readonly copy?: "inline" | "small";
  /** In an optimised build: those of `needs` that it uses in a loop. */
  readonly repeated?: readonly string[];
  /** Likewise: it calls itself or has nested loops, so much of a program's time may be spent in it. */
  readonly isIntensive?: boolean;
  readonly verbatim?: readonly Verbatim[];
  /** A global's definition under its Nim name, for a unit in which that name is free. */
  readonly named?: { readonly name: string; readonly text: string };
}

/** A function of a fragment that the program calls by itself, at one of the stages of a module's life. */
export interface Action {
  readonly id: string;
  readonly module: string;
  readonly stage: "prepare" | "afterModule" | "destroyGlobals" | "destroyPersistent";
}

/** All that some text relies on. */
export interface Needs {
  /** By id, in the order of first use. */
  readonly wanted: ReadonlyMap<string, Need>;
  /** The items whose lines it names. */
  readonly anchors: readonly string[];
  readonly actions: readonly Action[];
}

export interface Emitted extends Needs {
  readonly fragment: Deferred<Fragment>;
  /** The module in whose units it belongs. */
  readonly home: string;
  /** Of its text, rounded so that most edits leave it alone. */
  readonly size: number;
  /** It is C++, in a program of C. */
  readonly isCpp?: true;
}
