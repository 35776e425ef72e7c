// What the build stored of a routine or top-level statement: its typed tree, and its effects.
import { question } from "../../../engine/api.ts";
import type { Definition } from "../../../ir/definition.ts";
import type { Item } from "../../../ir/item.ts";
import { fromBytes, normalize } from "../../../ir/names.ts";
import { fileOfAnchor, type Node, NodeKind, type Pos } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, type SymKind } from "../../../ir/symbol.ts";
import type { Type } from "../../../ir/type.ts";
import { definitions, inferredEffects, itemLine, signatures, sources } from "../../catalog.ts";
import { declarationsOf } from "../../modules/declarations.ts";
import { instances } from "../../sem/facts.ts";
import { symbolInfo, typeText } from "../explain/describe.ts";
import { Callers } from "../names/hierarchy.ts";
import { meaningAt, offsetIn, openFile, placeText } from "../names/lookup.ts";
import { type Program, sitesOf, Unanswerable } from "../program.ts";
import type { Place, RoutineEffects, SymbolInfo, TypedCode, TypedNode } from "../results.ts";
import { storedAnswer } from "../stored.ts";
import { pathOf } from "../syntax/syntax-nodes.ts";

interface NamedSymbol {
  readonly key: string;
  readonly normal: string;
  readonly kind: SymKind;
  readonly pos: Pos;
  readonly isGeneric: boolean;
}

const symbolOf = question<Item | string, NamedSymbol | null>("symbolOf");

/** A routine that was known there only by its forward declaration has the position of its definition. */
export function storedSymbolAt(program: Program, place: Place): NamedSymbol {
  const file = openFile(program, place.file);
  const found = storedAnswer(program, symbolOf, file, pathOf(file, place), (recorded) => {
    const sym = meaningAt(recorded, file, offsetIn(file, place))?.syms[0];
    if (!sym) return null;
    const { kind, pos, name, origin, generics } = sym;
    return { key: (origin ?? sym).key, normal: normalize(name), kind, pos, isGeneric: Boolean(origin ?? generics) };
  });
  if (!found) throw new Unanswerable(`no symbol at ${placeText(place)}`);
  const declared = declarationsOf(program.reader, found.normal).findLast((d) => d.key === found.key && !d.forwarded);
  return declared ? { ...found, pos: declared.sym.get().pos } : found;
}

/** The routine's own key, or for a generic those of its instances. */
function checkedKeys({ inspector }: Program, { key, isGeneric }: NamedSymbol): string[] {
  if (!isGeneric) return [key];
  const made = inspector.readersOf(sources, key).flatMap((step) => inspector.writtenBy(step, instances));
  return [...new Set(made.flatMap((sym) => (sym.origin?.key === key ? [sym.key] : [])))];
}

/** For a generic, all that any of its instances may do. */
export function effects(program: Program, place: Place): RoutineEffects {
  const { reader } = program;
  const named = storedSymbolAt(program, place);
  if (!isRoutineKind(named.kind)) throw new Unanswerable(`no routine at ${placeText(place)}`);
  const checked = checkedKeys(program, named).filter((key) => reader.latest(signatures, key));
  const all = checked.flatMap((key) => reader.latest(inferredEffects, key) ?? []);
  if (all.length === 0) throw new Unanswerable(`the routine at ${placeText(place)} has no checked body`);
  const texts = (types: readonly Type[]): string[] => [...new Set(types.map(typeText))];
  return {
    raises: texts(all.flatMap(({ raises }) => raises)),
    tags: texts(all.flatMap(({ tags }) => tags)),
    hasSideEffects: all.some(({ sideEffects }) => sideEffects),
    isGcSafe: all.every(({ gcUnsafe }) => !gcUnsafe),
  };
}

function plainTree(program: Program, root: Node): TypedNode {
  const symbols = new Map<Sym, SymbolInfo>();
  const infoOf = (sym: Sym): SymbolInfo => symbols.get(sym) ?? symbols.set(sym, symbolInfo(program, sym)).get(sym)!;
  const plain = ({ kind, type, sym, value, kids, pos: { anchor, line, col } }: Node): TypedNode => {
    const file = fileOfAnchor(anchor);
    return {
      kind: NodeKind[kind],
      ...(type && { type: typeText(type) }),
      ...(sym && { symbol: infoOf(sym) }),
      ...(value !== undefined && { value: fromBytes(String(value)) }),
      ...(file !== "" && { place: { file, line: program.reader.probe(itemLine, anchor) + line, column: col + 1 } }),
      children: kids.map(plain),
    };
  };
  return plain(root);
}

function definitionsAround(program: Program, place: Place): Definition[] {
  const { inspector, reader } = program;
  const file = openFile(program, place.file);
  const placed = file.itemAt(offsetIn(file, place));
  const { kind, span } = new Callers(program).around(place);
  if (kind !== "module")
    return checkedKeys(program, storedSymbolAt(program, span)).flatMap((key) => reader.latest(definitions, key) ?? []);
  const sites = placed ? sitesOf(program, file, placed).filter(({ isHypothetical }) => !isHypothetical) : [];
  return sites
    .flatMap(({ step }) => inspector.writtenBy(step, definitions))
    .filter(({ sym }) => sym.owner === undefined && !sym.origin);
}

/** Of the innermost routine around a place, or else of the top-level statement. A generic has one for each instance. */
export function typedTree(program: Program, place: Place): TypedCode[] {
  const found = definitionsAround(program, place);
  if (found.length === 0) throw new Unanswerable(`no checked code at ${placeText(place)}`);
  return found.map(({ sym, topLevel, body }) => ({
    ...(!topLevel && { routine: symbolInfo(program, sym) }),
    body: plainTree(program, body),
  }));
}
