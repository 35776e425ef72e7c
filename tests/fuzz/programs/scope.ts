// What the generator knows at a point of a program. Each piece that it makes is a text, and a function that runs it.
import type { Random } from "../mutate.ts";
import type { Frame } from "./machine.ts";
import type { Cell, Data } from "./memory.ts";

/** The prelude's types. */
export const KINDS = [
  ...["int", "string", "Token", "Ints", "Tokens", "Row"],
  ...["Pair", "Rec", "Shape", "Box", "Link", "Thunk"],
] as const;
export type Kind = (typeof KINDS)[number];

/** Never `nil` in a generated program, and so neither moved from nor left without a value. */
export const isNilable = (kind: Kind): boolean => kind === "Box" || kind === "Link" || kind === "Thunk";

/** The text is made on demand, since statements inside it may be dropped. */
export interface Piece<V> {
  readonly text: () => string;
  readonly run: (frame: Frame) => V;
}
export type Expression = Piece<Data>;
export type Statement = Piece<void>;

export interface Place extends Piece<Cell> {
  readonly isElement: boolean;
}

export interface Variable {
  readonly name: string;
  readonly kind: Kind;
  readonly isMutable: boolean;
  readonly isCapturable: boolean;
  readonly isGlobal?: boolean;
  /** An open array, which only `@` turns into a value of its kind. */
  readonly isOpen?: boolean;
}

export interface Parameter {
  readonly name: string;
  readonly kind: Kind;
  readonly mode: "value" | "var" | "sink" | "open";
  readonly fallback?: Expression;
}

export interface Routine {
  readonly name: string;
  readonly form: "proc" | "inline iterator" | "closure iterator";
  readonly parameters: readonly Parameter[];
  readonly result: Kind | undefined;
  /** These stand for the routine that it is declared in, and for itself. */
  readonly home: object;
  readonly owner: object;
  /** Runs the body in a frame that has the parameters. */
  readonly enter: (frame: Frame) => Data;
}

/** What all scopes of one program share. */
export interface Draft {
  readonly random: Random;
  /** Compile-time code has no closure iterators, so its programs have inline ones instead. */
  readonly atCompileTime: boolean;
  /** The few kinds that most of its values have, so that they meet. */
  readonly kinds: readonly Kind[];
  /** The names that were used last. */
  readonly recent: string[];
  /** The statements that can be dropped, and those that have been. */
  readonly droppable: object[];
  readonly dropped: Set<object>;
  readonly newName: (stem: string) => string;
}

export interface Scope {
  readonly draft: Draft;
  readonly owner: object;
  readonly variables: Variable[];
  readonly routines: Routine[];
  /** How much deeper statements may nest. */
  readonly depth: number;
  readonly mayReturn: boolean;
  readonly result?: Kind;
  readonly yields?: Kind;
  /** Stands for the loop that `break` leaves. */
  readonly loop?: object;
  readonly mayBeCaptured: boolean;
  readonly mayCapture: boolean;
  readonly isHandler: boolean;
}

export const inner = (scope: Scope, changes: Partial<Scope> = {}): Scope => ({
  ...scope,
  variables: [...scope.variables],
  routines: [...scope.routines],
  depth: scope.depth - 1,
  ...changes,
});

export const chance = ({ draft }: Scope, percent: number): boolean => draft.random.below(100) < percent;

export const someKind = (scope: Scope): Kind => scope.draft.random.pick(chance(scope, 90) ? scope.draft.kinds : KINDS);

/** Tries makers, each as often as its weight says, until one applies. */
export function oneOf<V>({ draft }: Scope, makers: readonly (readonly [number, () => V | false | undefined])[]): V {
  const weighted = makers.flatMap(([weight, make]) => Array<typeof make>(weight).fill(make));
  for (;;) {
    const made = draft.random.pick(weighted)();
    if (made) return made;
  }
}

/** Joins texts, as a tagged template. */
export const text =
  (literals: TemplateStringsArray, ...parts: readonly (string | number | Pick<Piece<never>, "text">)[]) =>
  (): string =>
    String.raw({ raw: literals }, ...parts.map((part) => (typeof part === "object" ? part.text() : part)));

export const joined = (pieces: readonly Pick<Piece<never>, "text">[], separator: string) => ({
  text: () => pieces.map((piece) => piece.text()).join(separator),
});

export const indented = (piece: Statement) => ({ text: () => `\n${piece.text()}`.replaceAll("\n", "\n  ") });

export const NOTHING: Statement = { text: () => "discard", run: () => undefined };

/** A statement that gives way to `fallback` if it is to blame for undefined behaviour, or a reduction drops it. */
export function droppable({ draft }: Scope, statement: Statement, fallback = NOTHING): Statement {
  const { dropped } = draft;
  draft.droppable.push(statement);
  return {
    text: () => (dropped.has(statement) ? fallback : statement).text(),
    run: (frame) =>
      dropped.has(statement) ? fallback.run(frame) : frame.machine.statement(statement, () => statement.run(frame)),
  };
}

/** A statement inside an expression. The semicolon makes the parentheses hold statements, whatever the first word. */
export const enclosed = (statement: Statement) => ({
  // A list that assigns `result` has no value.
  text: () => `(;${statement.text().replace(/^result = (.*)$/s, "put[typeof(result)](result, $1)")})`,
});
