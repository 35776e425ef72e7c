// What lowering and the printers must know about the machine that code is made for.

export interface Target {
  /** Part of the key of everything that is lowered for it. */
  readonly name: string;
  /** An object or tuple of more bytes than this is passed and returned by its address. */
  readonly largestByValue: number;
}

export const NATIVE_64: Target = { name: "native64", largestByValue: 24 };
