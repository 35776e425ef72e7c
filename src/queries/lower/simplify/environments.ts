// Closure environments. A routine whose locals are captured keeps them in one record on the heap; a nested routine
// receives the innermost record that it needs, and reaches the others through `up` links.
import { type Context, probe, probeRule, type Rule } from "../../../engine/api.ts";
import { compound } from "../../../ir/builtin-types.ts";
import type { Definition } from "../../../ir/definition.ts";
import { isClosure } from "../../../ir/lowered/types.ts";
import { digest, withoutGensym } from "../../../ir/names.ts";
import { isRoutineDef, type Node, NodeKind, type Pos, relocated, symNode } from "../../../ir/node.ts";
import { isRoutineKind, type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { definitions } from "../../catalog.ts";
import { recordField, recordType, type Slot } from "../records.ts";
import { clone, dereference, make, withoutStatic } from "./tree.ts";

const UP = "up";

/** By routine key. A probe, so that editing a nested routine's body leaves its parent alone. */
const captures = probe<readonly Sym[]>("captures");
export const capturesRule: Rule = probeRule(captures, (cx, key) => cx.latest(definitions, key)?.captures ?? []);

/** With `ownerless`, a routine that lies in no other may capture too: so it is in a `static` block or a constant. */
const mayCapture = (routine: Sym, ownerless: boolean): boolean =>
  routine.owner !== undefined || (ownerless && !routine.magic);

export const capturesOf = (cx: Context, routine: Sym, ownerless = false): readonly Sym[] =>
  mayCapture(routine, ownerless) ? cx.probe(captures, routine.key) : [];

export const isInlineIterator = (sym: Sym): boolean => sym.kind === SymKind.Iterator && !isClosure(sym.type);

export const slotName = (variable: Sym): string => `${withoutGensym(variable.name)}_${digest(variable.key).slice(7)}`;
/** `undefined` for the link to the next environment. */
export const variableInSlot = (slot: string): string | undefined =>
  slot === UP ? undefined : slot.replace(/_[^_]*$/, "");

export const isEnvironmentOf = (routine: Sym, type: Type): boolean =>
  type.kind === TypeKind.Ref && type.elem.decl?.key === recordType("Env", routine, []).decl!.key;

const holds = (environment: Node, variable: Sym): boolean =>
  environment.type!.elem.names!.some((name) => name.endsWith(slotName(variable)));

/** The captures of each closure that a body creates, itself or through the nested iterators that it inlines. */
export function closureCaptures(cx: Context, body: Node, ownerless: boolean): (readonly Sym[])[] {
  const named = new Map<string, Sym>();
  const scan = (n: Node): void => {
    if (n.kind === NodeKind.Lambda || n.kind === NodeKind.Do) return scan(n.name);
    if (isRoutineDef(n) || n.kind === NodeKind.TypeSection || n.kind === NodeKind.NimNodeLit) return;
    if (n.sym && isRoutineKind(n.sym.kind) && mayCapture(n.sym, ownerless)) named.set(n.sym.key, n.sym);
    for (const kid of n.kids) scan(kid);
  };
  scan(body);
  return [...named.values()].flatMap((routine) => {
    const own = capturesOf(cx, routine, ownerless);
    if (own.length === 0 || !isInlineIterator(routine)) return [own];
    const inner = closureCaptures(cx, cx.latest(definitions, routine.key)!.body, ownerless);
    return inner.map((list) => list.filter((variable) => own.some(({ key }) => key === variable.key)));
  });
}

export interface Environment {
  readonly type: Type;
  readonly variables: readonly Sym[];
  /** What its `up` link must be set to. */
  readonly up?: Node;
}

/** The environment that `definition` must allocate, given the environments that it can already reach. */
export function environmentOf(
  cx: Context,
  definition: Definition,
  outer: readonly Node[],
  ownerless: boolean,
): Environment | undefined {
  const inherited = new Set(definition.captures.map(({ key }) => key));
  const own = new Map<string, Sym>();
  const beyond: Sym[] = [];
  for (const list of closureCaptures(cx, definition.body, ownerless)) {
    if (list.every(({ key }) => inherited.has(key))) continue;
    for (const variable of list) {
      if (inherited.has(variable.key)) beyond.push(variable);
      else own.set(variable.key, variable);
    }
  }
  if (own.size === 0) return undefined;
  const variables = [...own.values()];
  const slots: Slot[] = variables.map((variable) => ({
    name: slotName(variable),
    type: variable.type.kind === TypeKind.Sink ? variable.type.elem : withoutStatic(variable.type),
    cursor: variable.has(SymFlag.Cursor),
  }));
  const up = environmentFor(beyond, outer);
  if (up) slots.unshift({ name: UP, type: up.type! });
  return { type: compound(TypeKind.Ref, recordType("Env", definition.sym, slots)), variables, up };
}

/** The innermost of `environments` that holds one of `variables`. */
export function environmentFor(variables: readonly Sym[], environments: readonly Node[]): Node | undefined {
  const found = environments.find((environment) => variables.some((variable) => holds(environment, variable)));
  return found && clone(found);
}

function slot(environment: Node, name: string): Node | undefined {
  const field = recordField(environment.type!.elem, name);
  const { pos } = environment;
  return field && make(NodeKind.DotExpr, pos, [dereference(clone(environment)), symNode(field, pos)], field.type);
}

export const upLink = (environment: Node): Node | undefined => slot(environment, UP);

/** An environment and those above it, innermost first. */
export function chainFrom(environment: Node | undefined): Node[] {
  return environment ? [environment, ...chainFrom(upLink(environment))] : [];
}

/** Where a captured variable lives. */
export function capturedPlace(variable: Sym, environments: readonly Node[], pos: Pos): Node | undefined {
  const name = slotName(variable);
  for (const environment of environments) {
    const place = slot(environment, name);
    if (place) return relocated(place, pos);
  }
  return undefined;
}
