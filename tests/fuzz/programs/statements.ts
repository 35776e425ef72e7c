// Generates declarations and control flow.
import { condition, expression, literal, shownTogether } from "./expressions.ts";
import { type Frame, isJump } from "./machine.ts";
import { Cell, type Compound, partsOf } from "./memory.ts";
import { ELEMENTS, FIELDS, place, valueAt } from "./places.ts";
import { callOf, iteration, routine } from "./routines.ts";
import {
  chance,
  droppable,
  type Expression,
  indented,
  inner,
  joined,
  type Kind,
  NOTHING,
  oneOf,
  type Routine,
  type Scope,
  someKind,
  type Statement,
  text,
} from "./scope.ts";
import { catching, noting, simpleStatement } from "./simple-statements.ts";

const OPERAND_DEPTH = 2;

export const sequence = (statements: readonly Statement[]): Statement => ({
  text: () =>
    statements
      .map((each) => each.text())
      .filter((line) => line !== NOTHING.text())
      .join("\n") || NOTHING.text(),
  run: (frame) => statements.forEach((each) => each.run(frame)),
});

export const valueOf = (name: string): Expression => ({ text: () => name, run: (frame) => frame.cell(name).get() });

export function declaration(scope: Scope): Statement {
  const { draft } = scope;
  const [kind, isMutable] = [someKind(scope), chance(scope, 60)];
  const isUnpacked = kind === "Pair" && chance(scope, 40);
  const kinds = isUnpacked ? Object.values(FIELDS.Pair!) : [kind];
  const names = kinds.map(() => draft.newName("v"));
  const declaring = (value: Expression): Statement => ({
    text: text`${isMutable ? "var" : "let"} ${isUnpacked ? `(${names.join(", ")})` : names[0]} = ${value}`,
    run: (frame) => {
      const data = value.run(frame);
      (isUnpacked ? partsOf(data) : [data]).forEach((part, i) => frame.bind(names[i], new Cell(part)));
    },
  });
  const value = expression(scope, kind, draft.random.below(OPERAND_DEPTH + 1));
  const made = droppable(scope, declaring(value), declaring(literal(scope, kind)));
  scope.variables.push(
    ...names.map((name, i) => ({ name, kind: kinds[i], isMutable, isCapturable: scope.mayBeCaptured })),
  );
  draft.recent.push(names[0]);
  return made;
}

/** The cleanup runs however the body ends, and a jump of its own takes the place of the body's. */
function guarded(frame: Frame, body: Statement, cleanup: Statement): void {
  try {
    body.run(frame);
  } catch (thrown) {
    if (isJump(thrown) && !(thrown.jump === "bypass" && thrown.past === frame)) cleanup.run(frame);
    throw thrown;
  }
  cleanup.run(frame);
}

const cleanupScope = (scope: Scope): Scope => inner(scope, { yields: undefined, isHandler: false, depth: 0 });

function attempt(scope: Scope): Statement {
  const body = block(inner(scope));
  const handler = chance(scope, 70) ? block(inner(scope, { isHandler: true })) : undefined;
  const cleanup = !handler || chance(scope, 40) ? block(cleanupScope(scope), 1) : undefined;
  const handled: Statement = handler
    ? {
        text: text`try:${indented(body)}\nexcept Oops:${indented(handler)}`,
        run: (frame) => catching(frame, body.run, handler.run),
      }
    : { text: text`try:${indented(body)}`, run: body.run };
  if (!cleanup) return handled;
  return { text: text`${handled}\nfinally:${indented(cleanup)}`, run: (frame) => guarded(frame, handled, cleanup) };
}

/** What a loop runs over. It calls `round` for each value. */
export interface Source {
  readonly text: () => string;
  readonly kind: Kind;
  readonly isMutable?: boolean;
  readonly feed: (frame: Frame, round: (cell: Cell) => void) => void;
}

function elements(scope: Scope): Source | undefined {
  const whole = scope.draft.random.pick<Kind>(["Ints", "Tokens", "Row"]);
  const target = chance(scope, 40) ? place(scope, whole, 0, true) : undefined;
  const value = target ?? expression(scope, whole, 1);
  const feed: Source["feed"] = (frame, round) => {
    const [found, lent] = frame.machine.borrowing(() => value.run(frame));
    const cell = found instanceof Cell ? found : new Cell(found);
    const { parts } = cell.peek() as Compound;
    frame.machine.call(lent, () => {
      for (const part of parts) {
        try {
          round(part);
        } finally {
          part.peek();
        }
      }
    });
  };
  return {
    text: text`${target ? "mitems" : "items"}(${value})`,
    kind: ELEMENTS[whole]!,
    isMutable: target !== undefined,
    feed,
  };
}

