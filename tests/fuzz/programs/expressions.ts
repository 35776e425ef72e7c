// Generates expressions, many of which change what the operands around them read.
import type { Frame } from "./machine.ts";
import { Cell, compoundOf, type Data, partsOf, show, Undefined } from "./memory.ts";
import { ELEMENTS, FIELDS, isShared, partOfResult, place, valueAt } from "./places.ts";
import { callOf, lambda } from "./routines.ts";
import {
  chance,
  enclosed,
  type Expression,
  inner,
  isNilable,
  joined,
  type Kind,
  oneOf,
  type Piece,
  type Scope,
  someKind,
  text,
} from "./scope.ts";
import { catching, simpleStatement } from "./simple-statements.ts";

const valuesOf = (frame: Frame, operands: readonly Expression[]): Data[] =>
  frame.machine.inOrder(operands.map((operand) => () => operand.run(frame)));

/** An operation whose result shares nothing with its operands. */
const operation = <Operands extends Data[]>(
  spelling: () => string,
  operands: readonly Expression[],
  compute: (frame: Frame, ...values: Operands) => Data,
): Expression => ({
  text: spelling,
  run: (frame) => frame.machine.fresh(() => compute(frame, ...(valuesOf(frame, operands) as Operands))),
});

export const constant = (spelling: string, value: Data): Expression => ({ text: () => spelling, run: () => value });

/** What a `move` leaves behind. */
export function zeroOf(kind: Kind): Data {
  if (kind === "int" || kind === "string") return kind === "int" ? 0 : "";
  if (kind === "Token") return { id: 0 };
  if (kind === "Shape") return compoundOf("varying", [0], 0);
  if (kind === "Row") return compoundOf("fixed", ["", ""]);
  return ELEMENTS[kind] ? compoundOf("varying", []) : compoundOf("fixed", Object.values(FIELDS[kind]!).map(zeroOf));
}

function construction(scope: Scope, kind: Kind, part: (kind: Kind) => Expression): Expression {
  const { random } = scope.draft;
  if (kind === "int" || kind === "string") {
    const value = kind === "int" ? random.below(10) : random.pick([..."abcdefgh"]);
    // A literal shares its text with the program, and so hides a use after it is freed.
    if (kind === "string" && chance(scope, 50)) return constant(`show("${value}")`, value);
    return constant(JSON.stringify(value), value);
  }
  if (kind === "Thunk") {
    const value = random.below(10);
    return constant(`Thunk(proc (): int = ${value})`, () => value);
  }
  if (kind === "Token") {
    const id = part("int");
    return operation(text`token(${id})`, [id], (_, value: number) => ({ id: value }));
  }
  const element = ELEMENTS[kind];
  if (element) {
    const parts = [part(element), part(element)];
    const run = (frame: Frame): Data => compoundOf(kind === "Row" ? "fixed" : "varying", valuesOf(frame, parts));
    return { text: text`${kind === "Row" ? "" : "@"}[${joined(parts, ", ")}]`, run };
  }
  const declared = Object.entries(FIELDS[kind]!);
  const turn = kind === "Pair" ? 0 : random.below(declared.length);
  const written = kind === "Shape" ? [declared[turn]] : [...declared.slice(turn), ...declared.slice(0, turn)];
  const parts = written.map(([, each]) => part(each));
  const entries = joined(
    parts.map((each, i) => ({ text: text`${written[i][0]}: ${each}` })),
    ", ",
  );
  return {
    text: text`${kind === "Pair" ? "" : kind}(${kind === "Shape" ? `kind: ${turn}, ` : ""}${entries})`,
    run: (frame) => {
      const values = valuesOf(frame, parts);
      if (kind === "Shape") return compoundOf("varying", values, turn);
      return compoundOf(
        isShared(kind) ? "shared" : "fixed",
        declared.map((field) => values[written.indexOf(field)]),
      );
    },
  };
}

/** A value that reads nothing. */
export const literal = (scope: Scope, kind: Kind): Expression =>
  construction(scope, kind, (part) => literal(scope, part));

export function condition(scope: Scope, depth: number): Piece<boolean> {
  const kind = chance(scope, 70) ? "int" : scope.draft.random.pick(["string", "Ints", "Pair"] as const);
  if (depth > 0 && chance(scope, 20)) {
    const [left, right, isAnd] = [condition(scope, depth - 1), condition(scope, depth - 1), chance(scope, 50)];
    const run = (frame: Frame): boolean =>
      isAnd ? left.run(frame) && right.run(frame) : left.run(frame) || right.run(frame);
    return { text: text`(${left} ${isAnd ? "and" : "or"} ${right})`, run };
  }
  const operands = [expression(scope, kind, depth), expression(scope, kind, depth)];
  const isOrdered = kind === "int" || (kind === "string" && chance(scope, 50));
  const compared = operation(text`(${operands[0]} ${isOrdered ? "<" : "!="} ${operands[1]})`, operands, (_, a, b) =>
    Number(isOrdered ? a < b : show(a) !== show(b)),
  );
  return { text: compared.text, run: (frame) => compared.run(frame) === 1 };
}

