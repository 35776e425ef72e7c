// Where a symbol is declared and used. The text says which items could name it, and only those are checked again.
import { normalize, toBytes } from "../../../ir/names.ts";
import { fileOfAnchor, type Node, NodeKind } from "../../../ir/node.ts";
import { isLocal, type Sym, SymKind } from "../../../ir/symbol.ts";
import { itemLines, methodBase } from "../../catalog.ts";
import { Scanner } from "../../syntax/lexer/scanner.ts";
import { advance } from "../../syntax/lexer/lexer.ts";
import { Token } from "../../syntax/lexer/token.ts";
import { definitionOf, nameText, symbolInfo } from "../explain/describe.ts";
import { requireMeaning } from "./lookup.ts";
import { isSameSymbol, type Meaning, meaningsIn } from "./meanings.ts";
import { isInLibrary, type Program, Unanswerable } from "../program.ts";
import { plainName } from "../recheck/recording.ts";
import type { Place, Reference, Span, SymbolInfo } from "../results.ts";
import type { SourceFile } from "../source-file.ts";

/** How many instances of a generic, or uses of a template, are asked what a name in its body means. */
const SAMPLED_USES = 8;

export function definition(program: Program, place: Place): SymbolInfo[] {
  return requireMeaning(program, place).syms.map((sym) => symbolInfo(program, definitionOf(program, sym)));
}

/** Finds every spelling of a normalized name, and some other text. */
function spellingsOf(name: string): RegExp {
  const letters = [...name].map((letter) => `\\x${letter.charCodeAt(0).toString(16).padStart(2, "0")}`);
  return new RegExp(letters.join("[_ ]?"), "i");
}

function isWrittenTo(path: readonly Node[]): boolean {
  const [name, parent, outer] = path as (Node | undefined)[];
  const [place, statement] =
    parent?.kind === NodeKind.DotExpr && parent.last === name ? [parent, outer] : [name, parent];
  if (statement?.kind === NodeKind.Asgn) return statement.kids[0] === place;
  return statement?.kind === NodeKind.Infix && statement.kids[1] === place && /^[-+*/&]=$/.test(statement.kids[0].text);
}

class Search {
  private readonly name: string;
  private readonly family: string | undefined;

  constructor(
    private readonly program: Program,
    private readonly sym: Sym,
    private readonly mostUses: number,
  ) {
    this.name = normalize(plainName(sym)).replace(/(?<=\w)=$/, "");
    this.family = this.baseOf(sym);
  }

  private baseOf(sym: Sym): string | undefined {
    return sym.kind === SymKind.Method ? this.program.reader.latest(methodBase, sym.key) : undefined;
  }

  /** A call of a method may reach any of its overrides. A guess counts only where it is the only one. */
  private isMeant({ syms, isGuess }: Meaning): boolean {
    const isIt = (sym: Sym): boolean =>
      isSameSymbol(sym, this.sym) || (this.family !== undefined && this.baseOf(sym) === this.family);
    return (!isGuess || syms.length === 1) && syms.some(isIt);
  }

  within(file: SourceFile | undefined): Reference[] {
    if (!file || !spellingsOf(this.name).test(file.text)) return [];
    const names = [...file.names.values()].filter(({ text }) => text === this.name || text === `${this.name}=`);
    const items = new Set(names.flatMap(({ start }) => file.itemAt(start) ?? []));
    const home = isConfined(this.sym) ? file.itemOf(this.sym.pos) : undefined;
    const isOfTemplate = home?.item.node.kind === NodeKind.TemplateDef;
    const meanings = (home && !isOfTemplate ? [home] : [...items]).flatMap((placed) => [
      ...meaningsIn(this.program, file, placed, this.mostUses).values(),
    ]);
    return meanings
      .filter((meaning) => this.isMeant(meaning))
      .sort((a, b) => a.name.start - b.name.start)
      .map(({ name, declares }) => ({
        ...file.spanOf(name),
        role: declares ? "declaration" : isWrittenTo(file.pathTo(name.start)) ? "write" : "read",
      }));
  }
}

/** Whether only its own routine can name it. A parameter is named by calls too. */
const isConfined = (sym: Sym): boolean => isLocal(sym) && sym.kind !== SymKind.Param;

/** The library is searched only where the symbol is declared, or where the search began. */
function filesToSearch(program: Program, sym: Sym, from: string): string[] {
  const home = fileOfAnchor(sym.pos.anchor);
  const others = isConfined(sym)
    ? []
    : program.inspector.keysOf(itemLines).filter((file) => !isInLibrary(program, file));
  return [...new Set([home, ...[...others, from].sort()])];
}

export function references(program: Program, place: Place): Reference[] {
  const [sym] = requireMeaning(program, place).syms;
  const search = new Search(program, sym, SAMPLED_USES);
  return filesToSearch(program, sym, place.file).flatMap((path) => search.within(program.fileAt(path)));
}

export const highlights = (program: Program, place: Place): Reference[] =>
  new Search(program, requireMeaning(program, place).syms[0], 1).within(program.fileAt(place.file));

export function isIdentifier(name: string): boolean {
  const bytes = toBytes(name);
  const scanner = new Scanner(bytes);
  advance(scanner);
  return scanner.token === Token.Name && scanner.start === 0 && scanner.offset === bytes.length && name !== "_";
}

/** The name at a place, if it is the user's to change. */
export function renamable(program: Program, place: Place): Span {
  const { name, syms, isGuess } = requireMeaning(program, place);
  const [sym] = syms;
  const refuse = (reason: string): never => {
    throw new Unanswerable(`cannot rename '${nameText(sym)}': ${reason}`);
  };
  if (isGuess && syms.length > 1) refuse("it is not known which overload is meant here");
  if (sym.kind === SymKind.Module) refuse("a module is named by its file");
  if (sym.kind === SymKind.Result) refuse("the language gives it its name");
  if (sym.kind === SymKind.Field && !sym.owner) refuse("it is part of a tuple's type");
  if (!/^[\w\x80-\xff]+$/.test(plainName(sym))) refuse("it is an operator");
  if (isInLibrary(program, fileOfAnchor(sym.pos.anchor))) refuse("it belongs to the standard library");
  return program.fileAt(place.file)!.spanOf(name);
}
