// What the checker keeps for a whole step or query, grouped by the feature that reads and changes it.
import type { StepId } from "../../engine/api.ts";
import type { Definition } from "../../ir/definition.ts";
import type { WrittenForm } from "../eval/view/written-forms.ts";
import type { Diagnostic } from "../../ir/diagnostic.ts";
import type { Node, Pos } from "../../ir/node.ts";
import type { Sym } from "../../ir/symbol.ts";
import type { Checker } from "./checker.ts";
import type { Usage } from "./notes/usage.ts";
import type { Observer } from "./observer.ts";
import type { Recursion } from "./recursion.ts";
import type { Layer } from "./top-level/layers.ts";

/** A map, or one that a part of an item inherits (top-level/layers.ts). */
export interface Table<V> extends Iterable<[string, V]> {
  get(key: string): V | undefined;
  has(key: string): boolean;
  set(key: string, value: V): void;
  delete(key: string): void;
  keys(): Iterable<string>;
  values(): Iterable<V>;
}

/** Kept by routines/captures.ts. */
class NestedRoutines {
  /** By key: those checked so far. */
  readonly definitions = new Map<string, Definition>();
  /** By key: the errors for what a routine may not capture. They count only if the routine is used. */
  readonly illegalCaptures = new Map<string, readonly Diagnostic[]>();
  /** One routine named another whose captures were not known yet, so captures must be worked out again. */
  hasUnknownCaptures = false;
}

/** A generic routine inside another routine, with the scope in which its instances are checked. */
export interface LocalGeneric {
  readonly checker: Checker;
  readonly node: Node;
}

class Generics {
  /** By key. */
  local: Table<LocalGeneric> = new Map();
  /** By key: instances of generics that have no body, such as most magics. */
  readonly bodiless = new Map<string, Sym>();
  /** The concept matches under way, which count as true when met again. */
  readonly matching: string[] = [];
  /** Inside a type section: the checks of generic arguments and fields that wait for its end. */
  postponed: (() => void)[] | undefined = undefined;
}

/** Kept by report.ts. */
class Reports {
  /** A statement with a syntax error was passed. Later errors may follow from it, and are not reported. */
  afterSyntaxError = false;
  /** The statement last begun, where an error is reported that has no place of its own. */
  statement: Pos | undefined = undefined;
  /** How many of the warnings and hints so far the options make errors. */
  fatalNotes = 0;
}

/** Kept by notes/style.ts. */
class StyleCheck {
  /** What `--styleCheck` asks for, once read. */
  level: "off" | "usages" | "all" | undefined = undefined;
  /** By anchor: the lines of the items that it has looked at. */
  itemTexts: Map<string, readonly string[]> | undefined = undefined;
}

export class Run {
  readonly nested = new NestedRoutines();
  readonly generics = new Generics();
  readonly reports = new Reports();
  readonly style = new StyleCheck();
  /** Absent where unused names are not reported. */
  usage: Usage | undefined = undefined;
  /** By key or generated name: the symbol that takes the place of one in a macro's output, once declared again. */
  rebound: Table<Sym> = new Map();
  /** By key: the declaration of each variable so far, for `getImpl`. */
  variables: Table<Node> = new Map();
  /** Kept by top-level/parts.ts. */
  layers: Map<Table<unknown>, Layer> | undefined = undefined;
  /** Kept by templates/written-forms.ts. */
  writtenForms: Map<string, WrittenForm> | undefined = undefined;
  /** How many expressions are being checked, one inside the other. */
  nesting = 0;

  /** `step` is absent in a query, whose result must not depend on who asked. */
  constructor(
    readonly recursion: Recursion,
    /** The module in whose scope the work began. */
    readonly home: string,
    readonly step?: StepId,
    readonly observer?: Observer,
  ) {}
}
