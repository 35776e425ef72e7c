// The names that `importjs` and `importcpp` give to routines.

/** Whether the name is the whole of a call, and not just a method of the first argument. */
export const isWholeExpression = (pattern: string): boolean => /[#(@]/.test(pattern);

/** Each `#` takes the next argument. */
export const argumentsWanted = (pattern: string): number => pattern.split("#").length - 1;

declare module "../../../ir/type.ts" {
  interface External {
    /** From `importcpp` or `importjs`: the name is a pattern, or that of a method of the first argument. */
    readonly isPattern?: boolean;
  }
}
