// Which symbols are the user's to rename, and what else in a program rests on a symbol's name.
import { toBytes } from "../../../ir/names.ts";
import { itemAnchor, type Node, NodeKind } from "../../../ir/node.ts";
import { sourceKey, type Sym, SymKind } from "../../../ir/symbol.ts";
import { definitions, methods, sources, typeSources } from "../../catalog.ts";
import type { Work } from "../../sem/top-level/files.ts";
import { advance } from "../../syntax/lexer/lexer.ts";
import { Scanner } from "../../syntax/lexer/scanner.ts";
import { Token } from "../../syntax/lexer/token.ts";
import { definitionOf, nameText } from "../explain/describe.ts";
import { isInLibrary, isItemStep, type Program, Unanswerable } from "../program.ts";
import { plainName } from "../recheck/recording.ts";
import type { Place, Span } from "../results.ts";
import type { SourceFile } from "../source-file.ts";
import { wordOf } from "../syntax/roles.ts";
import { requireMeaning } from "./lookup.ts";
import { isSought, type Sought, soughtFor } from "./search.ts";

const DEFINE_PRAGMAS = ["define", "intdefine", "strdefine", "booldefine"];

export function isIdentifier(name: string): boolean {
  const bytes = toBytes(name);
  const scanner = new Scanner(bytes);
  advance(scanner);
  return scanner.token === Token.Name && scanner.start === 0 && scanner.offset === bytes.length && name !== "_";
}

export function refuse({ sym }: Sought, reason: string): never {
  throw new Unanswerable(`cannot rename '${nameText(sym)}': ${reason}`);
}

/** The part of a name that a new one replaces: backticks, and a setter's `=`, stay. */
export function wordIn(file: SourceFile, span: Span): Span {
  const start = file.offsetAt(span);
  const written = file.text.slice(start, start + span.endColumn - span.column);
  const { index, 0: word } = /[\w\x80-\xff](?:.*[\w\x80-\xff])?/.exec(written)!;
  return file.spanOf({ start: start + index, end: start + index + word.length });
}

function isSetByOption(program: Program, { sym, home }: Sought): boolean {
  const file = program.fileAt(home);
  const marked = file?.pathTo(file.offsetOf(sym.pos)).find(({ kind }) => kind === NodeKind.PragmaExpr);
  return sym.kind === SymKind.Const && (marked?.last.kids.some((n) => DEFINE_PRAGMAS.includes(wordOf(n))) ?? false);
}

function obstacleTo(program: Program, sought: Sought): string | undefined {
  const { sym, home } = sought;
  if (sym.kind === SymKind.Module) return "a module is named by its file";
  if (sym.kind === SymKind.Result) return "the language gives it its name";
  if (sym.kind === SymKind.Field && !sym.owner) return "it is part of a tuple's type";
  if (!/^[\w\x80-\xff]+=?$/.test(plainName(sym))) return "it is an operator";
  if (isInLibrary(program, home)) return "it belongs to the standard library";
  const base = sought.family === undefined ? undefined : program.reader.facts(methods, sought.family).at(0);
  if (base && isInLibrary(program, base.module)) return "it overrides a method of the standard library";
  return isSetByOption(program, sought) ? "a -d option sets it by this name" : undefined;
}

/** The symbol at a place, and the word that spells it there. */
export function renamable(program: Program, place: Place): { sought: Sought; span: Span } {
  const { name, syms, isGuess } = requireMeaning(program, place);
  const sought = soughtFor(program, syms[0]);
  const obstacle =
    isGuess && syms.length > 1 ? "it is not known which overload is meant here" : obstacleTo(program, sought);
  if (obstacle !== undefined) refuse(sought, obstacle);
  const file = program.fileAt(place.file)!;
  return { sought, span: wordIn(file, file.spanOf(name)) };
}

/** The name by which C code knows the symbol, if it does. A field of such a type keeps its own name there. */
export function foreignName(program: Program, written: Sym): string | undefined {
  const sym = definitionOf(program, written);
  const owner = sym.kind === SymKind.Field ? program.reader.latest(typeSources, sym.owner!)?.sym : sym;
  const type = owner?.kind === SymKind.Type ? owner.type : undefined;
  const external = sym.external ?? (type?.decl ?? type?.base?.decl)?.external;
  if (!external?.imported && !external?.exported) return undefined;
  return (sym.kind === SymKind.Field ? sym.external?.name : external.name) ?? plainName(sym);
}

/**
 * How often the checked program uses the symbol. This counts the uses that no text spells too: `items` in a loop, `hash`
 * in a table's instance, a name that a macro puts together.
 */
export function countUses(program: Program, sought: Sought): number {
  const { inspector } = program;
  const { sym } = sought;
  if (sym.kind === SymKind.Template) return inspector.readersOf(sources, sourceKey(sym)).length;
  const count = (n: Node): number =>
    n.kids.reduce((sum, kid) => sum + count(kid), Number(n.sym?.kind === sym.kind && isSought(program, sought, n.sym)));
  const steps = new Set(inspector.keysOf(definitions).flatMap((key) => inspector.writersOf(definitions, key)));
  const mayUse = ({ module, node }: Work): boolean =>
    sought.isConfined ? itemAnchor(node.pos.anchor) === itemAnchor(sym.pos.anchor) : !isInLibrary(program, module);
  return [...steps]
    .filter((step) => isItemStep(step) && mayUse(inspector.argumentOf(step) as Work))
    .flatMap((step) => inspector.writtenBy(step, definitions))
    .reduce((sum, { body }) => sum + count(body), 0);
}
