// Generates places: variables, and the fields, elements and targets that lie behind them.
import { expression } from "./expressions.ts";
import type { Frame } from "./machine.ts";
import { Cell, type Compound, Undefined } from "./memory.ts";
import { chance, type Expression, type Kind, KINDS, type Place, type Scope, text } from "./scope.ts";

/** By kind: the fields in order, or the kind of all elements. */
export const FIELDS: Partial<Record<Kind, Readonly<Record<string, Kind>>>> = {
  Pair: { n: "int", s: "string" },
  Rec: { n: "int", xs: "Ints", t: "Token", pair: "Pair" },
  Shape: { size: "int", name: "string", owned: "Token" },
  Box: { n: "int", s: "string", rec: "Rec" },
  Link: { box: "Box", ts: "Tokens" },
};
export const ELEMENTS: Partial<Record<Kind, Kind>> = { Ints: "int", Tokens: "Token", Row: "string" };

export const isShared = (kind: Kind): boolean => kind === "Box" || kind === "Link";

interface Step {
  readonly from: Kind;
  /** Absent for an element. */
  readonly field?: string;
}

function findRoutes(from: Kind, to: Kind): Step[][] {
  if (from === to) return [[]];
  const parts: [string | undefined, Kind][] = Object.entries(FIELDS[from] ?? {});
  if (ELEMENTS[from]) parts.push([undefined, ELEMENTS[from]]);
  return parts.flatMap(([field, kind]) => findRoutes(kind, to).map((rest) => [{ from, field }, ...rest]));
}

const ROUTES = new Map(KINDS.map((from) => [from, new Map(KINDS.map((to) => [to, findRoutes(from, to)]))]));
const routes = (from: Kind, to: Kind): Step[][] => ROUTES.get(from)!.get(to)!;

function partOf(frame: Frame, whole: Cell, index: number): Cell {
  const { layout, parts, tag } = whole.peek() as Compound;
  if (layout === "shared") frame.machine.read(whole);
  const part = tag === undefined ? parts.at(index) : tag === index && parts[0];
  if (!part) throw new Undefined();
  return part;
}

function field(scope: Scope, whole: Place, from: Kind, name: string, isMutable: boolean, wanted: boolean): Place {
  const index = Object.keys(FIELDS[from]!).indexOf(name);
  const accessor = name === "t" && !wanted ? "tokenOf" : name === "xs" && isMutable ? "numbersOf" : undefined;
  return {
    text: accessor && chance(scope, 25) ? text`${accessor}(${whole})` : text`${whole}.${name}`,
    run: (frame) => partOf(frame, whole.run(frame), index),
    isElement: whole.isElement,
  };
}

function element(scope: Scope, whole: Place, depth: number): Place {
  const fixed = scope.draft.random.below(2);
  const index = depth > 0 && chance(scope, 40) ? expression(scope, "int", depth - 1) : undefined;
  const run = (frame: Frame): Cell => {
    let [container, before, at] = [undefined as Cell | undefined, undefined as unknown, fixed];
    frame.machine.inOrder([
      () => void (before = (container = whole.run(frame)).peek()),
      () => void (index && (at = (frame.machine.fresh(() => index.run(frame)) as number) & 1)),
    ]);
    // The manual does not say which elements an index counts that has just replaced them.
    if (container!.peek() !== before) throw new Undefined();
    return partOf(frame, container!, at);
  };
  return { text: index ? text`${whole}[${index} and 1]` : text`${whole}[${fixed}]`, run, isElement: true };
}

function follow(
  scope: Scope,
  root: Place,
  isMutable: boolean,
  route: readonly Step[],
  depth: number,
  wanted: boolean,
): Place {
  return route.reduce((whole, { from, field: name }) => {
    isMutable ||= isShared(from);
    return name ? field(scope, whole, from, name, isMutable, wanted) : element(scope, whole, depth);
  }, root);
}

/** Most often one behind a variable that was used a moment ago. */
export function place(scope: Scope, kind: Kind, depth: number, mustBeMutable = false): Place | undefined {
  const { random, recent } = scope.draft;
  const all = scope.variables.flatMap((variable) =>
    routes(variable.kind, kind)
      .filter((route) => !mustBeMutable || variable.isMutable || route.some(({ from }) => isShared(from)))
      .filter((route) => !variable.isOpen || route.length > 0)
      .map((route) => ({ variable, route })),
  );
  if (all.length === 0) return undefined;
  const near = all.filter(({ variable }) => recent.slice(-2).includes(variable.name));
  const { variable, route } = random.pick(near.length > 0 && chance(scope, 65) ? near : all);
  const { name } = variable;
  recent.push(name);
  const root: Place = { text: () => name, run: (frame) => frame.cell(name), isElement: false };
  return follow(scope, root, variable.isMutable, route, depth, mustBeMutable);
}

export const valueAt = (at: Place): Expression => ({
  text: at.text,
  run: (frame) => {
    const cell = at.run(frame);
    frame.machine.read(cell);
    return cell.get();
  },
});

/** A part of a value that no variable holds. */
export function partOfResult(
  scope: Scope,
  kind: Kind,
  make: (whole: Kind) => Expression | undefined,
): Expression | undefined {
  const options = KINDS.flatMap((from) => routes(from, kind)).filter(
    (route) => route.length > 0 && scope.draft.kinds.includes(route[0].from),
  );
  const route = options.length > 0 ? scope.draft.random.pick(options) : undefined;
  const whole = route && make(route[0].from);
  if (!whole) return undefined;
  const root: Place = { text: whole.text, run: (frame) => new Cell(whole.run(frame)), isElement: false };
  return valueAt(follow(scope, root, false, route, 0, true));
}
