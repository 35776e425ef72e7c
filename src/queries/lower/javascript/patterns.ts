// The names that `importjs` and `importcpp` give to routines.

/** Whether the name is the whole of a call, and not just a method of the first argument. */
export const isWholeExpression = (pattern: string): boolean => /[#(@]/.test(pattern);

/** Each `#` takes the next argument. */
export const argumentsWanted = (pattern: string): number => pattern.split("#").length - 1;

/** Whether the pattern may store to an argument, or apply an operator that needs more than the argument's value. */
export const needsExpressions = (pattern: string): boolean =>
  /#\s*([-+*/%&|^?]{1,2}|<<|>>>?)?=(?!=)|\+\+|--|\b(new|delete|typeof)\s*#/.test(pattern);
