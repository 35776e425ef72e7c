// The steps and facts through which the parts of the back end talk to each other.
import { step, topic } from "../engine/api.ts";
import type { Check } from "../ir/definition.ts";
import type { Node } from "../ir/node.ts";
import type { Sym } from "../ir/symbol.ts";
import type { Type } from "../ir/type.ts";

export type Operation =
  "destroy" | "copy" | "dup" | "sink" | "wasMoved" | "trace" | "visit" | "release" | "add" | "grow" | "setLen";

/** Something that the program defines once, in C. */
export type Entity =
  | { readonly kind: "routine"; readonly key: string; readonly environment?: Type }
  | { readonly kind: "initializer"; readonly variables: Node; readonly module: string; readonly checks: Check }
  | { readonly kind: "emits"; readonly module: string }
  | { readonly kind: "dispatcher"; readonly base: string }
  | { readonly kind: "global" | "constant" | "import"; readonly sym: Sym }
  | { readonly kind: "library"; readonly name: Node }
  | { readonly kind: "operation"; readonly operation: Operation; readonly type: Type }
  | { readonly kind: "typeInfo" | "reflection" | "enumText"; readonly type: Type };

/** Both are keyed by the entity's id, and spawned by the first step that refers to it. */
export const emitRoutine = step<Entity>("emitRoutine");
export const emitSupport = step<Entity>("emitSupport");

/** How to call a routine. */
export interface Callee {
  /** A C expression. */
  readonly name: string;
  readonly raises: boolean;
  /** For each parameter, whether it is passed by address. */
  readonly byAddress: readonly boolean[];
  /** The address for the result follows the arguments. */
  readonly fillsResult?: boolean;
  /** C declares it, so its parameter types may differ from ours. */
  readonly foreign?: boolean;
}

/** What a unit must contain before it can use a type or an entity. */
export interface Declaration {
  readonly text: string;
  /** Ids of declarations that must come first. */
  readonly needs: readonly string[];
  readonly isType?: boolean;
  readonly callee?: Callee;
}

/** A top-level `emit`, and where in its unit it goes. */
export interface Verbatim {
  readonly section: "include" | "type" | "header" | "variable";
  readonly text: string;
  readonly needs: readonly string[];
}

/** An entity's definition. */
export interface Fragment {
  readonly text: string;
  readonly needs: readonly string[];
  /** Definitions of constants, named by their content, of which each unit has its own copy. */
  readonly literals: readonly string[];
  /** A single function that an optimised build may copy into the units that call it. */
  readonly copy?: "inline" | "small";
  readonly verbatim?: readonly Verbatim[];
  /** A global's definition under its Nim name, for a unit in which that name is free. */
  readonly named?: { readonly name: string; readonly text: string };
}

/** A fragment's size is rounded, so that most edits leave the list of members alone. */
export interface Member {
  readonly id: string;
  readonly size: number;
}

/** By id. The presence of an entity's declaration is also its claim. */
export const declarations = topic<Declaration>("cDeclarations");
/** By id. */
export const fragments = topic<Fragment>("fragments");
/** By module: the fragments that live in its units. */
export const members = topic<Member>("members");

/** By module: the functions to call, in any order, before its code. */
export const preparations = topic<string>("preparations");
/** By module: the functions that then initialise its `{.global.}` variables, in the order that they were reached. */
export const persistentStarts = topic<string>("persistentStarts");
/** Keyed by such a function, and given its module: lists it, after those of the routines that it calls. */
export const scheduleStart = step<string>("scheduleStart");
/** By module: the functions that destroy the temporaries of its top-level code. */
export const moduleCleanups = topic<string>("moduleCleanups");
/** By module: the functions that destroy its global variables, in the order of declaration. */
export const globalCleanups = topic<string>("globalCleanups");
/** Likewise for the `{.global.}` variables of its routines, which are destroyed before the others. */
export const persistentCleanups = topic<string>("persistentCleanups");
/** The functions that run each module's code, in order. */
export const moduleRunners = topic<string>("moduleRunners");

/** By anchor: some code refers to that item's line. */
export const anchorClaims = topic<true>("anchorClaims");
/** By file: the claimed anchors. */
export const usedAnchors = topic<string>("usedAnchors");
/** By file: it has claimed anchors. */
export const fileClaims = topic<true>("fileClaims");
/** The claimed files. */
export const tracedFiles = topic<string>("tracedFiles");
