// The steps, queries and facts of the JavaScript back end. A build for C loads nothing else of this folder.
import { type Deferred, query, step, topic } from "../../engine/api.ts";
import type { Diagnostic } from "../../ir/diagnostic.ts";
import type { Fragment, Needs } from "../../ir/emitted.ts";
import type { RoutineSource } from "../../ir/lowered/routine.ts";
import type { Sym } from "../../ir/symbol.ts";
import type { Type } from "../../ir/type.ts";
import type { HelperName } from "./helpers.ts";

/** What JavaScript cannot do for a type by itself. */
export type TypeOperation = "zero" | "bits" | "copy" | "overwrite" | "resize";

/** Something that the program defines once. */
export type JsEntity =
  | Extract<RoutineSource, { kind: "routine" | "initializer" | "dispatcher" | "hook" }>
  | { readonly kind: "global" | "constant"; readonly sym: Sym }
  | { readonly kind: "operation"; readonly operation: TypeOperation; readonly type: Type }
  | { readonly kind: "tag" | "reflection" | "enumText"; readonly type: Type }
  | { readonly kind: "helper"; readonly name: HelperName }
  /** It is named by its content, and each user needs what it needs. */
  | { readonly kind: "written"; readonly home: string; readonly text: string };

export type JsFragment = Pick<Fragment, "text" | "lines">;

export interface JsEmitted extends Omit<Needs, "wanted"> {
  readonly wanted: ReadonlyMap<string, JsEntity>;
  readonly fragment: Deferred<JsFragment>;
  /** The module or other group whose units hold it. A top-level statement has none. */
  readonly home: string | undefined;
}

/** Where the lines of a unit come from. */
export interface UnitOrigins {
  readonly lineCount: number;
  /** By actual path: the file's bytes. */
  readonly sources: ReadonlyMap<string, string>;
  /** The unit's line, from 0, and the line and column of Nim that it stands for, if any. */
  readonly marks: readonly (readonly [generated: number, file?: string, line?: number, column?: number])[];
}

/** By the entity's id: its JavaScript, and what that needs. */
export const emitJs = query<JsEntity, JsEmitted | Diagnostic>("emitJs");
/** Unless there are errors, it publishes `units` and `unitText`: the pieces of the one output file, in order. */
export const generateJs = step<undefined>("generateJs");
export const reachJsModule = step<undefined>("reachJsModule");
export const reachJsExports = step<undefined>("reachJsExports");
/** Keyed by the entity's id, and spawned by the first step that refers to it. */
export const reachJs = step<JsEntity>("reachJs");
/** By home: shares its definitions out among units. */
export const groupJs = step<undefined>("groupJs");
/** By module: the same for its top-level code. */
export const groupJsStatements = step<undefined>("groupJsStatements");
export const placeJsItems = step<undefined>("placeJsItems");
export const placeJsFile = step<undefined>("placeJsFile");
export const finishJs = step<undefined>("finishJs");
/** By the unit's name. Each part is the id of a fragment, or a function to `call`. Code that runs has a `module`. */
export const assembleJs = step<{ readonly parts: readonly UnitPart[]; readonly module: string | undefined }>(
  "assembleJs",
);

export type UnitPart = string | { readonly call: string };

export const JS_STAGES = [
  emitJs,
  generateJs,
  reachJsModule,
  reachJsExports,
  reachJs,
  groupJs,
  groupJsStatements,
  placeJsItems,
  placeJsFile,
  finishJs,
  assembleJs,
] as const;

/** By id. */
export const jsClaims = topic<true>("jsClaims");
export const jsFragments = topic<Deferred<JsFragment>>("jsFragments");
/** By home: the ids of its definitions. */
export const jsMembers = topic<string>("jsMembers");
/** By `Unit.name`, with `--sourcemap:on`. */
export const unitOrigins = topic<Deferred<UnitOrigins>>("unitOrigins");

/** The home of the tags of object types, which other definitions use as they start. */
export const TAGS_HOME = "tags";
/** The home of what belongs to no module. */
export const SUPPORT_HOME = "support";
