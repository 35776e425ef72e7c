// Generates procedures, closures and iterators, and their calls.
import { expression, literal, zeroOf } from "./expressions.ts";
import { Frame, isJump, type Jump } from "./machine.ts";
import { Cell, type Data } from "./memory.ts";
import { ELEMENTS, place, valueAt } from "./places.ts";
import {
  chance,
  droppable,
  enclosed,
  type Expression,
  indented,
  inner,
  isNilable,
  joined,
  type Kind,
  NOTHING,
  type Parameter,
  type Piece,
  type Routine,
  type Scope,
  someKind,
  type Statement,
  text,
} from "./scope.ts";
import { simpleStatement, yielding } from "./simple-statements.ts";
import { block, sequence, type Source } from "./statements.ts";

function bodyScope(scope: Scope, changes: Partial<Scope>): Scope {
  const variables = scope.variables.filter(({ isCapturable }) => isCapturable);
  const own = { owner: {}, variables, mayReturn: false, result: undefined, yields: undefined, loop: undefined };
  return inner(scope, { ...own, mayBeCaptured: true, mayCapture: true, isHandler: false, ...changes });
}

const withGlobalsAlone = (scope: Scope): Scope => ({
  ...scope,
  variables: scope.variables.filter(({ isGlobal }) => isGlobal),
  routines: scope.routines.filter(({ home }) => home === scope.draft),
});

export function lambda(scope: Scope): Expression | undefined {
  if (!scope.mayCapture) return undefined;
  const within = bodyScope(scope, { mayCapture: false });
  const [first, value] = [simpleStatement(within, 1), expression(within, "int", 0)];
  return {
    text: text`Thunk(proc (): int = (${enclosed(first)}; ${value}))`,
    run: (outer) => () => {
      const frame = new Frame(outer.machine, within.owner, outer);
      first.run(frame);
      return outer.machine.fresh(() => value.run(frame)) as number;
    },
  };
}

function parameter(scope: Scope, earlier: readonly Parameter[], form: Routine["form"]): Parameter {
  const { draft } = scope;
  const [name, kind] = [draft.newName("a"), someKind(scope)];
  const mode = draft.random.pick([
    "value",
    "value",
    "var",
    "sink",
    ELEMENTS[kind] && kind !== "Row" ? "open" : "var",
  ] as const);
  if (mode !== "value" || form !== "proc" || !chance(scope, 50)) return { name, kind, mode };
  const named = earlier
    .filter((each) => each.mode === "value")
    .map((each) => ({ ...each, isMutable: false, isCapturable: false }));
  const outermost = withGlobalsAlone(scope);
  const within = bodyScope(outermost, { mayCapture: false, variables: [...outermost.variables, ...named, ...named] });
  const source = place(within, kind, 0);
  const fallback = source && chance(scope, 60) ? valueAt(source) : (callOf(within, kind, 0) ?? literal(scope, kind));
  return { name, kind, mode, fallback };
}

function spelled({ name, kind, mode, fallback }: Parameter): Pick<Statement, "text"> {
  const type = mode === "open" ? `openArray[${ELEMENTS[kind]}]` : mode === "value" ? kind : `${mode} ${kind}`;
  return { text: fallback ? text`${name}: ${type} = ${fallback}` : text`${name}: ${type}` };
}

/** `result` is given its first value before anything can read it or return. */
function firstResult(scope: Scope, kind: Kind): Statement {
  const assigning = (value: Expression): Statement => ({
    text: text`result = ${value}`,
    run: (frame) => frame.bind("result", new Cell(value.run(frame))),
  });
  if (!isNilable(kind) && chance(scope, 30))
    return { text: NOTHING.text, run: (frame) => frame.bind("result", new Cell(zeroOf(kind))) };
  return droppable(scope, assigning(expression(scope, kind, 1)), assigning(literal(scope, kind)));
}

