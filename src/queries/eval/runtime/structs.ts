// Objects and tuples at compile time: one generated class per shape, with the fields `f0`, `f1`...
import type { Value } from "./values.ts";

/**
 * `marks|ids`: one mark per field, inherited ones first, `1` for an aggregate and `0` for a scalar; then, for an
 * object, the ids of its type and its ancestors, joined by commas.
 */
export type Shape = `${string}|${string}`;

export abstract class Struct {
  [field: `f${number}`]: Value;
  declare readonly shape: Shape;
  declare readonly fieldCount: number;
  /** The ids of its type and of each ancestor, nearest first. */
  declare readonly lineage: readonly string[];
  abstract copy(): Struct;
  abstract assign(source: Struct): void;
}

/** Its static `copy` and `assign` touch this shape's fields alone, whatever subtype they are given. */
export type StructClass = new (...fields: Value[]) => Struct;

/** Two classes of one shape behave alike, so a resident compiler may forget those of types that are long gone. */
const MOST_CLASSES = 2000;
const classes = new Map<Shape, StructClass>();

export function structClass(shape: Shape): StructClass {
  let found = classes.get(shape);
  if (found) return found;
  if (classes.size >= MOST_CLASSES) classes.clear();
  classes.set(shape, (found = defineClass(shape)));
  return found;
}

function defineClass(shape: Shape): StructClass {
  const [marks, ids] = shape.split("|");
  const each = (write: (field: string, nested: boolean) => string): string[] =>
    [...marks].map((mark, index) => write(`f${index}`, mark === "1"));
  const copies = each((f, nested) => (nested ? `from.${f}.copy()` : `from.${f}`));
  const moves = each((f, nested) => (nested ? `to.${f}.assign(from.${f});` : `to.${f}=from.${f};`));
  const source = `"use strict";
    function Shaped(${each((f) => f).join()}){${each((f) => `this.${f}=${f};`).join("")}}
    Shaped.copy=function(from){return new Shaped(${copies.join()});};
    Shaped.assign=function(to,from){${moves.join("")}};
    Shaped.prototype=Object.assign(Object.create(base),facts);
    Shaped.prototype.copy=function(){return Shaped.copy(this);};
    Shaped.prototype.assign=function(from){Shaped.assign(this,from);};
    return Shaped;`;
  const facts = { shape, fieldCount: marks.length, lineage: ids.split(",") };
  return new Function("base", "facts", source)(Struct.prototype, facts) as StructClass;
}

export const isInstance = (value: Struct | null, typeId: string): boolean =>
  value !== null && value.lineage.includes(typeId);
