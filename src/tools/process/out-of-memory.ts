// V8 prints a dump and aborts when it runs out of memory. The process's parent reads that, and gives one line instead.

export const OUT_OF_MEMORY =
  "nimq ran out of memory; unless compile-time code grows a value without end, " +
  "raise the limit with NODE_OPTIONS=--max-old-space-size=MEGABYTES";

/** Each such dump holds one of these, after nothing but empty lines and lines that start with `#`. */
export const OUT_OF_MEMORY_SIGNS: readonly string[] = [
  "<--- Last few GCs --->",
  "Allocation failed - ",
  "# Fatal JavaScript ",
  "# Fatal javascript OOM",
  "# Fatal process out of memory",
  "# Fatal process OOM",
  "std::bad_alloc",
];

/** `report` is what a process wrote to its descriptor 2. */
export const isOutOfMemory = (report: string): boolean => OUT_OF_MEMORY_SIGNS.some((sign) => report.includes(sign));
