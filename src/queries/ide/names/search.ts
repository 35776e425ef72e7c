// Says, of each place where a file spells a symbol's name, whether it means that symbol.
import { normalize } from "../../../ir/names.ts";
import { fileOfAnchor, isCall, isRoutineDef, type Node, NodeKind, someNode } from "../../../ir/node.ts";
import { isLocal, isRoutineKind, isVariable, type Sym, SymKind } from "../../../ir/symbol.ts";
import { methodBase } from "../../catalog.ts";
import { isInLibrary, type Program } from "../program.ts";
import { plainName } from "../recheck/recording.ts";
import type { Reference } from "../results.ts";
import type { PlacedItem, SourceFile } from "../source-file.ts";
import { bareName, calleeName, type Spelling, spellingsIn, wordOf } from "../syntax/roles.ts";
import { isSameSymbol, type Meaning, meaningsIn } from "./meanings.ts";

/** A library's generics have a great many instances, and nothing in them is ever renamed. */
const LIBRARY_USES = 8;

/** A symbol, described so that any program which has it can be searched for it. */
export interface Sought {
  readonly sym: Sym;
  /** Normalized, and without a setter's `=`. */
  readonly name: string;
  /** The file that declares it. */
  readonly home: string;
  /** Only its own top-level item can name it. */
  readonly isConfined: boolean;
  /** A template or macro declares it, wherever that is called. */
  readonly isOfTemplate: boolean;
  /** For a method: the key of its base. A call of one may reach any of its overrides. */
  readonly family: string | undefined;
  /** For a parameter: the normalized name of its routine, whose calls may label an argument with it. */
  readonly routine: string | undefined;
}

/**
 * `mixed` means the symbol and others at once, as in a generic whose instances differ. `unsure` may mean it, and no
 * check could tell. `twin` declares the name for other options, in another branch of a `when`.
 */
export type Verdict = "meant" | "other" | "mixed" | "unsure" | "twin";

export interface Sighting {
  readonly reference: Reference;
  readonly verdict: Verdict;
}

const familyOf = ({ reader }: Program, sym: Sym): string | undefined =>
  sym.kind === SymKind.Method ? reader.latest(methodBase, (sym.origin ?? sym).key) : undefined;

export function soughtFor(program: Program, sym: Sym): Sought {
  const home = fileOfAnchor(sym.pos.anchor);
  const file = program.fileAt(home);
  const path = file?.pathTo(file.offsetOf(sym.pos)) ?? [];
  const routine = sym.kind === SymKind.Param ? path.find(isRoutineDef) : undefined;
  const isInner =
    (isLocal(sym) && sym.kind !== SymKind.Param) || sym.kind === SymKind.Label || sym.kind === SymKind.GenericParam;
  const top = path.at(-1);
  const isOfTemplate = top?.kind === NodeKind.TemplateDef || top?.kind === NodeKind.MacroDef;
  // An included file can name the locals around it.
  const isClosed = top !== undefined && !someNode(top, ({ kind }) => kind === NodeKind.IncludeStmt);
  return {
    sym,
    name: normalize(plainName(sym)).replace(/(?<=[\w\x80-\xff])=$/, ""),
    home,
    isConfined: isInner && isClosed && !isOfTemplate,
    isOfTemplate,
    family: familyOf(program, sym),
    routine: routine && wordOf(bareName(routine.name)),
  };
}

export const isSought = (program: Program, sought: Sought, sym: Sym): boolean =>
  isSameSymbol(sym, sought.sym) || (sought.family !== undefined && familyOf(program, sym) === sought.family);

/** Finds every spelling of a normalized name as a word, and some other text. */
export function spellingsOf(name: string): RegExp {
  const letters = [...name].map((letter) => `\\x${letter.charCodeAt(0).toString(16).padStart(2, "0")}`);
  return new RegExp(/^\w+$/.test(name) ? `\\b${letters.join("[_ ]?")}\\b` : letters.join("[_ ]?"), "i");
}

function isWrittenTo(path: readonly Node[]): boolean {
  const [name, parent, outer] = path as (Node | undefined)[];
  const [place, statement] =
    parent?.kind === NodeKind.DotExpr && parent.last === name ? [parent, outer] : [name, parent];
  if (statement?.kind === NodeKind.Asgn) return statement.target === place;
  return statement?.kind === NodeKind.Infix && statement.firstArg === place && /^[-+*/&]=$/.test(statement.callee.text);
}

