// The state of simplifying one routine: its fresh names, and the frames that map each body's variables to their places.
import type { Context } from "../../../engine/api.ts";
import { skipModifiers } from "../../../ir/builtin-types.ts";
import type { Check, Definition } from "../../../ir/definition.ts";
import { fail } from "../../../ir/diagnostic.ts";
import type { Initializer } from "../../../ir/lowered/routine.ts";
import { isStatic } from "../../../ir/lowered/types.ts";
import { LoweringErrors } from "../../../ir/messages/lowering.ts";
import { type Node, NodeKind, type Pos, symNode } from "../../../ir/node.ts";
import { Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import type { TypeFacts } from "../type-facts.ts";
import { declareOutside, outsideVariable } from "./compile-time.ts";
import { capturedPlace, environmentOf, upLink } from "./environments.ts";
import { clone, declaration, magicCall, make, owningConstructor, withChecks, withoutStatic } from "./tree.ts";

export interface Simplifying {
  readonly cx: Context;
  readonly types: TypeFacts;
  readonly definition: Definition;
  /** The checks that hold where no pragma says otherwise. */
  readonly givenChecks: Check;
  /** Declarations of `{.global.}` variables, which run apart from the routine. */
  readonly persistent: Initializer[];
  /** Whether a top-level statement or compile-time code defines no routine that could see its global variables. */
  readonly selfContained: boolean;
  /** Whether blocks of it are split off. Those may name any variable of it that lies in no loop. */
  readonly isSplit: boolean;
  readonly isCompileTime: boolean;
  /** Whether routines that lie in no other may capture variables. */
  readonly ownerless: boolean;
  /** At compile time: the keys of the global variables that it has declared. */
  readonly declared: Set<string>;
  /** The locals that an earlier attempt used outside their blocks. */
  readonly escaped: readonly Sym[];
  /** Whether an expression declares a variable, as one must for any to escape. */
  declaresInExpression: boolean;
  /** Counts the variables that have been declared elsewhere than on the stack. */
  sharedVariables: number;
  inParallelLoop?: boolean;
  count: number;
}

/** One routine's body, or one inlining of an iterator's. */
export interface Frame {
  readonly whole: Simplifying;
  readonly caller?: Frame;
  /** By the key of a variable: the expression that stands for it. */
  readonly places: Map<string, Node>;
  readonly labels: Map<string, number>;
  /** Innermost first. */
  environments: readonly Node[];
  checks: Check;
  /** The checks that the caller allows an inlined body. */
  readonly allowed: Check;
  readonly inLoop: boolean;
  readonly breakLabel?: number;
  readonly continueLabel?: number;
  readonly returnLabel?: number;
  /** In an inlined iterator: makes the code that replaces a `yield`. */
  readonly onYield?: (value: Node) => Node;
}

export const newLabel = (frame: Frame): number => ++frame.whole.count;

export function temporary(frame: Frame, name: string, type: Type, pos: Pos, flags = SymFlag.None): Sym {
  const { module } = frame.whole.definition.sym;
  return new Sym({ key: `#${++frame.whole.count}`, name, kind: SymKind.Temp, module, pos, type, flags });
}

export function placeOf(frame: Frame, variable: Sym, pos: Pos): Node {
  for (let at: Frame | undefined = frame; at; at = at.caller) {
    const place = at.places.get(variable.key);
    if (place) return clone(place).withPos(pos);
  }
  if (frame.whole.isCompileTime)
    return capturedPlace(variable, frame.environments, pos) ?? outsideVariable(frame, variable, pos);
  if (isStatic(variable)) return symNode(variable, pos);
  return (
    capturedPlace(variable, frame.environments, pos) ??
    fail(pos, LoweringErrors.UnreachableVariable.access(variable.name))
  );
}

/** An immutable number of a top-level block is as good in a register as in static storage. */
function staysLocal(frame: Frame, variable: Sym): boolean {
  // No routine can name the tuple that the checker unpacks from, and its parts must be movable.
  if (variable.kind === SymKind.Temp && !variable.has(SymFlag.Persistent | SymFlag.ThreadVar)) return true;
  if (!frame.whole.selfContained || !variable.has(SymFlag.Scoped) || variable.external) return false;
  if (frame.whole.isSplit && !frame.inLoop) return false;
  if (frame.whole.inParallelLoop) return !variable.has(SymFlag.Persistent | SymFlag.ThreadVar);
  if (variable.kind !== SymKind.ForVar && variable.kind !== SymKind.Let) return false;
  const { kind } = variable.type;
  return kind <= TypeKind.Float || kind === TypeKind.Range || kind === TypeKind.Var || kind === TypeKind.Lent;
}

/** Declares a variable of the source: in static storage, in its environment, or as a local with a new key. */
export const declare = (frame: Frame, variable: Sym, pos: Pos, value?: Node): Node =>
  withChecks(declareIn(frame, variable, pos, value), frame.checks);

function declareIn(frame: Frame, variable: Sym, pos: Pos, value: Node | undefined): Node {
  if (frame.whole.isCompileTime) {
    const outside = declareOutside(frame, variable, pos, value);
    if (outside) return outside;
    variable = variable.with({ type: withoutStatic(variable.type), external: undefined });
  } else if (isStatic(variable) && !staysLocal(frame, variable)) {
    frame.whole.sharedVariables++;
    return declaration(variable, pos, value);
  }
  const captured = capturedPlace(variable, frame.environments, pos);
  if (captured) {
    frame.whole.sharedVariables++;
    const kind = frame.inLoop ? NodeKind.Asgn : NodeKind.FastAsgn;
    return make(kind, pos, [captured, value ?? magicCall("Default", pos, captured.type!)]);
  }
  const local = variable.with({
    key: `#${++frame.whole.count}`,
    kind: variable.kind === SymKind.Param ? SymKind.Let : variable.kind,
    type: variable.type.kind === TypeKind.Sink ? skipModifiers(variable.type) : variable.type,
    flags: variable.flags & ~(SymFlag.Global | SymFlag.Scoped),
  });
  frame.places.set(variable.key, symNode(local, pos));
  return declaration(local, pos, value);
}

/** Allocates the environment of the frame's routine, if it has one, and adds it to those in reach. */
export function openEnvironment(frame: Frame, definition: Definition): Node[] {
  const environment = environmentOf(frame.whole.cx, definition, frame.environments, frame.whole.ownerless);
  if (!environment) return [];
  const { pos } = definition.sym;
  const holder = temporary(frame, "env", environment.type, pos);
  frame.environments = [symNode(holder, pos), ...frame.environments];
  const code = [declaration(holder, pos, owningConstructor(pos, [], environment.type))];
  if (environment.up) code.push(make(NodeKind.FastAsgn, pos, [upLink(symNode(holder, pos))!, environment.up]));
  return code;
}
