// A quick test that spares the hashing of a query's argument.

const DEPTH = 3;

const isPlain = (value: object): boolean => Object.getPrototypeOf(value) === Object.prototype;

/** True only if the two have the same content. It may miss that they do. */
export function isObviouslySame(a: unknown, b: unknown, depth = DEPTH): boolean {
  if (Object.is(a, b)) return true;
  if (depth === 0 || typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  if (Array.isArray(a)) {
    if (!Array.isArray(b) || a.length !== b.length) return false;
    for (let i = 0; i < a.length; i++) if (!isObviouslySame(a[i], b[i], depth - 1)) return false;
    return true;
  }
  if (!isPlain(a) || !isPlain(b)) return false;
  const keys = Object.keys(b);
  let at = 0;
  for (const key in a) {
    if (key !== keys[at++]) return false;
    if (!isObviouslySame((a as Record<string, unknown>)[key], (b as Record<string, unknown>)[key], depth - 1)) {
      return false;
    }
  }
  return at === keys.length;
}