const TWICE: Source = {
  text: () => "0 .. 1",
  kind: "int",
  feed: (_, round) => [0, 1].forEach((i) => round(new Cell(i))),
};

function loop(scope: Scope, iterator?: Routine): Statement {
  const outside = { ...scope, loop: undefined };
  const source =
    (iterator && iteration(outside, iterator)) ??
    oneOf(scope, [
      [1, () => TWICE],
      [2, () => elements(outside)],
      [5, () => iteration(outside)],
    ]);
  const name = scope.draft.newName("x");
  // An inlined iterator's handlers are around the body, and change which exception is the current one.
  const within = inner(scope, { loop: source === TWICE ? {} : source, mayBeCaptured: false, isHandler: false });
  within.variables.push({ name, kind: source.kind, isMutable: source.isMutable === true, isCapturable: false });
  scope.draft.recent.push(name);
  const body = sequence([noting(valueOf(name)), block(within)]);
  const until = (word: "break" | "continue", frame: Frame, work: () => void): void => {
    try {
      work();
    } catch (thrown) {
      if (!isJump(thrown) || thrown.jump !== word || thrown.frame !== frame || thrown.loop !== within.loop)
        throw thrown;
    }
  };
  const round = (frame: Frame) => (cell: Cell) => {
    frame.bind(name, cell);
    until("continue", frame, () => body.run(frame));
  };
  return {
    text: text`for ${name} in ${source}:${indented(body)}`,
    run: (frame) => until("break", frame, () => source.feed(frame, round(frame))),
  };
}

function branching(scope: Scope): Statement {
  const shape = chance(scope, 50) ? place(scope, "Shape", 1) : undefined;
  if (!shape) {
    const [test, then, otherwise] = [condition(scope, 1), block(inner(scope)), block(inner(scope), 1)];
    return {
      text: text`if ${test}:${indented(then)}\nelse:${indented(otherwise)}`,
      run: (frame) => (test.run(frame) ? then : otherwise).run(frame),
    };
  }
  const branches = [0, 1, 2].map(() => block(inner(scope), 1));
  const labelled = branches.map((branch, tag) => ({ text: text`of ${tag}:${indented(branch)}` }));
  return {
    text: text`case ${shape}.kind\n${joined(labelled, "\n")}`,
    run: (frame) => branches[(valueAt(shape).run(frame) as Compound).tag!].run(frame),
  };
}

/** Calls the routine, or loops over it, as a rule after an operand that it may change. */
export function use(scope: Scope, callee: Routine): Statement {
  if (callee.form !== "proc") return droppable(scope, loop(scope, callee));
  const call = callOf(scope, callee.result, OPERAND_DEPTH, callee);
  if (!call || !callee.result) return droppable(scope, call ?? NOTHING);
  return droppable(scope, noting(shownTogether("both", [expression(scope, someKind(scope), 0), call])));
}

function statement(scope: Scope): Statement {
  const nested = (make: (scope: Scope) => Statement) => () => scope.depth > 0 && droppable(scope, make(scope));
  return oneOf(scope, [
    [10, () => simpleStatement(scope, OPERAND_DEPTH + Number(chance(scope, 25)))],
    [4, () => declaration(scope)],
    [2, nested(attempt)],
    [3, nested(loop)],
    [1, nested(branching)],
    [1, () => scope.depth > 0 && scope.mayCapture && sequence([routine(scope), use(scope, scope.routines.at(-1)!)])],
  ]);
}

/** Some variables from the `first` on are shown. The others can be moved from. */
export const shownSince = (scope: Scope, first: number): Statement =>
  sequence(
    scope.variables
      .slice(first)
      .filter(() => chance(scope, 50))
      .map(({ name }) => droppable(scope, noting(valueOf(name)))),
  );

/** Statements in the given scope. A `defer` among them guards the `ending` too. */
export function block(scope: Scope, count = 1 + scope.draft.random.below(3), ending?: () => Statement): Statement {
  const first = scope.variables.length;
  ending ??= () => shownSince(scope, first);
  if (count === 0) return ending();
  if (!chance(scope, 6)) return sequence([statement(scope), block(scope, count - 1, ending)]);
  const cleanup = simpleStatement({ ...cleanupScope(scope), mayReturn: false, loop: undefined }, 1);
  const rest = block(scope, count, ending);
  return { text: text`defer:${indented(cleanup)}\n${rest}`, run: (frame) => guarded(frame, rest, cleanup) };
}