/** Declares a routine in the scope. */
export function routine(scope: Scope): Statement {
  const { draft } = scope;
  const resumable = draft.atCompileTime ? "inline iterator" : "closure iterator";
  const form = draft.random.pick(["proc", "proc", "proc", "proc", "inline iterator", resumable] as const);
  const name = draft.newName(form === "proc" ? "p" : "it");
  const result = form !== "proc" || chance(scope, 85) ? someKind(scope) : undefined;
  const parameters: Parameter[] = [];
  // A `for` loop passes its arguments to a closure iterator anew in each round.
  for (let count = form === "closure iterator" ? 0 : draft.random.below(5); count > 0; count--)
    parameters.push(parameter(scope, parameters, form));
  const mayCapture = form !== "inline iterator";
  // An inline iterator that captures a variable would become a closure iterator.
  const within = bodyScope(mayCapture ? scope : withGlobalsAlone(scope), {
    mayCapture,
    mayBeCaptured: mayCapture,
    yields: form === "proc" ? undefined : result,
  });
  for (const { name, kind, mode } of parameters) {
    const isCapturable = mayCapture && (mode === "value" || mode === "sink");
    within.variables.push({
      name,
      kind,
      isMutable: mode === "var" || (mode === "sink" && form === "proc"),
      isCapturable,
      isOpen: mode === "open",
    });
  }
  const opening = form === "proc" && result ? [firstResult(within, result)] : [];
  if (opening.length > 0)
    within.variables.push({ name: "result", kind: result!, isMutable: true, isCapturable: false });
  const main = { ...within, mayReturn: mayCapture, result: form === "proc" ? result : undefined };
  const ending = form === "proc" ? undefined : (): Statement => droppable(scope, yielding(main, result!, 1));
  const body = sequence([...opening, block(main, undefined, ending)]);
  const enter = (frame: Frame): Data => {
    try {
      body.run(frame);
    } catch (thrown) {
      if (!isJump(thrown) || thrown.jump !== "return" || thrown.frame !== frame) throw thrown;
    }
    return opening.length > 0 ? frame.cell("result").get() : 0;
  };
  scope.routines.push({ name, form, parameters, result, home: scope.owner, owner: within.owner, enter });
  const heading = text`${form === "proc" ? form : "iterator"} ${name}(${joined(parameters.map(spelled), "; ")})`;
  const suffix = `${result ? `: ${result}` : ""}${form === "closure iterator" ? " {.closure.}" : ""}`;
  return { text: () => `${heading()}${suffix} =${indented(body).text()}`, run: () => undefined };
}

/** Gives the callee's frame with its parameters bound, and the cells that it must not change. */
function argumentsFor(scope: Scope, callee: Routine, depth: number): Piece<[Frame, Cell[]]> | undefined {
  const { parameters } = callee;
  const given: (Piece<Cell | Data> | undefined)[] = [];
  for (const { kind, mode, fallback } of parameters) {
    const target = mode === "var" ? place(scope, kind, depth, true) : undefined;
    // The language forbids a `var` parameter to alias, and nimq relies on that for a number in a container.
    if (mode === "var" && (!target || (kind === "int" && target.isElement))) return undefined;
    given.push(target ?? (fallback && chance(scope, 60) ? undefined : expression(scope, kind, depth)));
  }
  const isNamed = given.includes(undefined) || chance(scope, 15);
  const written = given.flatMap((arg, i) =>
    arg ? [{ text: isNamed ? text`${parameters[i].name} = ${arg}` : arg.text }] : [],
  );
  const run = (caller: Frame): [Frame, Cell[]] => {
    const { machine } = caller;
    const frame = new Frame(machine, callee.owner, caller.of(callee.home));
    const lent = machine.inOrder(
      parameters.map(({ name, kind, mode, fallback }, i) => () => {
        const [value, cells] = machine.borrowing(() => given[i]?.run(caller) ?? fallback!.run(frame));
        frame.bind(name, value instanceof Cell ? value : new Cell(value));
        const isCopied = mode === "sink" || (mode === "value" && kind === "int");
        return isCopied && callee.form === "proc" ? [] : cells;
      }),
    );
    return [frame, lent.flat()];
  };
  // Named arguments run in the order of their parameters.
  return { text: text`${callee.name}(${joined(isNamed ? written.toReversed() : written, ", ")})`, run };
}

export function callOf(scope: Scope, kind: Kind | undefined, depth: number, chosen?: Routine): Expression | undefined {
  const candidates = chosen
    ? [chosen]
    : scope.routines.filter(({ form, result }) => form === "proc" && result === kind);
  const callee = candidates.length > 0 ? scope.draft.random.pick(candidates) : undefined;
  const call = callee && argumentsFor(scope, callee, depth);
  if (!call) return undefined;
  const run = (caller: Frame): Data =>
    caller.machine.fresh(() => {
      const [frame, lent] = call.run(caller);
      return caller.machine.call(lent, () => callee.enter(frame));
    });
  return { text: call.text, run };
}

/** An inline iterator sees the jumps of the loop's body. A closure iterator is just never resumed. */
export function iteration(scope: Scope, chosen?: Routine): Source | undefined {
  const candidates = chosen ? [chosen] : scope.routines.filter(({ form }) => form !== "proc");
  const callee = candidates.length > 0 ? scope.draft.random.pick(candidates) : undefined;
  const call = callee && argumentsFor(scope, callee, 2);
  if (!call) return undefined;
  const feed: Source["feed"] = (caller, round) => {
    const [frame, lent] = call.run(caller);
    frame.onYield = (value) => {
      try {
        round(new Cell(value));
      } catch (thrown) {
        if (!isJump(thrown) || callee.form === "inline iterator") throw thrown;
        throw { jump: "bypass", past: frame, inner: thrown } satisfies Jump;
      }
    };
    try {
      caller.machine.call(lent, () => callee.enter(frame));
    } catch (thrown) {
      throw isJump(thrown) && thrown.jump === "bypass" && thrown.past === frame ? thrown.inner : thrown;
    }
  };
  return { text: call.text, kind: callee.result!, feed };
}
