// Records what the checker does with one item: the symbol of each name, the result of each node, calls and expansions.
import { normalize, withoutGensym } from "../../../ir/names.ts";
import { itemAnchor, isChoice, isRoutineDef, type Node, NodeKind, type Pos, someNode } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Checker, derive, Scope } from "../../sem/checker.ts";
import type { Observer } from "../../sem/observer.ts";
import type { Overloads } from "../../sem/overload/candidates.ts";
import type { CallSite } from "../../sem/overload/resolve.ts";
import { Token } from "../../syntax/lexer/token.ts";
import type { Name, PlacedItem, SourceFile } from "../source-file.ts";

export interface Occurrence {
  readonly name: Name;
  readonly sym: Sym;
  readonly declares: boolean;
}

export interface SeenCall {
  readonly c: Checker;
  readonly overloads: Overloads;
  readonly site: CallSite;
}

export interface SeenExpansion {
  readonly callee: Sym;
  readonly call: Node;
  readonly expansion: Node;
}

/** A generic routine or a template, whose body the item's own check leaves untyped. */
export interface OpenRoutine {
  readonly sym: Sym;
  readonly written: Node;
}

export const plainName = (sym: Sym): string => withoutGensym(sym.name);

/** In a generic or template a name has become a symbol or a choice, and must still match the file's identifier. */
function formOf(n: Node): NodeKind {
  return n.kind === NodeKind.Sym || n.kind === NodeKind.AccQuoted || isChoice(n) ? NodeKind.Ident : n.kind;
}

function positionsIn(n: Node, found: Pos[] = []): Pos[] {
  found.push(n.pos);
  for (const kid of n.kids) positionsIn(kid, found);
  return found;
}

const textOfPos = ({ anchor, line, col }: Pos): string => `${line} ${col} ${anchor}`;

export class Recording implements Observer {
  readonly guessesBranches = true;
  /** By the offset of the name, oldest first. */
  readonly occurrences = new Map<number, Occurrence[]>();
  /** By the offset at which the call stands. */
  readonly calls = new Map<number, SeenCall[]>();
  readonly expansions: SeenExpansion[] = [];
  /** The uses that the text does not spell, such as those in what a template or macro gave. */
  readonly unspelt: { readonly sym: Sym; readonly pos: Pos }[] = [];
  readonly openRoutines = new Map<string, OpenRoutine>();
  readonly genericTypes = new Map<string, Sym>();
  private readonly results = new Map<string, Node>();
  private readonly checkers = new Map<number, Checker>();
  private readonly definitions: Node[] = [];
  private isInFocus = false;
  /** The positions that macros have made up. Code parsed from a string has the line of the call, and its own columns. */
  private readonly madeUp = new Set<Pos>();

  constructor(
    readonly file: SourceFile,
    readonly placed: PlacedItem,
    /** The anchor of the only code that will be asked about. */
    private focus?: string,
  ) {}

  passesOver(part: Node): boolean {
    const isElsewhere = this.focus !== undefined && !someNode(part, ({ pos }) => pos.anchor === this.focus);
    this.isInFocus = !isElsewhere;
    return isElsewhere;
  }

  private offsetOf(pos: Pos): number | undefined {
    return this.file.itemOf(pos) === this.placed && !this.madeUp.has(pos) ? this.file.offsetOf(pos) : undefined;
  }

  /** Generated code borrows positions, so a symbol counts only where the text spells its name. */
  private nameFor(sym: Sym, pos: Pos): Name | undefined {
    const offset = this.offsetOf(pos);
    if (offset === undefined) return undefined;
    const { map, names } = this.file;
    const index = map.wordIndex(offset);
    const afterDot = map.words[index]?.token === Token.Dot ? map.words[index + 1]?.start : offset + 1;
    // A position may be that of the dot before a name, or of the word inside its backticks.
    const name = names.get(offset) ?? names.get(map.text[offset] === "." ? afterDot : offset - 1);
    const spelt = normalize(plainName(sym));
    return name && (spelt === name.text || (spelt === `${name.text}=` && name.token === Token.Name)) ? name : undefined;
  }

  add(occurrence: Occurrence): void {
    const others = this.occurrences.get(occurrence.name.start);
    if (others) others.push(occurrence);
    else this.occurrences.set(occurrence.name.start, [occurrence]);
  }

  note(sym: Sym, pos: Pos, declares: boolean): void {
    const name = this.nameFor(sym, pos);
    if (name && !this.isImplied(sym, pos)) this.add({ name, sym, declares });
    else if (!declares) this.unspelt.push({ sym, pos });
  }

