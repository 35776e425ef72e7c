// Collects one entity's C together with the list of what it refers to.
import { type Context, Deferred } from "../../engine/api.ts";
import { CompileError } from "../../ir/diagnostic.ts";
import type { Action, Declaration, Emitted, Fragment, Need, Needs } from "../../ir/emitted.ts";
import { extended } from "../../ir/extended.ts";
import { isDiagnostic, type LoweredRoutine, type RoutineSource } from "../../ir/lowered/routine.ts";
import { digest } from "../../ir/names.ts";
import type { Pos } from "../../ir/node.ts";
import { type CodeOptions, type Settings } from "../../ir/settings.ts";
import type { External, Type } from "../../ir/type.ts";
import { lower } from "../../queries/catalog.ts";
import { TypeFacts } from "../../queries/lower/type-facts.ts";
import { joinMarked, type MarkedText } from "../debugger/source-lines.ts";
import { isPinned } from "../homes.ts";
import { itemName } from "./names.ts";

const INCLUDE = "#";
const FORWARD = "*";
const ITEM = "@";
const AUTHORS_NAME = /[A-Za-z_]\w*/g;
const MAX_COPY = { small: 900, inline: 8000 };

function includeLine(header: string): string {
  if (header.startsWith("#")) return header.replaceAll("`", '"');
  return `#include ${/^["<]/.test(header) ? header : `"${header}"`}`;
}

/** The declarations that follow from their id alone, and so need no fact. */
export function builtinDeclaration(id: string): Declaration | undefined {
  const name = id.slice(1);
  if (id[0] === INCLUDE) return { text: `${includeLine(name)}\n`, needs: [], isHeader: true };
  if (id[0] === FORWARD) return { text: `typedef struct ${name} ${name};\n`, needs: [], isType: true };
  return id[0] === ITEM ? { text: `extern const NItem ${name};\n`, needs: [] } : undefined;
}

/** The id under which a fragment needs an item's variable. */
export const itemId = (anchor: string): string => ITEM + itemName(anchor);
export const isItemId = (id: string): boolean => id[0] === ITEM;

export class Output {
  readonly settings: Settings;
  readonly code: CodeOptions;
  /** What goes before a definition that the program does not export. */
  readonly linkage: string;
  /** See collector.ts. */
  readonly collected: boolean;
  /** `--debugInfo`. */
  readonly debugging: boolean;
  /** The names of types, routines and items whose declarations are already among the needs. */
  known = new Map<Type | string, string>();
  /** `--lineDir`. */
  readonly marksLines: boolean;
  /** With `debugging`: the names in the text that are not of the printer's making, and so may be any Nim name. */
  readonly givenNames = new Set<string>();
  /** The dialect to print. */
  cpp: boolean;
  /** It has named something that only C++ knows. */
  meetsCpp = false;
  /** The class whose constructor is being printed. */
  constructed: Type | undefined;
  private ids = new Set<string>();
  private readonly wanted = new Map<string, Need>();
  private readonly literals = new Set<string>();
  private readonly anchors = new Set<string>();
  private readonly linesRead = new Set<string>();
  private readonly actions: Action[] = [];

  constructor(
    readonly cx: Context,
    readonly types = new TypeFacts(cx),
  ) {
    this.settings = types.settings;
    this.code = types.code;
    this.collected = types.collected;
    this.cpp = this.settings.backend === "cpp";
    this.debugging = this.code.switches.debuginfo === "on";
    this.marksLines = this.code.switches.linedir === "on";
    this.linkage = this.settings.app === "lib" ? "N_LIB_PRIVATE " : "";
  }

  /** Needs declaration `id`. Without `what`, something else has said how to make it. */
  need(id: string, what?: Need): string {
    this.ids.add(id);
    if (what && !this.wanted.has(id)) this.wanted.set(id, what);
    return id;
  }

  /** All C that the program's author chose passes through here: a name, a pattern or an `emit`. */
  given(c: string): string {
    if (this.debugging) for (const name of c.match(AUTHORS_NAME) ?? []) this.givenNames.add(name);
    return c;
  }

  include(external: External | undefined): void {
    if (external?.header) this.need(INCLUDE + external.header);
  }

  forward(struct: string): void {
    this.need(FORWARD + struct);
  }

  /** Runs `work`, and gives the ids that it needed apart. */
  apart<V>(work: () => V): [V, string[]] {
    const { ids, known } = this;
    [this.ids, this.known] = [new Set(), new Map()];
    try {
      return [work(), [...this.ids]];
    } finally {
      [this.ids, this.known] = [ids, known];
    }
  }

  /** Needs a declaration that is cheap enough to write out at each use. */
  declare(id: string, make: () => Omit<Declaration, "needs">): void {
    if (this.wanted.has(id)) return void this.need(id);
    const [parts, needs] = this.apart(make);
    this.need(id, { kind: "written", declaration: extended(parts, { needs }) });
  }

  /** Declares a function without parameters or result. */
  declareAction(id: string): void {
    this.declare(id, () => ({ text: `void ${id}(void);\n` }));
  }

  /** Defines such a function, which the program calls by itself. */
  action(action: Action, body: string): string {
    this.declareAction(action.id);
    this.actions.push(action);
    return `${this.linkage}void ${action.id}(void){${body}}\n`;
  }

  /** Names a constant by its content. `definition` gives its C from that name. */
  literal(content: string, definition: (name: string) => string): string {
    const name = `K_${digest(content).slice(2)}`;
    this.literals.add(`${definition(name)}\n`);
    return name;
  }

  /** The variable that holds an item's file and first line. */
  item(anchor: string): string {
    let name = this.known.get(anchor);
    if (!name) {
      this.known.set(anchor, (name = this.need(itemId(anchor)).slice(1)));
      this.anchors.add(anchor);
    }
    return name;
  }

  /** A line, as a number that the program computes with. */
  line({ anchor, line }: Pos): string {
    this.linesRead.add(itemId(anchor));
    return `(${this.item(anchor)}.line+${line})`;
  }

  lowered(id: string, source: RoutineSource): LoweredRoutine {
    const { target } = this.types;
    const lowered = this.cx.ask(lower, `${target.name}:${id}`, { source, target });
    if (isDiagnostic(lowered)) throw new CompileError(lowered);
    return lowered;
  }

  get needs(): Needs {
    return { wanted: this.wanted, anchors: [...this.anchors], actions: this.actions };
  }

  fragment(text: MarkedText): Fragment {
    return extended(joinMarked(text), {
      needs: [...this.ids],
      literals: [...this.literals],
      linesRead: [...this.linesRead],
    });
  }

  define(
    id: string,
    home: string,
    marked: MarkedText,
    extras: Pick<Fragment, "copy" | "repeated" | "isIntensive" | "verbatim" | "named"> = {},
  ): Emitted {
    this.need(id);
    this.wanted.delete(id);
    const [{ copy }, own] = [extras, this.fragment(marked)];
    const { length } = own.text;
    const isInDialect = this.cpp === (this.settings.backend === "cpp");
    const inlines = isInDialect && this.code.opt !== "none" && this.code.switches.cc !== "tcc";
    const isCopyable = copy && inlines && length <= MAX_COPY[copy] && !this.cx.probe(isPinned, home);
    const fragment = Deferred.of(extended(own, { ...extras, copy: isCopyable ? copy : undefined }));
    return { fragment, home, size: 2 ** Math.round(Math.log2(length + 100)), ...this.needs };
  }
}
