// Who calls a routine, and whom it calls.
import { basename } from "node:path";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { declarationText, definitionOf, kindOf, nameText, spanOf } from "../explain/describe.ts";
import { openFile, requireMeaning } from "./lookup.ts";
import { meaningsIn } from "./meanings.ts";
import { outlineOf } from "../syntax/outline.ts";
import { isImport } from "../syntax/roles.ts";
import type { Program } from "../program.ts";
import { references } from "./references.ts";
import type { Caller, Calls, Outline, Place, Span } from "../results.ts";
import { NodeKind } from "../../../ir/node.ts";
import type { SourceFile } from "../source-file.ts";

const ROUTINES = ["proc", "func", "method", "iterator", "converter", "macro", "template"];

const isBefore = (line: number, column: number, place: Place): boolean =>
  line < place.line || (line === place.line && column <= place.column);
const covers = (span: Span, place: Place): boolean =>
  isBefore(span.line, span.column, place) && !isBefore(span.endLine, span.endColumn, place);

function routineAround(outline: readonly Outline[], place: Place): Outline | undefined {
  const outer = outline.find(({ whole, kind }) => ROUTINES.includes(kind) && covers(whole, place));
  return outer && (routineAround(outer.children, place) ?? outer);
}

export class Callers {
  private readonly outlines = new Map<string, readonly Outline[]>();

  constructor(private readonly program: Program) {}

  /** The innermost routine around a place, or else its module. */
  around(place: Place): Caller {
    const file = this.program.fileAt(place.file)!;
    if (!this.outlines.has(file.path)) this.outlines.set(file.path, outlineOf(file));
    const routine = routineAround(this.outlines.get(file.path)!, place);
    if (routine) return { name: routine.name, kind: routine.kind, span: routine.span, whole: routine.whole, text: "" };
    const [span, whole] = [0, file.text.length].map((end) => file.spanOf({ start: 0, end }));
    return { name: basename(file.path), kind: "module", span, whole, text: "" };
  }

  of(written: Sym): Caller | undefined {
    const sym = definitionOf(this.program, written);
    const span = isRoutineKind(sym.kind) ? spanOf(this.program, sym) : undefined;
    return (
      span && {
        name: nameText(sym),
        kind: kindOf(sym),
        text: declarationText(sym),
        span,
        whole: this.around(span).whole,
      }
    );
  }
}

function grouped(calls: readonly (readonly [Caller, Span])[]): Calls[] {
  const groups = new Map<string, { party: Caller; sites: Span[] }>();
  for (const [party, site] of calls) {
    const key = JSON.stringify([party.name, party.span]);
    if (!groups.has(key)) groups.set(key, { party, sites: [] });
    groups.get(key)!.sites.push(site);
  }
  return [...groups.values()];
}

export function routinesAt(program: Program, place: Place): Caller[] {
  const callers = new Callers(program);
  return requireMeaning(program, place).syms.flatMap((sym) => callers.of(sym) ?? []);
}

function isInCode(file: SourceFile, place: Place): boolean {
  return !file.pathTo(file.offsetAt(place)).some((n) => isImport(n) || n.kind === NodeKind.ExportStmt);
}

/** `place` is that of the routine's name. */
export function incomingCalls(program: Program, place: Place): Calls[] {
  const callers = new Callers(program);
  const uses = references(program, place).filter(
    (use) => use.role !== "declaration" && isInCode(program.fileAt(use.file)!, use),
  );
  return grouped(uses.map((use) => [callers.around(use), use]));
}

/** What the language builds in, such as `+` and `len`, is left out. */
export function outgoingCalls(program: Program, place: Place): Calls[] {
  const file = openFile(program, place.file);
  const callers = new Callers(program);
  const { whole, span } = callers.around(place);
  const extent = { start: file.offsetAt(whole), end: file.offsetAt({ line: whole.endLine, column: whole.endColumn }) };
  const meanings = file.itemsWithin(extent).flatMap((placed) => [...meaningsIn(program, file, placed).values()]);
  const calls = meanings
    .filter(({ declares, isGuess, syms }) => !declares && !isGuess && syms[0].kind >= SymKind.Proc && !syms[0].magic)
    .sort((a, b) => a.name.start - b.name.start)
    .flatMap(({ name, syms }) => {
      const site = file.spanOf(name);
      const around = callers.around(site).span;
      const party = around.line === span.line && around.column === span.column ? callers.of(syms[0]) : undefined;
      return party ? [[party, site] as const] : [];
    });
  return grouped(calls);
}
