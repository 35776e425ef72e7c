// Lowers one checked routine and analyses the result, for the back end.
import type { Definition } from "../../ir/definition.ts";
import { fail } from "../../ir/diagnostic.ts";
import { isRoutineDef, type Node, NodeKind, symNode } from "../../ir/node.ts";
import { type Sym, SymFlag, SymKind } from "../../ir/symbol.ts";
import { type Type, TypeKind } from "../../ir/type.ts";
import { inferCursors } from "./cursors.ts";
import { capturedPlace, chainFrom } from "./environments.ts";
import { Flow } from "./flow.ts";
import { type Frame, type Lowering, openEnvironment, temporary } from "./frames.ts";
import { block, make, sequence } from "./lowered.ts";
import { lower } from "./simplify.ts";
import type { TypeFacts } from "./type-facts.ts";
import { NO_SUSPENSION, splitAtYields, type Suspension } from "./yields.ts";

export interface LoweredRoutine extends Suspension {
  readonly definition: Definition;
  /** A block. */
  readonly body: Node;
  /** The parameter that holds the environment of a nested routine. */
  readonly environment?: Sym;
  readonly cursors: ReadonlySet<string>;
  readonly flow: Flow;
  /** The typed declarations of its `{.global.}` variables. */
  readonly persistent: readonly Node[];
}

const definesRoutine = (n: Node): boolean =>
  isRoutineDef(n) || n.kind === NodeKind.Lambda || n.kind === NodeKind.Do || n.kids.some(definesRoutine);

export function lowerRoutine(types: TypeFacts, definition: Definition, environmentType?: Type): LoweredRoutine {
  const { sym, result, checks } = definition;
  const { pos } = sym;
  const selfContained = definition.topLevel === true && !definesRoutine(definition.body);
  const lowering: Lowering = { cx: types.cx, types, definition, persistent: [], selfContained, count: 0 };
  const frame: Frame = {
    lowering,
    places: new Map(),
    labels: new Map(),
    environments: [],
    checks,
    allowed: ~0,
    inLoop: false,
  };
  const environment = environmentType && temporary(frame, "up", environmentType, pos).with({ kind: SymKind.Param });
  frame.environments = chainFrom(environment && symNode(environment, pos));
  const setUp = openEnvironment(frame, definition);
  const parameters = sym.params ?? [];
  const copies: Node[] = [];
  for (const parameter of parameters) {
    const captured = capturedPlace(parameter, frame.environments, pos);
    if (captured) copies.push(make(NodeKind.FastAsgn, pos, [captured, symNode(parameter, pos, captured.type)]));
    else frame.places.set(parameter.key, symNode(parameter, pos));
  }
  if (result) {
    if (capturedPlace(result, frame.environments, pos))
      fail(pos, "'result' cannot be captured, as that would violate memory safety");
    frame.places.set(result.key, symNode(result, pos));
  }
  const body = block(sequence(pos, [...setUp, ...copies, lower(frame, definition.body)]));
  const suspension = sym.kind === SymKind.Iterator ? splitAtYields(body) : NO_SUSPENSION;
  const borrowing = sym.has(SymFlag.NoDestroy)
    ? { cursors: new Set<string>(), loans: new Map() }
    : inferCursors(types, body, suspension.resident);
  const owned = parameters.filter((parameter) => parameter.type.kind === TypeKind.Sink);
  const flow = new Flow(types, borrowing, body, owned, result);
  return {
    ...suspension,
    definition,
    body,
    environment,
    cursors: borrowing.cursors,
    flow,
    persistent: lowering.persistent,
  };
}
