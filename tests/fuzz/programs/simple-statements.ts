// Generates the statements that fit on one line, and so may stand inside an operand.
import { condition, expression } from "./expressions.ts";
import { bounded, type Frame, isJump, type Jump } from "./machine.ts";
import { type Cell, compoundOf, type Data, partsOf, show, Undefined } from "./memory.ts";
import { ELEMENTS, place } from "./places.ts";
import { callOf } from "./routines.ts";
import {
  chance,
  droppable,
  type Kind,
  oneOf,
  type Piece,
  type Place,
  type Scope,
  someKind,
  type Statement,
  text,
} from "./scope.ts";

const LONGEST_SEQUENCE = 12;

/** `try` with a handler for `Oops`. */
export function catching<V>(frame: Frame, body: (frame: Frame) => V, handler: (frame: Frame) => V): V {
  try {
    return body(frame);
  } catch (thrown) {
    if (!isJump(thrown) || thrown.jump !== "raise") throw thrown;
    frame.handled.push(thrown.message);
    try {
      return handler(frame);
    } finally {
      frame.handled.pop();
    }
  }
}

/** The place is found first, and changed once the operand has its value. */
const modification = <V>(
  spelling: () => string,
  target: Place,
  operand: Piece<V>,
  change: (cell: Cell, value: V) => void,
): Statement => ({
  text: spelling,
  run: (frame) => {
    const [cell, value] = frame.machine.inOrder<unknown>([() => target.run(frame), () => operand.run(frame)]);
    change(cell as Cell, value as V);
  },
});

function assignment(scope: Scope, depth: number): Statement | undefined {
  const kind = someKind(scope);
  const target = place(scope, kind, depth, true);
  if (!target) return undefined;
  const value = expression(scope, kind, depth);
  const spelling = chance(scope, 80) ? text`${target} = ${value}` : text`put[${kind}](${target}, ${value})`;
  return modification(spelling, target, value, (cell, data) => cell.set(data));
}

function extended(old: Data, more: Data): Data {
  if (typeof old !== "object") return bounded((old as string) + (more as string));
  if (partsOf(old).length >= LONGEST_SEQUENCE) throw new Undefined();
  return compoundOf("varying", [...partsOf(old), more]);
}

function extension(scope: Scope, depth: number): Statement | undefined {
  const kind = scope.draft.random.pick<Kind>(["int", "string", "string", "Ints", "Tokens"]);
  const target = place(scope, kind, depth, true);
  if (!target) return undefined;
  const more = expression(scope, ELEMENTS[kind] ?? kind, depth);
  const spelling = text`${kind === "int" ? "inc" : "add"}(${target}, ${more})`;
  return modification(spelling, target, more, (cell, data) => cell.set(extended(cell.get(), data)));
}

function exchange(scope: Scope, depth: number): Statement | undefined {
  const kind = someKind(scope);
  const [first, second] = [place(scope, kind, depth, true), place(scope, kind, depth, true)];
  if (!first || !second) return undefined;
  return modification(text`swap(${first}, ${second})`, first, second, (a, b) => {
    const [left, right] = [a.get(), b.get()];
    a.set(right);
    b.set(left);
  });
}

export function noting(value: Piece<Data>): Statement {
  return { text: text`note(show(${value}))`, run: (frame) => frame.machine.note(show(value.run(frame))) };
}

function jump(scope: Scope, depth: number): Statement {
  const { loop, result, mayReturn, isHandler, draft } = scope;
  const throwing = (spelling: () => string, make: (frame: Frame) => Jump): Statement => ({
    text: spelling,
    run: (frame) => {
      throw make(frame);
    },
  });
  return oneOf<Statement>(scope, [
    [
      3,
      () => {
        const message = draft.newName("e");
        return throwing(text`raise newException(Oops, "${message}")`, () => ({ jump: "raise", message }));
      },
    ],
    [4, () => isHandler && throwing(text`raise`, ({ handled }) => ({ jump: "raise", message: handled.at(-1)! }))],
    [
      5,
      () => {
        const word = draft.random.pick(["break", "continue"] as const);
        return loop && throwing(text`${word}`, (frame) => ({ jump: word, frame, loop }));
      },
    ],
    [
      3,
      () => {
        const value = mayReturn && result && chance(scope, 70) ? expression(scope, result, depth) : undefined;
        return (
          mayReturn &&
          throwing(value ? text`return ${value}` : text`return`, (frame) => {
            if (value) frame.cell("result").set(value.run(frame));
            return { jump: "return", frame };
          })
        );
      },
    ],
  ]);
}

export function yielding(scope: Scope, kind: Kind, depth: number): Statement {
  const value = expression(scope, kind, depth);
  return {
    text: text`yield ${value}`,
    run: (frame) => {
      const [data, lent] = frame.machine.borrowing(() => value.run(frame));
      frame.machine.call(lent, () => frame.onYield(data));
    },
  };
}

function anyCall(scope: Scope, depth: number): Statement | undefined {
  const procs = scope.routines.filter(({ form }) => form === "proc");
  const kind = procs.length > 0 ? scope.draft.random.pick(procs).result : undefined;
  const call = callOf(scope, kind, depth);
  return call && { text: kind ? text`discard ${call}` : call.text, run: call.run };
}

export function simpleStatement(scope: Scope, depth: number): Statement {
  const made = oneOf<Statement>(scope, [
    [6, () => assignment(scope, depth)],
    [5, () => extension(scope, depth)],
    [1, () => exchange(scope, depth)],
    [depth > 0 ? 5 : 1, () => noting(expression(scope, chance(scope, 60) ? "string" : someKind(scope), depth))],
    [3, () => anyCall(scope, depth)],
    [2, () => scope.yields && yielding(scope, scope.yields, depth)],
    [
      3,
      () => {
        const [test, leave] = [condition(scope, 0), jump(scope, depth)];
        return { text: text`if ${test}: ${leave}`, run: (frame) => test.run(frame) && leave.run(frame) };
      },
    ],
    [
      4,
      () =>
        scope.isHandler && {
          text: text`note(getCurrentExceptionMsg())`,
          run: ({ machine, handled }) => machine.note(handled.at(-1)!),
        },
    ],
  ]);
  return droppable(scope, made);
}
