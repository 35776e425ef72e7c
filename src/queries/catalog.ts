// The map of the compiler. This is every step in program order, each above those that it spawns, with the queries that
// run inside them in brackets. Below it stands every input, topic, query and step that one stage shares with another.
//
// program
//   configure                       options become facts
//   gate                            ends the build after errors; it stands again after checking and after `vet`
//   entry                           `system`, then the main module
//     module
//       opening, importSystem       outside the library: all of `system`, unless the first statement says otherwise
//       file [parse]
//         reorder                   only under `codeReordering`, between a module's file and its items
//         item                      one top-level statement; an import spawns its module here, an include its file
//           [part]                  a test of a suite, a statement of a long block, or one of a macro's many routines
//           [overloadWinner, macroExpansion, instance, instanceLayout, mixinLayout, userHook]
//           [routineCode]           compile-time code, as JavaScript
//           [fileWords, libraryOffers]   advice for an error
//       moduleEnd                   missing bodies, unused names
//   document                        only for `doc`, and the build ends with it
//     describeModule, renderModule, renderText, listSources, renderSource, renderIndex, documented
//   vet                             for `check` and the editor: whether lowering finds a mistake, for `generate` to report
//     vetModule, vetRoutine, vetInstance
//   generate
//     emitMain, emitModule, emitExports, emitWaiting, emitRunner     the roots of the reachable code
//       emitRoutine, emitSupport [lower, emit]                       each spawns what it is the first to need
//         [typeSummary, typeSize, forbidsCopy, holdsItself, isCyclicTarget, mayReachCycle]   what lowering asks of types
//         [hooksWithin, copiesFaithfully, reachesRaise]
//       scheduleStart                                                when a `{.global.}` variable gets its value
//     endOfStartUp, endTurn, groupLibrary, groupUnits                fragments become units
//       assembleUnit
//     placeItems, placeFile, assembleBases                           the table of lines
//     assembleMain, assembleHeader
//     describeSelections                                             only for examples: which of them changed
//       publishLines, hashModuleCode, describeSelection
//     generateJs                                                     in place of all those, for JavaScript
//       reachJsModule, reachJsExports
//         reachJs [lower, emitJs]
//       placeJsItems, placeJsFile, groupJs, groupJsStatements, finishJs   the pieces of the one file
//         assembleJs
import { type Deferred, input, probe, query, question, step, topic } from "../engine/api.ts";
import type { OverloadAnswer, TypeAnswer } from "../ir/answers.ts";
import type { BuildDirective, Definition, Effects, HookName, Unit } from "../ir/definition.ts";
import type { RoutineDocs } from "../ir/item.ts";
import type { Diagnostic } from "../ir/diagnostic.ts";
import type { Item, ParsedFile, ParseRequest } from "../ir/item.ts";
import type { Layout, TypeSource } from "../ir/layout.ts";
import type { Emitted, Entity } from "../ir/emitted.ts";
import type { Lowered, RoutineSource } from "../ir/lowered/routine.ts";
import type { Roots } from "../ir/roots.ts";
import type { Target } from "../ir/target.ts";
import type { Node } from "../ir/node.ts";
import type { OutlineEntry } from "../ir/outline.ts";
import { type CodeOptions, type Project, type Settings } from "../ir/settings.ts";
import type { Sym } from "../ir/symbol.ts";
import type { Type } from "../ir/type.ts";

/** The key of a topic that has only one list. */
export const ALL = "";

// The outside world. Paths are absolute, or start with a root (src/ir/roots.ts).

/** A file's bytes, or `undefined` if it cannot be read. */
export const fileText = input<string | undefined>("fileText");
export const pathKind = input<"file" | "dir" | undefined>("pathKind");
/** The portable path with its symbolic links followed, if anything is there. Links within the library stay. */
export const realPath = input<string>("realPath");
/** Sorted by name. */
export const dirEntries = input<readonly { name: string; kind: "file" | "dir"; link: boolean }[]>("dirEntries");
/**
 * The names in a folder that end in `.nim`, in lower case and between slashes. One that is not just a file of that very name
 * has `?` before it. `undefined` if the folder is there but cannot be listed.
 */
