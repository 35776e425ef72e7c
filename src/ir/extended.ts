// A copy of a record with more properties, for code that runs often.

/**
 * `{ ...base, ...more }`. In Node 20, a literal that starts with a spread and then adds a property gets a new hidden class
 * each time. That takes microseconds, and all code that reads such objects loses its inline caches: a tenth of a build.
 */
export const extended = <Base extends object, const More extends object>(
  base: Base,
  more: More,
): Omit<Base, keyof More> & More => Object.assign({}, base, more);
