// Who uses what in a whole program, whether the text spells it or not.
import { normalize } from "../../../ir/names.ts";
import { fileOfAnchor, type Pos } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { itemLine, methodBase, methods, typeSources } from "../../catalog.ts";
import { declarationsOf } from "../../modules/declarations.ts";
import { definitionOf, kindOf, spanOfName, symbolInfo } from "../explain/describe.ts";
import { Callers } from "../names/hierarchy.ts";
import { placeText } from "../names/lookup.ts";
import { isInLibrary, type Program, Unanswerable } from "../program.ts";
import type { Place, SymbolInfo, Use } from "../results.ts";
import { storedSymbolAt } from "./checked-code.ts";
import { type UsedSymbol, usesOfModule } from "./module-uses.ts";
import { modulesIn, ownModules, type Scope } from "./modules.ts";

/** One symbol that a use reaches. */
interface Reached {
  readonly info: SymbolInfo;
  readonly isRoutine: boolean;
  /** The use reaches it only by way of the symbol that it names. */
  readonly isIndirect: boolean;
}

const placeKey = (place: Place | undefined): string => (place ? placeText(place) : "");

/** Gives the stored uses their lines, and the declarations that their symbols have in the end. */
class Resolver {
  private readonly callers: Callers;
  private readonly reached = new Map<string, readonly Reached[]>();

  constructor(private readonly program: Program) {
    this.callers = new Callers(program);
  }

  /** A method's call may reach any override, and an enum's value is a use of its type. */
  private alsoReachedBy({ kind, key }: UsedSymbol, declared: Sym | undefined): readonly Sym[] {
    const { reader } = this.program;
    if (kind === SymKind.Method)
      return reader.facts(methods, reader.latest(methodBase, key) ?? key).filter((other) => other.key !== key);
    const type =
      kind === SymKind.EnumField && declared?.type.decl && reader.latest(typeSources, declared.type.decl.key);
    return type ? [type.sym] : [];
  }

  private reachedBy(used: UsedSymbol): readonly Reached[] {
    const { program, reached } = this;
    const { key, name, normal, kind, text, pos } = used;
    if (reached.has(key)) return reached.get(key)!;
    const declared = declarationsOf(program.reader, normal)
      .findLast((d) => d.key === key && !d.forwarded)
      ?.sym.get();
    const info = declared
      ? symbolInfo(program, declared)
      : { name, kind: kindOf(used), text, span: spanOfName(program, pos) };
    const others = this.alsoReachedBy(used, declared).map((sym) => symbolInfo(program, definitionOf(program, sym)));
    const isRoutine = isRoutineKind(kind);
    reached.set(key, [
      { info, isRoutine, isIndirect: false },
      ...others.map((other) => ({ info: other, isRoutine, isIndirect: true })),
    ]);
    return reached.get(key)!;
  }

  private placeOf({ anchor, line, col }: Pos): Place {
    return { file: fileOfAnchor(anchor), line: this.program.reader.probe(itemLine, anchor) + line, column: col + 1 };
  }

  private useAt({ info, isIndirect }: Reached, { normal }: UsedSymbol, pos: Pos, within: Pos): Use[] {
    const [place, around] = [this.placeOf(pos), this.placeOf(within)];
    const file = this.program.fileAt(place.file);
    if (!file || !this.program.fileAt(around.file)) return [];
    const offset = file.offsetAt(place);
    const word = file.names.get(offset) ?? file.names.get(offset + Number(file.text[offset] === "."));
    const isSpelt = word !== undefined && [word.text, `${word.text}=`].includes(normalize(normal));
    const { name, kind, span } = this.callers.around(around);
    const site = file.spanOf(word ?? { start: offset, end: offset });
    return [{ symbol: info, span: site, user: { name, kind, span }, isImplicit: isIndirect || !isSpelt }];
  }

  /** The text, the typed tree and each instance may all show one use, at slightly different columns. */
  usesIn(modules: readonly string[], isWanted: (reached: Reached) => boolean = () => true): Use[] {
    const all = modules.flatMap((module) => {
      const { symbols, uses } = usesOfModule(this.program, module);
      return uses.flatMap(([index, pos, within]) =>
        this.reachedBy(symbols[index])
          .filter(isWanted)
          .flatMap((reached) => this.useAt(reached, symbols[index], pos, within)),
      );
    });
    const onLine = ({ symbol, span, user }: Use): string =>
      [symbol.name, placeKey(symbol.span), span.file, span.line, placeKey(user.span)].join();
    const spelt = new Set(all.filter(({ isImplicit }) => !isImplicit).map(onLine));
    const kept = all.filter((use) => !use.isImplicit || !spelt.has(onLine(use)));
    const distinct = new Map(kept.map((use) => [onLine(use) + (use.isImplicit ? "" : `:${use.span.column}`), use]));
    return [...distinct.values()].sort(
      ({ span: a }, { span: b }) => a.file.localeCompare(b.file, "en") || a.line - b.line || a.column - b.column,
    );
  }
}

export const uses = (program: Program, scope: Scope): Use[] => new Resolver(program).usesIn(modulesIn(program, scope));

function routineAt(program: Program, place: Place): { declared: Place; modules: string[] } {
  const { kind, pos } = storedSymbolAt(program, place);
  const declared = isRoutineKind(kind) ? spanOfName(program, pos) : undefined;
  if (!declared) throw new Unanswerable(`no routine at ${placeText(place)}`);
  return { declared, modules: ownModules(program) };
}

/** The library's own calls of its routines are left out. */
export function callers(program: Program, place: Place): Use[] {
  const { declared, modules } = routineAt(program, place);
  return new Resolver(program).usesIn(modules, ({ info }) => placeKey(info.span) === placeKey(declared));
}

export function callees(program: Program, place: Place): Use[] {
  const { declared, modules } = routineAt(program, place);
  const home = modulesIn(program, declared);
  // Only a generic has code that other modules check.
  const { isGeneric } = storedSymbolAt(program, place);
  const searched = isGeneric && !isInLibrary(program, declared.file) ? modules : home;
  const found = new Resolver(program).usesIn(searched, ({ isRoutine }) => isRoutine);
  return found.filter(({ user }) => placeKey(user.span) === placeKey(declared));
}