export const moduleNames = input<string | undefined>("moduleNames");
export const envVar = input<string | undefined>("envVar");
/** `date` gives `YYYY-MM-DD` and `time` gives `HH:MM:SS`, in UTC. */
export const clock = input<string>("clock");
/** By the key of an item or instance: an editor has stopped it for running too long. A build stops nothing. */
export const isStopped = input<boolean>("isStopped");

// Actions on the outside world: each read is performed, in every build, and later reads see what it did.

/** Text is bytes. */
export interface Command {
  readonly line: string;
  readonly input: string;
  readonly folder: string;
  /** If it is not empty, an earlier success with the same line, input and cache stands for the command. */
  readonly cache: string;
  readonly environment: readonly EnvironmentChange[];
  /** Nim ends at the first error, so whatever checking goes on after one only pretends to act. */
  readonly followsError: boolean;
}
export interface CommandResult {
  readonly output: string;
  readonly exitCode: number;
}
/** Without bytes, it makes a folder. */
export interface FileWrite extends Pick<Command, "followsError"> {
  readonly path: string;
  readonly bytes?: string;
}
/** A name and a value, as bytes. `null` removes the variable. */
export type EnvironmentChange = readonly [string, string | null];

/** Keyed by the JSON of a `Command`. */
export const commandOutput = input<CommandResult>("commandOutput");
/** Keyed by the JSON of a `FileWrite`. Gives the system's message if it fails. */
export const fileWrite = input<string | undefined>("fileWrite");
/** What `putEnv` and `delEnv` did at compile time. It holds for later commands, the C compiler and the program's run. */
export const environmentChanges = topic<EnvironmentChange>("environmentChanges");

// Configuration.

/** Publishes the topics below, and those of modules/config/facts.ts. */
export const configure = step<undefined>("configure");
export const project = topic<Project>("project");
export const settings = topic<Settings>("settings");
export const codeOptions = topic<CodeOptions>("codeOptions");
/** By name, and all of them under `ALL`. Read it through src/queries/types/paths.ts. */
export const roots = topic<Roots[number]>("roots");
/** The machine that `--cpu` and `--os` name. */
export const target = topic<Target>("target");
/** Searched first to last. Nearly every step reads `settings`, and so these, which differ by project, are not in it. */
export const searchPaths = topic<readonly string[]>("searchPaths");
/** By style-folded name; the latest counts. A bare `-d:name` gives "true", and `null` undefines. */
export const defines = topic<string | null>("defines");

// Syntax.

/** By file: its items and its syntax errors. The build and the editor share it. */
export const parse = query<ParseRequest, ParsedFile>("parse", { isPassing: true });
/** By file: each item's first line. */
export const itemLines = topic<ReadonlyMap<string, number>>("itemLines");
/** By anchor: what to add to a `Pos.line` to get the line in the file. */
export const itemLine = probe<number>("itemLine");

// Checking.

