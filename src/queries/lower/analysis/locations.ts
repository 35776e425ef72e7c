// Locations: where a place lies, as far as names and types tell, and whether two of them may share memory.
import { isMutableView, isOpenArray, skipModifiers, Types } from "../../../ir/builtin-types.ts";
import { hasParts } from "../../../ir/lowered/types.ts";
import { type Type, TypeKind } from "../../../ir/type.ts";
import { shapeOf } from "../conventions.ts";
import { Trait, type TypeFacts } from "../type-facts.ts";

/** The name of the step to any element. */
export const ELEMENT = "*";

export type Home =
  /** A global or captured variable, which other routines can name. */
  | "variable"
  /** A variable of the routine's own; one that its views may show; and one that a `ptr` may lead to. */
  | "local"
  | "viewed"
  | "addressed"
  /** The whole target of a `ref`. */
  | "heap"
  /** What a `var` parameter stands for. */
  | "parameter"
  /** Behind a `ptr`, or a view of unknown origin. */
  | "anywhere";

export interface Step {
  readonly name: string;
  readonly type: Type;
  /** For a field: the type of the object as the code saw it, which may be a descendant of the place's own. */
  readonly owner?: Type;
}

/** The way from a value to a part of it. With no steps, it is the whole. */
export type Part = readonly Step[];

/** The last step to a container's length, or to any value's mere being there. Only a write of the whole reaches it. */
export const EXTENT: Step = { name: "#", type: Types.void };

export interface Location {
  readonly home: Home;
  /** Tells variables, locals and parameters apart. */
  readonly key: string;
  /** Of the outermost value. */
  readonly type: Type;
  /** The fields, parts of tuples and elements that lead inward. None goes through a pointer. */
  readonly steps: Part;
  /** The place lies somewhere inside what the steps lead to. */
  readonly isRough: boolean;
}

const isRun = (type: Type): boolean => isOpenArray(type) || type.kind === TypeKind.UncheckedArray;

/** An open or unchecked array is no value of its own, and stands for its elements. */
export function locationAt(home: Home, key: string, declared: Type): Location {
  const type = skipModifiers(declared);
  return { home, key, type: isRun(type) ? type.elem : type, steps: [], isRough: isRun(type) };
}

export const inside = (whole: Location | undefined, ...part: Part): Location | undefined =>
  whole && !whole.isRough ? { ...whole, steps: [...whole.steps, ...part] } : whole;

export const somewhereIn = (whole: Location | undefined): Location | undefined => whole && { ...whole, isRough: true };

/** What a location under a parameter is, once the parameter stands for `argument`. */
export const substituted = (argument: Location, { steps, isRough }: Location): Location =>
  argument.isRough ? argument : { ...argument, steps: [...argument.steps, ...steps], isRough };

/** What a parameter of this type lets its routine change. Any other parameter keeps its value during the call. */
export const parameterLocation = (index: number, type: Type): Location | undefined =>
  isMutableView(type) ? locationAt("parameter", String(index), type) : undefined;

const isFloating = ({ home }: Location): boolean => home === "parameter" || home === "anywhere";

/** Whether one path continues the other. */
const agree = (a: Part, b: Part): boolean => a.every(({ name }, i) => i >= b.length || name === b[i].name);

/** Whether one piece of memory can be seen as both types. */
function areRelated(types: TypeFacts, first: Type, second: Type): boolean {
  const [a, b] = [shapeOf(types.plain(first)), shapeOf(types.plain(second))];
  if (a === b || a.kind !== TypeKind.Object || b.kind !== TypeKind.Object) return a === b;
  const descends = (from: Type, to: Type): boolean => types.lineage(types.plain(from)).some((t) => shapeOf(t) === to);
  return descends(first, b) || descends(second, a);
}

/** Whether `inner`, which may lie anywhere, can be on the way to `outer` or inside it. */
function liesIn(types: TypeFacts, inner: Location, outer: Location): boolean {
  if (outer.home === "local" || ((outer.home === "viewed" || outer.home === "addressed") && inner.home === "parameter"))
    return false;
  const levels = [outer, ...outer.steps];
  if (levels.some(({ type }, i) => areRelated(types, type, inner.type) && agree(outer.steps.slice(i), inner.steps)))
    return true;
  // The language forbids a `var` parameter to alias another operand. That is relied on for a number alone, since a
  // counter would otherwise cost the copy of every container of numbers.
  const isCounter =
    inner.home === "parameter" && !inner.isRough && !hasParts(inner.type) && !types.isManaged(inner.type);
  return types.holds(levels.at(-1)!.type, (part) => {
    if (areRelated(types, part, inner.type)) return true;
    if (isCounter && (part.kind === TypeKind.Seq || part.kind === TypeKind.Array)) return false;
    return (part.kind === TypeKind.String && !isCounter && areRelated(types, Types.char, inner.type)) || undefined;
  });
}

export function mayOverlap(types: TypeFacts, a: Location, b: Location): boolean {
  if (a.home === b.home && a.key === b.key && a.home !== "anywhere")
    return agree(a.steps, b.steps) && (a.home !== "heap" || areRelated(types, a.type, b.type));
  return (isFloating(a) && liesIn(types, a, b)) || (isFloating(b) && liesIn(types, b, a));
}

/** The part of `whole` that a location which overlaps it may name. */
export function partWithin(types: TypeFacts, whole: Location, other: Location): Part {
  if (whole.isRough) return [];
  if (whole.home === other.home && whole.key === other.key && whole.home !== "anywhere")
    return other.steps.slice(whole.steps.length);
  const { type } = whole.steps.at(-1) ?? whole;
  const mayNest = types.holdsItself(type) || (types.isOpen(type) && types.has(type, Trait.Sequence));
  const level = mayNest ? -1 : [other, ...other.steps].findIndex((each) => areRelated(types, each.type, type));
  return level < 0 ? [] : other.steps.slice(level);
}

/** Whether code can reach the location without being handed it. */
export const isShared = ({ home }: Location): boolean => home !== "local" && home !== "viewed";

/** Equal for equal locations. */
export const spelling = ({ home, key, type, steps, isRough }: Location): string =>
  [home, key, type.id, isRough, ...steps.map(({ name }) => name)].join(" ");
