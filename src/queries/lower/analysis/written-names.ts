// Which variables and fields a call is seen to write, so that an operand before it is copied only where that matters.
import { probe, probeRule, type Rule } from "../../../engine/api.ts";
import { isReference } from "../../../ir/lowered/types.ts";
import { isCall, isRoutineDef, type Node, NodeKind } from "../../../ir/node.ts";
import { inLibrary, type Settings } from "../../../ir/settings.ts";
import { isRoutineKind, type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { TypeKind } from "../../../ir/type.ts";
import { ALL, definitions, settings } from "../../catalog.ts";
import { slotName } from "../simplify/environments.ts";
import type { TypeFacts } from "../type-facts.ts";

interface Writes {
  /** The keys of globals, and the names of fields and of captured variables' slots. */
  readonly names: readonly string[];
  /** The keys of the program's own routines that it names. */
  readonly callees: readonly string[];
  readonly callsUnknownCode: boolean;
}

/** Beyond this many routines the search gives up, so that lowering a routine never reads the whole program. */
const MOST_SEARCHED = 8;

/** By routine key. */
const writtenNames = probe<Writes>("writtenNames");

/** The library's own routines cannot name what a program declares. */
const mayNameProgram = (options: Settings, routine: Sym): boolean => !inLibrary(options, routine.module);

export const writtenNamesRule: Rule = probeRule(writtenNames, (cx, key): Writes => {
  const options = cx.latest(settings, ALL)!;
  const definition = cx.latest(definitions, key);
  const [names, callees] = [new Set<string>(), new Set<string>()];
  let callsUnknownCode = false;
  const write = (place: Node): void => {
    const { sym, kind, kids } = place;
    if (sym?.has(SymFlag.Global)) names.add(sym.key);
    else if (sym && definition!.captures.some((captured) => captured.key === sym.key)) names.add(slotName(sym));
    if (kind === NodeKind.DotExpr) names.add(kids[1].sym!.name);
    const isConversion = kind === NodeKind.Conv || kind === NodeKind.HiddenStdConv || kind === NodeKind.HiddenSubConv;
    const isShared = (kind === NodeKind.HiddenDeref || kind === NodeKind.DerefExpr) && !isReference(kids[0].type!);
    if (kids.length > 0 && !isShared) write(isConversion ? place.last : kids[0]);
  };
  const scan = (n: Node): void => {
    if (isRoutineDef(n) || n.kind === NodeKind.TypeSection || n.kind === NodeKind.ConstSection) return;
    if (n.kind === NodeKind.Asgn || n.kind === NodeKind.HiddenAddr) write(n.kids[0]);
    if (n.sym && isRoutineKind(n.sym.kind) && mayNameProgram(options, n.sym)) callees.add(n.sym.key);
    if (isCall(n) && n.callee.type?.kind === TypeKind.Proc) {
      const kind = n.callee.sym?.kind;
      callsUnknownCode ||= kind === undefined || kind === SymKind.Method || !isRoutineKind(kind);
    }
    n.kids.forEach(scan);
  };
  if (definition) scan(definition.body);
  return { names: [...names].sort(), callees: [...callees].sort(), callsUnknownCode };
});

/** `undefined` if the search cannot tell. */
export function isSeenToWrite({ cx, settings }: TypeFacts, routine: Sym, name: string): boolean | undefined {
  const keys = new Set(mayNameProgram(settings, routine) ? [routine.key] : []);
  let [searched, isComplete] = [0, true];
  for (const key of keys) {
    if (searched++ === MOST_SEARCHED) return undefined;
    const { names, callees, callsUnknownCode } = cx.probe(writtenNames, key);
    if (names.includes(name)) return true;
    isComplete &&= !callsUnknownCode;
    for (const callee of callees) keys.add(callee);
  }
  return isComplete ? false : undefined;
}
