/**
 * An array that keeps every bit of its numbers. V8 specialises an ordinary one that holds only numbers, and may then drop
 * the sign of a NaN, depending on how hot the code is. It never specialises the array of a rest parameter, or its slices.
 */
export const exactList = <T>(...items: T[]): T[] => items;

/** `Array.prototype.map`, into an exact list. */
export function mapExactly<T, U>(items: readonly T[], convert: (item: T) => U): U[] {
  const converted = exactList<U>();
  for (const item of items) converted.push(convert(item));
  return converted;
}
