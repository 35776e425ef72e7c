// The documentation of a module as data, and the facts through which its stages talk. Text here is ordinary Unicode.
import { type Deferred, input, topic } from "../../engine/api.ts";

export interface DocRequest {
  readonly format: "html" | "json" | "tags";
  /** A text file is reStructuredText, and not Markdown. */
  readonly isRst: boolean;
  readonly outDir: string;
  /** The main module's page, if `--out` names it. */
  readonly mainPage?: string;
  /** Documents the modules of the main one's package too. */
  readonly wholeProject: boolean;
  /** A folder, `@pkg`, `@path` or `@default`: pages are laid out as the modules are below it. */
  readonly root?: string;
  readonly hasIndex: boolean;
  readonly showsPrivate: boolean;
  readonly showsPrivateFields: boolean;
  readonly readsIndexFiles: boolean;
  /** Where the source can be seen, with `$path` and `$line` in it. Without one, it gets pages of its own. */
  readonly sourceUrl?: string;
}

export interface Place {
  readonly file: string;
  readonly line: number;
}

/** A doc comment, or the code of a `runnableExamples` as the file has it. `line` is the first of `text`. */
export type Passage = Place &
  (
    | { readonly kind: "comment"; readonly text: string }
    | { readonly kind: "example"; readonly text: string; readonly flags: string }
  );

export const ENTRY_KINDS = {
  type: "Types",
  var: "Vars",
  let: "Lets",
  const: "Consts",
  proc: "Procs",
  method: "Methods",
  iterator: "Iterators",
  converter: "Converters",
  macro: "Macros",
  template: "Templates",
} as const;

export type EntryKind = keyof typeof ENTRY_KINDS;

export interface Signature {
  readonly return?: string;
  readonly arguments?: readonly { readonly name: string; readonly type: string; readonly default?: string }[];
  readonly genericParams?: readonly { readonly name: string; readonly types?: string }[];
  readonly pragmas?: readonly string[];
}

export interface Entry extends Place {
  readonly name: string;
  readonly kind: EntryKind;
  readonly col: number;
  /** Unique in its module, and as Nim's generator forms it. */
  readonly anchor: string;
  readonly code: string;
  readonly signature?: Signature;
  /** A routine's parameter types. */
  readonly parameters?: readonly string[];
  /** The message, which may be empty. */
  readonly deprecated?: string;
  /** What inference has found that its code does not show. */
  readonly traits: readonly string[];
  readonly passages: readonly Passage[];
}

export interface ModuleDoc {
  readonly file: string;
  /** Its path below the root, without an extension. */
  readonly title: string;
  readonly page: string;
  /** The folder that source paths start from, and the package's name. */
  readonly packageDir: string;
  readonly packageName?: string;
  readonly deprecated?: string;
  readonly passages: readonly Passage[];
  readonly entries: readonly Entry[];
  readonly imports: readonly { readonly title: string; readonly file: string }[];
  readonly exports: readonly string[];
}

/** Something that a link or a search can lead to. */
export interface Target {
  readonly name: string;
  readonly kind: EntryKind | "module" | "heading";
  /** Below the output folder. */
  readonly page: string;
  readonly anchor: string;
  /** The title of its page. */
  readonly owner: string;
  /** Such as `proc add(var string, char)`. */
  readonly label: string;
  readonly parameters?: readonly string[];
}

/** Code to compile, and perhaps to run. `line` is that of its first line. */
export interface Example extends Place {
  /** Stays the same when the example moves. */
  readonly id: string;
  readonly code: string;
  /** The module that it imports without saying so. */
  readonly module?: string;
  readonly flags: string;
  readonly mustFail?: boolean;
}

export interface OutputFile {
  /** Below the output folder. */
  readonly path: string;
  readonly hash: string;
  readonly text: Deferred<string>;
}

export const docRequest = input<DocRequest>("docRequest");
/** By file. */
export const moduleDocs = topic<ModuleDoc>("moduleDocs");
/** By file: the page of a module that is documented. */
export const modulePages = topic<string>("modulePages");
/** By normalized name. */
export const linkTargets = topic<Target>("linkTargets");
/** For each page, its targets. */
export const pageTargets = topic<Deferred<readonly Target[]>>("pageTargets");
/** For each page, its examples. */
export const pageExamples = topic<readonly Example[]>("pageExamples");
/** The files that pages link to, some more than once. */
export const sourceFiles = topic<{ readonly page: string; readonly file: string; readonly title: string }>(
  "sourceFiles",
);
export const outputFiles = topic<OutputFile>("outputFiles");
