// The topics and queries that only the checker uses.
import { probe, query, topic } from "../../engine/api.ts";
import type { CheckOverrides } from "../../ir/definition.ts";
import type { Node, ScopeRef } from "../../ir/node.ts";
import type { Sym } from "../../ir/symbol.ts";
import type { Type } from "../../ir/type.ts";

/** What `{.push.}` and option pragmas change. */
export interface Options {
  readonly checks: CheckOverrides;
  /** Pragmas that apply to each declaration until the `pop`. */
  readonly pushed: readonly Node[];
  readonly experimental: readonly string[];
  /** The notes that are off, each as `warning:name` or `hint:name`, style-folded; `warning` and `hint` stand for all. */
  readonly silenced: readonly string[];
  /** The notes that were switched on, which some need. */
  readonly requested: readonly string[];
  /** The notes that a pragma keeps from being errors, whatever the command line says. */
  readonly spared?: readonly string[];
  /** The notes that count as errors. */
  readonly fatal: readonly string[];
  /** Whether patterns apply, if a pragma has said so. */
  readonly rewrites?: boolean;
  /** What `pop` restores. */
  readonly outer?: Options;
}

/** What is needed to make a generic type's instances, or to match a concept. */
export interface TypeRecipe {
  readonly generics: readonly Sym[];
  /** The type applied to its own parameters. */
  readonly shape: Type;
  /** For another name of a generic type's instance: that instance, under its own name. */
  readonly aliased?: Type;
}

export interface TypeBody {
  readonly generics: readonly Sym[];
  /** An `ObjectTy`, `DistinctTy` or `TypeClassTy`, with its outside names bound. */
  readonly node: Node;
  readonly scope: ScopeRef;
  /** For a local type that calls a macro: the types and constants around it, which the macro's output may name. */
  readonly locals?: readonly Sym[];
}

export interface InstanceRequest {
  /** The modules of the generics and macros that led here, whose private fields it may use. */
  readonly askers?: readonly string[];
  readonly generic: Sym;
  readonly args: readonly Type[];
  /** The module in whose top-level scope the open symbols resolve. */
  readonly home: string;
  readonly depth: number;
  /** The routines that the asking instances named in `bind`. */
  readonly bound?: readonly Sym[];
  /** The experimental features that are on where the instance is asked for. */
  readonly experimental: readonly string[];
  /** `assert` expands as it would where the instance is asked for: what pragmas say of assertions there. */
  readonly asserts: CheckOverrides;
}

/** By module; the latest counts. */
export const moduleOptions = topic<Options>("moduleOptions");
/** By the key of a generic routine: the options where it was written. */
export const genericOptions = topic<Options>("genericOptions");
/** By `TypeDecl.key` of a generic type. */
export const typeRecipes = topic<TypeRecipe>("typeRecipes");
/** By `TypeDecl.key` of a generic object or distinct type, or of a concept. */
export const typeBodies = topic<TypeBody>("typeBodies");
/** By instance key: its symbol, published by the first step that asks for the instance. */
export const instances = topic<Sym>("instances");
/** By the key of a generic routine: instances asked for before its body was known. */
export const earlyInstances = topic<InstanceRequest>("earlyInstances");
export const instance = query<InstanceRequest, Sym>("instance");
/** By module and style-folded name: what a `{.pragma.}` stands for. */
export const userPragmas = topic<readonly Node[]>("userPragmas");
/** By module and name: the type and default that a `using` section gives a parameter. */
export const usingTypes = topic<Type>("usingTypes");
/** By module: routines declared without a body. */
export const forwardDeclarations = topic<Sym>("forwardDeclarations");
/** By normalized name: the base methods. */
export const baseMethods = topic<Sym>("baseMethods");
/** By normalized name: the generic methods that have a body. */
export const genericMethods = topic<Sym>("genericMethods");
/** By module: the keys of types whose private fields `privateAccess` opened. */
export const openedTypes = topic<string>("openedTypes");
/** By module: its `{.deprecated.}` message. */
export const deprecatedModules = topic<string>("deprecatedModules");
/** By module: present once its first import has started to check it. */
export const startedModules = topic<true>("startedModules");
export const isMainModule = probe<boolean>("isMainModule");

/** By module: present if importing it never counts as unused, as it says `{.used.}` or gives the C compiler options. */
export const usedModules = topic<true>("usedModules");
/** By module: the modules from which it exports symbols by name. */
export const forwardedFrom = topic<string>("forwardedFrom");

/** By a generic alias and its arguments: what the macro on its right side gave, the one time that it ran. */
export const macroMadeTypes = topic<Type>("macroMadeTypes");

/** By module: the files that it includes at top level. */
export const includedFiles = topic<string>("includedFiles");
/** By anchor, for `--styleCheck`. A probe of the file's text would have every edit replay all who use anything in that file. */
export const itemText = topic<string>("itemText");