/** The root of a build: configures, checks `system` and the main module, then generates code. */
export const program = step<undefined>("program");
/** Everything to print, in program order. */
export const diagnostics = topic<Diagnostic>("diagnostics");
export const hasErrors = probe<boolean>("hasErrors");
/** Module paths in the order in which their code runs. */
export const finishedModules = topic<string>("finishedModules");
/** By module: the keys of its top-level statements' definitions, in order. */
export const moduleCode = topic<string>("moduleCode");
/** By module, outside the library: the keys of its routines, and of its generics' instances. */
export const moduleRoutines = topic<string>("moduleRoutines");
/** By module: its top-level `emit` pragmas, checked. */
export const moduleEmits = topic<Node>("moduleEmits");
/** By routine key. Imported and magic routines without a body have none. */
export const definitions = topic<Definition>("definitions");
/** By routine key: its definition's symbol, for those who must not be woken by an edit to the body. */
export const signatures = topic<Sym>("signatures");
/** By routine key, once its body is checked. */
export const inferredEffects = topic<Effects>("inferredEffects");
/** By the `sourceKey` of a template, generic routine, constant or global variable: its declaration, for `getImpl`. */
export const sources = topic<Node>("sources", { isPassing: true });
/** By the same key: the doc comments that the source of a template or generic routine is without. */
export const routineDocs = topic<RoutineDocs>("routineDocs", { isPassing: true });
/** By `TypeDecl.key`, for types without generic parameters; by `canon.id`, for instances that need a `mixin`. Read it through `layoutOf`. */
export const layouts = topic<Layout>("layouts");
/** By `Type.id`, for instances of generic types. Read it through `layoutOf`. */
export const instanceLayout = query<Type, Layout | Diagnostic>("instanceLayout");
/** An argument, as far as overloading can tell. A number stands for a literal that adapts to the same types. */
export interface ArgumentShape {
  readonly type: Type;
  readonly mode: "value" | "variable" | "set constructor" | bigint | number;
}
export interface CallShape {
  readonly candidates: Deferred<readonly { readonly sym: Sym; readonly nearness: number }[]>;
  readonly args: readonly ArgumentShape[];
}
/** By a call's shape: the index of the one best candidate. All calls of that shape share it. */
export const overloadWinner = query<CallShape, number | undefined>("overloadWinner");
/** By `TypeDecl.key`. */
export const typeSources = topic<TypeSource>("typeSources");
/** By the key of a type's symbol: its `TypeDef`, for `getImpl`. */
export const typeTrees = topic<Node>("typeTrees", { isPassing: true });
/** By name: the routines, variables and types marked `compilerproc` or `core`, and system's magic types. */
export const compilerProcs = topic<Sym>("compilerProcs");
/** Routines and variables marked `exportc`, but not `compilerproc`: they are emitted even if nothing uses them. */
export const exportedToC = topic<Sym>("exportedToC");
/** By the key of a base method: that method and then each override, in program order. */
export const methods = topic<Sym>("methods");
/** By the key of any method: the key of its base method. */
export const methodBase = topic<string>("methodBase");
/** By `TypeDecl.key`: the hooks written for an object or distinct type. They may be generic. */
export const declaredHooks = topic<{ readonly name: HookName; readonly sym: Sym }>("declaredHooks");
/** Keyed by `name + type.id`: the hook written for exactly this type, instantiated. Errors go to `diagnostics`. */
export const userHook = query<{ readonly name: HookName; readonly type: Type }, Sym | undefined>("userHook");
/** By the name of a compile-time variable. Only src/queries/eval/state knows what these hold. */
export const compileTimeState = topic<unknown>("compileTimeState");
/** By `TypeDecl.key`: the routines that are members or constructors of its C++ class, some of them twice. */
export const cppMembers = topic<Sym>("cppMembers");
/** By `TypeDecl.key`: the imported constructors that have a default for each parameter. */
export const cppDefaultConstructors = topic<Sym>("cppDefaultConstructors");
/** By module: it uses `importcpp`, and so is C++ also in a program of C. */
export const cppModules = topic<true>("cppModules");
/** With `--header`: the text of that file. */
export const headerText = topic<string>("headerText");
export const buildDirectives = topic<BuildDirective>("buildDirectives");

// Questions of the editor and the API, stored when first asked. A key is an item's anchor and the path to a node in it.
// The argument is the item, or the file's text where other items are checked with it. `null` is no answer.

export const typeOf = question<Item | string, TypeAnswer | null>("typeOf");
/** Of the innermost call around the node. */
export const resolveOverload = question<Item | string, OverloadAnswer | null>("resolveOverload");

// Documentation.

/** By module, if `Settings.documents`: what its top level has turned out to hold. */
export const outlines = topic<OutlineEntry>("outlines");
/** Runs after all checking if `Settings.documents`, and ends the build. */
export const document = step<undefined>("document");

// Lowering and code generation.

/** By the target's name and the routine's id: its code, with every temporary, check, hook and cleanup explicit. */
export const lower = query<{ readonly source: RoutineSource; readonly target: Target }, Lowered>("lower", {
  isPassing: true,
});
/** By the entity's id: its C, and what that needs. The steps below `generate` follow those needs. */
export const emit = query<Entity, Emitted | Diagnostic>("emit");
/** Runs after all checking. If nothing is to be built, it looks for the mistakes that only lowering finds. */
export const vet = step<undefined>("vet");
/** Runs after all checking. Unless there are errors, it publishes `units` and `unitText`. */
export const generate = step<undefined>("generate");
export const units = topic<Unit>("units");
/** By `Unit.name`: the C text, as bytes. */
export const unitText = topic<Deferred<string>>("unitText");
