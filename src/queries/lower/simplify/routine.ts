// Simplifies one checked routine, and analyses the result.
import { Check, checksUnder, type Definition } from "../../../ir/definition.ts";
import { fail } from "../../../ir/diagnostic.ts";
import { extended } from "../../../ir/extended.ts";
import type { Initializer } from "../../../ir/lowered/routine.ts";
import { LoweringErrors } from "../../../ir/messages/lowering.ts";
import { isRoutineDef, type Node, NodeKind, someNode, symNode } from "../../../ir/node.ts";
import { type Sym, SymFlag, SymKind } from "../../../ir/symbol.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { inferCursors } from "../analysis/cursors.ts";
import { Flow } from "../analysis/flow.ts";
import { addressedIn } from "../analysis/paths.ts";
import { NO_SUSPENSION, splitAtYields, type Suspension } from "../analysis/yields.ts";
import { atCompileTime } from "../compile-time/facts.ts";
import type { TypeFacts } from "../type-facts.ts";
import { compileTimeChecks, IMMEDIATE } from "./compile-time.ts";
import { capturedPlace, chainFrom } from "./environments.ts";
import { type Frame, openEnvironment, type Simplifying, temporary } from "./frames.ts";
import { profilerTurn } from "./profiling.ts";
import { escapedLocals, withWiderScopes } from "./repeated-declarations.ts";
import { simplify } from "./simplify.ts";
import { block, make, sequence } from "./tree.ts";

interface Ownership {
  readonly cursors: ReadonlySet<string>;
  readonly flow: Flow;
}

export interface SimplifiedRoutine extends Suspension {
  readonly definition: Definition;
  readonly isCompileTime: boolean;
  readonly hasStackFrame: boolean;
  /** A block. */
  readonly body: Node;
  /** The parameter that holds the environment of a nested routine. */
  readonly environment?: Sym;
  /** Worked out when first asked for, which in a routine without managed locals is never. */
  ownership(): Ownership;
  /** The keys of the locals whose address is kept. */
  readonly addressed: ReadonlySet<string>;
  /** Its `{.global.}` variables. */
  readonly persistent: readonly Initializer[];
}

const definesRoutine = (n: Node): boolean =>
  isRoutineDef(n) || n.kind === NodeKind.Lambda || n.kind === NodeKind.Do || n.kids.some(definesRoutine);

function analyseOwnership(
  types: TypeFacts,
  { sym, result }: Definition,
  { body, resident }: Suspension & { body: Node },
): Ownership {
  // Most compile-time code runs too briefly to pay for finding what it could borrow or move. It copies instead.
  const copies = atCompileTime(types);
  const borrowing =
    copies || sym.has(SymFlag.NoDestroy)
      ? { cursors: new Set<string>(), loans: new Map() }
      : inferCursors(types, body, resident);
  const owned = (sym.params ?? []).filter((parameter) => parameter.type.kind === TypeKind.Sink);
  const flow = new Flow(types, borrowing, copies ? sequence(sym.pos, []) : body, owned, result);
  return { cursors: borrowing.cursors, flow };
}

export function simplifyRoutine(
  types: TypeFacts,
  definition: Definition,
  environmentType?: Type,
  escaped: readonly Sym[] = [],
): SimplifiedRoutine {
  const { sym, result } = definition;
  const { pos } = sym;
  const isCompileTime = atCompileTime(types);
  const givenChecks = isCompileTime ? compileTimeChecks() : types.code.checks;
  const checks = isCompileTime ? givenChecks : checksUnder(definition.checks, givenChecks);
  const whole: Simplifying = {
    cx: types.cx,
    types,
    definition,
    givenChecks,
    persistent: [],
    selfContained: (isCompileTime || definition.topLevel === true) && !definesRoutine(definition.body),
    isSplit: definition.topLevel === true && someNode(definition.body, (n) => n.sym?.notes?.isSplitOff === true),
    isCompileTime,
    ownerless: isCompileTime && (sym.key === IMMEDIATE || definition.captures.length > 0),
    declared: new Set(),
    escaped,
    declaresInExpression: false,
    sharedVariables: 0,
    count: 0,
  };
  const frame: Frame = {
    whole,
    places: new Map(),
    labels: new Map(),
    environments: [],
    checks,
    allowed: ~0,
    inLoop: false,
  };
  const environment = environmentType && temporary(frame, "up", environmentType, pos).with({ kind: SymKind.Param });
  frame.environments = chainFrom(environment && symNode(environment, pos));
  const setUp = [...(definition.topLevel ? [] : profilerTurn(frame, pos)), ...openEnvironment(frame, definition)];
  const parameters = sym.params ?? [];
  const copies: Node[] = [];
  for (const parameter of parameters) {
    const captured = capturedPlace(parameter, frame.environments, pos);
    if (captured) copies.push(make(NodeKind.FastAsgn, pos, [captured, symNode(parameter, pos, captured.type)]));
    else frame.places.set(parameter.key, symNode(parameter, pos));
  }
  if (result) {
    if (capturedPlace(result, frame.environments, pos)) fail(pos, LoweringErrors.CapturedResult());
    frame.places.set(result.key, symNode(result, pos));
  }
  const unsplit = block(
    sequence(pos, [...setUp, ...copies, simplify(frame, withWiderScopes(definition.body, escaped))]),
  );
  const found = whole.declaresInExpression && escaped.length === 0 ? escapedLocals(unsplit) : [];
  if (found.length > 0) return simplifyRoutine(types, definition, environmentType, found);
  const suspension =
    sym.kind === SymKind.Iterator ? splitAtYields(types, unsplit, result) : extended(NO_SUSPENSION, { body: unsplit });
  const { body } = suspension;
  let ownership: Ownership | undefined;
  return extended(suspension, {
    definition,
    isCompileTime,
    hasStackFrame: (checks & Check.StackTrace) !== 0 && !sym.has(SymFlag.Naked),
    environment,
    ownership: () => (ownership ??= analyseOwnership(types, definition, suspension)),
    addressed: addressedIn(body),
    persistent: whole.persistent,
  });
}
