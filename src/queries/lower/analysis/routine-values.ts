// The routines that the program uses as values, which are all that a call through a value can reach.
import { type Context, type Reader, topic } from "../../../engine/api.ts";
import { skipModifiers } from "../../../ir/builtin-types.ts";
import { isClosure } from "../../../ir/lowered/types.ts";
import { isCall, isLiteral, isRoutineDef, type Node, NodeKind, someNode } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { ALL } from "../../catalog.ts";
import { checkingIsOver } from "../facts.ts";

/** By the outline of a signature. `null` stands for a `cast`, which may give any routine that signature. */
const routineValues = topic<Sym | null>("routineValues");

/** The same for all signatures that convert to each other. */
const outlineOf = ({ kids, traits }: Type): string =>
  `${traits?.iterator ? "iterator" : "proc"} ${kids.map((kid) => skipModifiers(kid).kind).join()}`;

/** A loop over a closure iterator calls an instance of it, which is a value. */
const isCalledDirectly = ({ sym }: Node): boolean =>
  sym !== undefined && isRoutineKind(sym.kind) && !(sym.kind === SymKind.Iterator && isClosure(sym.type));

/** A large constant is searched once, and not for each of its users. */
const searched = new WeakMap<Node, boolean>();

function mayHoldRoutines(constant: Node): boolean {
  const isCandidate = ({ sym, kind }: Node): boolean =>
    kind === NodeKind.Cast || (sym !== undefined && (sym.kind === SymKind.Const || isRoutineKind(sym.kind)));
  if (!searched.has(constant)) searched.set(constant, someNode(constant, isCandidate));
  return searched.get(constant)!;
}

/** Publishes the routines that a checked body names without calling them. */
export function noteRoutineValues(cx: Context, body: Node): void {
  const seen = new Set<Sym>();
  const scan = (n: Node): void => {
    const { sym, kind, kids } = n;
    if (sym) {
      const isValue = isRoutineKind(sym.kind) && sym.type.kind === TypeKind.Proc;
      if ((!isValue && (sym.kind !== SymKind.Const || isLiteral(sym.value ?? n))) || seen.has(sym)) return;
      seen.add(sym);
      if (isValue) cx.publish(routineValues, outlineOf(sym.type), sym);
      else if (sym.value && mayHoldRoutines(sym.value)) scan(sym.value);
    } else if (kind === NodeKind.Lambda || kind === NodeKind.Do) scan(n.name);
    else if (kids.length > 0 && !isRoutineDef(n) && kind !== NodeKind.TypeSection && kind !== NodeKind.NimNodeLit) {
      if (kind === NodeKind.Cast && n.type?.kind === TypeKind.Proc) cx.publish(routineValues, outlineOf(n.type), null);
      for (let i = isCall(n) && isCalledDirectly(n.callee) ? 1 : 0; i < kids.length; i++) scan(kids[i]);
    }
  };
  scan(body);
}

/** What a value of this type may call, if that is known. */
export function routinesOfSignature(cx: Reader, signature: Type): readonly Sym[] | undefined {
  if (!cx.latest(checkingIsOver, ALL)) return undefined;
  const values = cx.facts(routineValues, outlineOf(signature));
  return values.every((value) => value !== null) ? values : undefined;
}