function numberOperation(scope: Scope, depth: number): Expression {
  const operand = (kind: Kind): Expression => expression(scope, kind, depth);
  return oneOf<Expression>(scope, [
    [
      4,
      () => {
        const [left, sign, right] = [operand("int"), scope.draft.random.pick([1, -1]), operand("int")];
        return operation(
          text`(${left} ${sign > 0 ? "+" : "-"} ${right})`,
          [left, right],
          (_, a: number, b: number) => a + sign * b,
        );
      },
    ],
    [
      2,
      () => {
        const value = operand("int");
        return operation(text`noted(${value})`, [value], ({ machine }, n) => (machine.note(show(n)), n));
      },
    ],
    [
      2,
      () => {
        const value = operand(scope.draft.random.pick(["string", "Ints", "Tokens"]));
        return operation(
          text`len(${value})`,
          [value],
          (_, data) => (typeof data === "string" ? data : partsOf(data)).length,
        );
      },
    ],
    [
      2,
      () => {
        const counter = place(scope, "int", depth, true);
        return (
          counter && {
            text: text`bump(${counter})`,
            run: (frame) => {
              const cell = counter.run(frame);
              cell.set((cell.get() as number) + 1);
              return cell.get();
            },
          }
        );
      },
    ],
    [
      4,
      () => {
        const held = place(scope, "Thunk", 0);
        return (
          held && {
            text: text`${held}()`,
            run: (frame) => {
              const cell = held.run(frame);
              return frame.machine.call([cell], cell.get() as () => number);
            },
          }
        );
      },
    ],
  ]);
}

/** A call of one of the prelude's routines that show their arguments. */
export const shownTogether = (name: string, operands: readonly Expression[]): Expression =>
  operation(text`${name}(${joined(operands, ", ")})`, operands, (_, ...values) => values.map(show).join("/"));

function textOperation(scope: Scope, depth: number): Expression {
  const operand = (kind = someKind(scope)): Expression => expression(scope, kind, depth);
  return oneOf(scope, [
    [
      3,
      () => {
        const operands = Array.from({ length: 2 + scope.draft.random.below(2) }, () => operand("string"));
        return operation(text`(${joined(operands, " & ")})`, operands, (_, ...values) => values.join(""));
      },
    ],
    [1, () => shownTogether("show", [operand()])],
    [4, () => shownTogether("both", [operand(), operand()])],
    [1, () => shownTogether("opened", [operand(scope.draft.random.pick(["Ints", "Tokens", "Row"])), operand("int")])],
  ]);
}

function taken(scope: Scope, kind: Kind, depth: number): Expression | undefined {
  const isPopped = (kind === "int" || kind === "Token") && chance(scope, 50);
  const sourceKind = !isPopped ? kind : kind === "int" ? "Ints" : "Tokens";
  const source = isNilable(kind) ? undefined : place(scope, sourceKind, depth, true);
  const run = (frame: Frame): Data => {
    const cell = source!.run(frame);
    const value = cell.get();
    if (!isPopped) return (cell.set(zeroOf(kind)), value);
    const parts = partsOf(value);
    if (parts.length === 0) throw new Undefined();
    cell.set(compoundOf("varying", parts.slice(0, -1)));
    return parts.at(-1)!;
  };
  return source && { text: text`${isPopped ? "pop" : "move"}(${source})`, run };
}

function compoundExpression(scope: Scope, kind: Kind, depth: number): Expression {
  const operand = (within = scope): Expression => expression(within, kind, depth);
  return oneOf<Expression>(scope, [
    [
      7,
      () => {
        const [first, value] = [simpleStatement(scope, depth), operand()];
        return { text: text`(${enclosed(first)}; ${value})`, run: (frame) => (first.run(frame), value.run(frame)) };
      },
    ],
    [
      2,
      () => {
        const [test, then, otherwise] = [condition(scope, depth), operand(), operand()];
        return {
          text: text`(if ${test}: ${then} else: ${otherwise})`,
          run: (frame) => (test.run(frame) ? then : otherwise).run(frame),
        };
      },
    ],
    [
      1,
      () => {
        const [body, rescue] = [operand(), operand({ ...scope, isHandler: true })];
        return {
          text: text`(try: ${body} except Oops: ${rescue})`,
          run: (frame) => catching(frame, body.run, rescue.run),
        };
      },
    ],
    [
      1,
      () => {
        const [name, held] = [scope.draft.newName("t"), someKind(scope)];
        const initial = expression({ ...scope, loop: undefined }, held, depth);
        const within = inner(scope, { loop: undefined });
        within.variables.push({ name, kind: held, isMutable: true, isCapturable: false });
        scope.draft.recent.push(name);
        const value = operand(within);
        return {
          text: text`(block: (var ${name} = ${initial}; ${value}))`,
          run: (frame) => (frame.bind(name, new Cell(initial.run(frame))), value.run(frame)),
        };
      },
    ],
  ]);
}

function leaf(scope: Scope, kind: Kind, depth: number): Expression {
  const open = scope.variables.find((variable) => variable.isOpen && variable.kind === kind);
  if (open && chance(scope, 50)) return { text: () => `(@${open.name})`, run: (frame) => frame.cell(open.name).get() };
  const at = chance(scope, 85) ? place(scope, kind, depth) : undefined;
  return at ? valueAt(at) : literal(scope, kind);
}

export function expression(scope: Scope, kind: Kind, depth: number): Expression {
  if (depth <= 0) return leaf(scope, kind, 0);
  const below = depth - 1;
  return oneOf(scope, [
    [4, () => leaf(scope, kind, below)],
    [5, () => compoundExpression(scope, kind, below)],
    [6, () => callOf(scope, kind, below)],
    [1, () => partOfResult(scope, kind, (whole) => callOf(scope, whole, below))],
    [1, () => taken(scope, kind, below)],
    [
      6,
      () => {
        if (kind === "int") return numberOperation(scope, below);
        if (kind === "string") return textOperation(scope, below);
        if (kind === "Thunk") return lambda(scope);
        return construction(scope, kind, (part) => expression(scope, part, below));
      },
    ],
  ]);
}