/** Whether the syntax allows a name that nothing has resolved to mean the symbol. */
function couldMean({ role, owner }: Spelling, { sym, routine }: Sought): boolean {
  switch (role) {
    case "plain":
      return sym.kind !== SymKind.Field;
    case "member":
      return !isLocal(sym) && sym.kind !== SymKind.GenericParam && sym.kind !== SymKind.Label;
    case "field":
      return sym.kind === SymKind.Field;
    case "argument":
      return owner !== undefined && isCall(owner) && wordOf(calleeName(owner)) === routine;
    case "pragma":
      return sym.kind === SymKind.Template || sym.kind === SymKind.Macro;
    case "piece":
      return isVariable(sym);
    case "declaration":
    case "text":
      return false;
  }
}

interface Resolved extends Spelling {
  readonly placed: PlacedItem | undefined;
  readonly meaning: Meaning | undefined;
}

class FileSearch {
  private readonly spellings: readonly Resolved[];

  constructor(
    private readonly program: Program,
    private readonly sought: Sought,
    private readonly file: SourceFile,
    mostUses: number,
  ) {
    const { name, sym, isConfined } = sought;
    const meanings = new Map<PlacedItem, ReadonlyMap<number, Meaning>>();
    this.spellings = spellingsIn(file, (text) => text === name || text === `${name}=`).flatMap((spelling) => {
      const placed = file.itemAt(spelling.name.start);
      if (isConfined && placed !== file.itemOf(sym.pos)) return [];
      if (placed && !meanings.has(placed)) meanings.set(placed, meaningsIn(program, file, placed, { mostUses }));
      return [{ ...spelling, placed, meaning: placed && meanings.get(placed)!.get(spelling.name.start) }];
    });
  }

  private isIt = (sym: Sym): boolean => isSought(this.program, this.sought, sym);

  /** A look-up in the scope does not see a declaration that no check has reached. */
  private mayBeHidden({ placed }: Resolved): boolean {
    return this.spellings.some((other) => other.placed === placed && other.role === "declaration" && !other.meaning);
  }

  private verdictOn(spelling: Resolved): Verdict {
    const { meaning, role } = spelling;
    if (!meaning) return couldMean(spelling, this.sought) ? "unsure" : "other";
    const { syms, isGuess, isLoose, rivals = [] } = meaning;
    if (!syms.some(this.isIt)) {
      const mayBeField = isGuess && role === "member" && this.sought.sym.kind === SymKind.Field;
      return mayBeField || rivals.some(this.isIt) ? "unsure" : "other";
    }
    if (!isGuess) return [...syms, ...rivals].every(this.isIt) ? "meant" : "mixed";
    return syms.every(this.isIt) && !isLoose && !this.mayBeHidden(spelling) ? "meant" : "unsure";
  }

  private isTwin({ role, owner, branch, meaning }: Resolved): boolean {
    const isAlike = !meaning || isRoutineKind(meaning.syms[0].kind) || !isRoutineKind(this.sought.sym.kind);
    const isAlternative = (own: Resolved): boolean =>
      own.role === "declaration" &&
      own.owner === owner &&
      own.branch !== undefined &&
      own.branch !== branch &&
      this.verdictOn(own) === "meant";
    return role === "declaration" && branch !== undefined && isAlike && this.spellings.some(isAlternative);
  }

  sightings(): Sighting[] {
    return this.spellings.map((spelling) => {
      const { name, meaning } = spelling;
      const verdict = this.verdictOn(spelling);
      const role = meaning?.declares ? "declaration" : isWrittenTo(this.file.pathTo(name.start)) ? "write" : "read";
      return {
        reference: { ...this.file.spanOf(name), role },
        verdict: verdict === "other" && this.isTwin(spelling) ? "twin" : verdict,
      };
    });
  }
}

/** In the order of the text. `mostUses` limits the instances and expansions in which each open body is checked. */
export function sightingsIn(program: Program, sought: Sought, path: string, mostUses = Infinity): Sighting[] {
  const file = program.fileAt(path);
  if (!file || !spellingsOf(sought.name).test(file.text)) return [];
  const limit = sought.isConfined ? 1 : isInLibrary(program, sought.home) ? LIBRARY_USES : Infinity;
  return new FileSearch(program, sought, file, Math.min(limit, mostUses)).sightings();
}
