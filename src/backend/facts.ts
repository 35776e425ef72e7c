// The steps and facts through which the parts of the back end talk to each other.
import { type Deferred, step, topic } from "../engine/api.ts";
import type { Declaration, Entity, Fragment } from "../ir/emitted.ts";
import type { Initializer } from "../ir/lowered/routine.ts";

/** Both are keyed by the entity's id, and spawned by the first step that refers to it. */
export const emitRoutine = step<Entity>("emitRoutine");
export const emitSupport = step<Entity>("emitSupport");

/** A fragment's size is rounded, so that most edits leave the list of members alone. */
export interface Member {
  readonly id: string;
  readonly size: number;
  /** It is C++, in a program of C. */
  readonly isCpp?: true;
}

/** By id. The presence of an entity's declaration is also its claim. */
export const declarations = topic<Declaration>("cDeclarations");
/** By id. */
export const fragments = topic<Deferred<Fragment>>("fragments");
/** By module: the fragments that live in its units. */
export const members = topic<Member>("members");

/** By module: the functions to call, in any order, before its code. */
export const preparations = topic<string>("preparations");
/** By module: the functions that initialise its `{.global.}` variables, in the order that they were reached. */
export const persistentStarts = topic<{ readonly id: string; readonly onDemand: boolean }>("persistentStarts");
/** Keyed by such a function: lists it, after those of the routines that it calls. */
export const scheduleStart = step<Pick<Initializer, "module" | "onDemand">>("scheduleStart");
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
