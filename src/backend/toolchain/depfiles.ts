// Reads the make rules in which a compiler, an assembler or a linker lists the files that it read.

/** Backslashes are doubled only before a blank. */
const unescaped = (word: string): string =>
  word
    .replace(/(\\+)([ \t])/g, (_, slashes: string, blank: string) => "\\".repeat(slashes.length >> 1) + blank)
    .replace(/\\([#:])/g, "$1")
    .replaceAll("$$", "$");

/** The prerequisites of the first rule. Only ASCII blanks part them. */
export function parseDepfile(text: string): string[] {
  const [rule] = text.replace(/\\\r?\n/g, " ").split("\n");
  const prerequisites = rule.slice(rule.search(/:([ \t]|$)/) + 1);
  return (prerequisites.match(/(?:\\[ \t]|[^ \t\r])+/g) ?? []).map(unescaped);
}

/**
 * A linker ends its depfile with an empty rule for each file, one a line. lld escapes the names and the others do not,
 * so both readings are given.
 */
export function parseLinkerDepfile(text: string): string[] {
  const names = text.split("\n").flatMap((line, index) => (index > 0 && line.endsWith(":") ? [line.slice(0, -1)] : []));
  return [...new Set(names.flatMap((name) => [name, unescaped(name)]))];
}
