// Initializers in C++, whose designators name one field each, in the order of declaration, and no array's elements.
import { fieldsOf } from "../../../ir/layout.ts";
import { isImported } from "../../../ir/lowered/types.ts";
import type { Type } from "../../../ir/type.ts";
import type { Output } from "../output.ts";
import { cType } from "../types.ts";
import { defaultObject } from "./classes.ts";
import { converted, isClass } from "./dialect.ts";

/** A field of an object that does not start as zero. */
export interface GivenField {
  /** The ancestor that declares it, or the object's own type. */
  readonly owner: Type;
  /** The way to that ancestor's part, such as `.Sup`. */
  readonly path: string;
  readonly name: string;
  readonly text: string;
  readonly isInBranch?: boolean;
}

/** What no braces can say is computed, for a global before `main` starts. */
function computed(out: Output, type: Type, statements: string): string {
  return `[]{${cType(out, type)} v_=${isClass(out, type) ? defaultObject(out, type) : "{}"};${statements}return v_;}()`;
}

export function cppObject(out: Output, type: Type, fields: readonly GivenField[]): string {
  if (isClass(out, type) || isImported(type) || fields.some(({ isInBranch }) => isInBranch))
    return computed(out, type, fields.map(({ path, name, text }) => `v_${path}.${name}=${text};`).join(""));
  return out.types.lineage(type).reduce((inherited, ancestor) => {
    const own = fields.filter(({ owner }) => owner === ancestor).map(({ name, text }) => `.${name}=${text}`);
    const parts = inherited ? [`.Sup=${inherited}`, ...own] : own;
    return parts.length > 0 ? `{${parts.join()}}` : "";
  }, "");
}

export const cppRepeated = (out: Output, array: Type, element: string): string =>
  computed(out, array, `for(auto&e_:v_.a)e_=${element};`);

export type RecordFields = Record<string, string | number | bigint>;

/** An object of the run-time library, from the texts of some fields. */
export function recordInitializer(out: Output, type: Type, given: RecordFields): string {
  const fields = fieldsOf(out.types.layout(type).members).filter(({ name }) => Object.hasOwn(given, name));
  return `{${fields.map(({ name, type: of }) => `.${name}=${converted(out, of, `${given[name]}`)}`).join()}}`;
}
