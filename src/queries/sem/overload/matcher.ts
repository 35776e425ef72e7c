// What a match has learnt so far.
import type { Type } from "../../../ir/type.ts";
import type { Checker } from "../checker.ts";

/** By the `TypeDecl.key` of a generic parameter. */
export type Bindings = Map<string, Type>;

export class Matcher {
  /** How many steps of inheritance the matches so far have taken. */
  distance = 0;
  /** Some parameter named an inheritable object type. Ranking prefers that to a type class. */
  inHierarchy = false;
  /** The parameters that met the element type of `[]`, `@[]` or `{}`, which binds nothing. */
  emptied: string[] | undefined = undefined;

  constructor(
    readonly c: Checker,
    public bindings: Bindings = new Map(),
  ) {}

  fork(): Matcher {
    const twin = new Matcher(this.c, new Map(this.bindings));
    twin.distance = this.distance;
    twin.inHierarchy = this.inHierarchy;
    twin.emptied = this.emptied;
    return twin;
  }

  adopt(other: Matcher): void {
    for (const [key, type] of other.bindings) this.bindings.set(key, type);
    this.distance = other.distance;
    this.inHierarchy = other.inHierarchy;
    this.emptied = other.emptied;
  }
}
