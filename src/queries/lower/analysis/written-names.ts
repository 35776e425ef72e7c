// Which variables and fields a call is seen to write, so that an operand before it is copied only where that matters.
import { probe, probeRule, type Rule } from "../../../engine/api.ts";
import { isReference } from "../../../ir/lowered/types.ts";
import { isCall, isRoutineDef, type Node, NodeKind } from "../../../ir/node.ts";
import { inLibrary, type Settings } from "../../../ir/settings.ts";
import { isRoutineKind, type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { ALL, definitions, settings } from "../../catalog.ts";
import { slotName } from "../simplify/environments.ts";
import type { TypeFacts } from "../type-facts.ts";

interface Writes {
  /** The keys of globals, the names of fields and of captured variables' slots, and what `sharedOfType` gives. */
  readonly names: readonly string[];
  /** The keys of the program's own routines that it names. */
  readonly callees: readonly string[];
  readonly callsUnknownCode: boolean;
}

/** Beyond this many routines the search gives up, so that lowering a routine never reads the whole program. */
const MOST_SEARCHED = 8;

/** Stands for every place of this type that lies in a global or captured variable, or behind a pointer. */
export const sharedOfType = (type: Type): string => `:${type.canon.id}`;

/** By routine key. */
const writtenNames = probe<Writes>("writtenNames");

/** The library's own routines cannot name what a program declares. */
const mayNameProgram = (options: Settings, routine: Sym): boolean => !inLibrary(options, routine.module);

export const writtenNamesRule: Rule = probeRule(writtenNames, (cx, key): Writes => {
  const options = cx.latest(settings, ALL)!;
  const definition = cx.latest(definitions, key);
  const [names, callees] = [new Set<string>(), new Set<string>()];
  let callsUnknownCode = false;
  /** Gives whether the place is neither the routine's own nor lent to it. */
  const write = (place: Node): boolean => {
    const { sym, kind, kids, type } = place;
    const isCaptured = sym && definition!.captures.some((captured) => captured.key === sym.key);
    if (sym?.has(SymFlag.Global)) names.add(sym.key);
    else if (isCaptured) names.add(slotName(sym));
    if (kind === NodeKind.DotExpr) names.add(place.member.sym!.name);
    const isConversion = kind === NodeKind.Conv || kind === NodeKind.HiddenStdConv || kind === NodeKind.HiddenSubConv;
    const isShared =
      (kind === NodeKind.HiddenDeref || kind === NodeKind.DerefExpr) && !isReference(place.operand.type!);
    const isForeign = sym
      ? sym.has(SymFlag.Global) || isCaptured === true
      : isShared || (kids.length > 0 && write(isConversion ? place.last : kids[0]));
    if (isForeign && type) names.add(sharedOfType(type));
    return isForeign;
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