  /** `for x in items` calls the iterator `items` at the place of a variable or field that has the same name. */
  private isImplied(sym: Sym, pos: Pos): boolean {
    if (sym.kind !== SymKind.Iterator || (sym.name !== "items" && sym.name !== "pairs")) return false;
    return this.file.pathTo(this.file.offsetOf(pos)).at(1)?.kind === NodeKind.ForStmt;
  }

  entering(c: Checker, n: Node): void {
    const offset = this.offsetOf(n.pos);
    if (offset !== undefined) this.checkers.set(offset, c);
    if (isRoutineDef(n)) this.definitions.push(n);
  }

  checked(n: Node, result: Node): void {
    const offset = this.offsetOf(n.pos);
    if (offset !== undefined) this.results.set(`${offset} ${formOf(n)}`, result);
  }

  declared(c: Checker, sym: Sym): void {
    this.note(sym, sym.pos, true);
    // Code in a local template or generic is checked in the parts that use it.
    if (this.isInFocus && !c.frame.routine && (sym.kind === SymKind.Template || sym.generics)) this.focus = undefined;
    if (!c.scope.topLevel || this.offsetOf(sym.pos) === undefined) return;
    if (sym.kind === SymKind.Type && sym.generics) this.genericTypes.set(sym.key, sym);
    if (!isRoutineKind(sym.kind) || sym.kind === SymKind.Macro) return;
    const written = this.definitions.at(-1);
    const isOpen = sym.generics !== undefined || sym.kind === SymKind.Template;
    if (isOpen && written && written.routineBody.kind !== NodeKind.Empty)
      this.openRoutines.set(sym.key, { sym, written });
  }

  used(sym: Sym, pos: Pos): void {
    this.note(sym, pos, false);
  }

  resolving(c: Checker, overloads: Overloads, site: CallSite): void {
    const offset = this.offsetOf(site.pos);
    if (offset === undefined || overloads.isEmpty) return;
    this.calls.set(offset, [...(this.calls.get(offset) ?? []), { c, overloads, site }]);
  }

  expanded(callee: Sym, call: Node, expansion: Node): void {
    if (callee.kind === SymKind.Macro && this.file.itemOf(call.pos) === this.placed) {
      const isHere = ({ anchor }: Pos): boolean => itemAnchor(anchor) === itemAnchor(call.pos.anchor);
      const given = new Set(positionsIn(call).filter(isHere).map(textOfPos));
      for (const pos of positionsIn(expansion)) if (isHere(pos) && !given.has(textOfPos(pos))) this.madeUp.add(pos);
    }
    if (this.nameFor(callee, call.callee.pos)) this.expansions.push({ callee, call, expansion });
  }

  /** The expansion of the call whose callee is spelt at `offset`. */
  expansionAt(offset: number): SeenExpansion | undefined {
    return this.expansions.find(({ callee, call }) => this.nameFor(callee, call.callee.pos)?.start === offset);
  }

  /** Whether a node of the file's tree is a body that other passes check. */
  isOpenBody(n: Node): boolean {
    if (n.kind !== NodeKind.StmtList || this.openRoutines.size === 0) return false;
    const offset = this.file.offsetOf(n.pos);
    return [...this.openRoutines.values()].some(({ written }) => this.offsetOf(written.routineBody.pos) === offset);
  }

  /** What checking made of a node of the file's tree. */
  resultOf(n: Node): Node | undefined {
    return this.results.get(`${this.file.offsetOf(n.pos)} ${formOf(n)}`);
  }

  /** The checker that reached a node of the file's tree. */
  checkerOf(n: Node): Checker | undefined {
    return n.kind === NodeKind.Empty ? undefined : this.checkers.get(this.file.offsetOf(n.pos));
  }

  /** The checker went on adding to its scopes. This copy holds only what was declared before `offset`. */
  rewound(c: Checker, offset: number): Checker {
    const isEarlier = (sym: Sym): boolean => (this.offsetOf(sym.pos) ?? -1) < offset;
    const copy = (scope: Scope): Scope => {
      const twin = new Scope(scope.parent && copy(scope.parent), scope.shadow);
      const entries = [...(scope.names ?? [])].map(([name, syms]) => [name, syms.filter(isEarlier)] as const);
      twin.names = new Map(entries.filter(([, syms]) => syms.length > 0));
      twin.opened = scope.opened;
      return twin;
    };
    return derive(c, { scope: copy(c.scope) });
  }
}
