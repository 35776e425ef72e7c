// What a C text says about other files. A depfile lists only those that were found; these tell where else was looked.
import { fromBytes } from "../../ir/names.ts";

/** A field is left out where there is nothing to say, since each header's is stored. */
export interface Mentions {
  /** The names that are sought beside the file first: in `#include "name"`, or tested for in a condition. */
  readonly beside?: readonly string[];
  /** The names that are sought on the search path: those too, and `#include <name>`. */
  readonly searched?: readonly string[];
  /** A macro gives the name for an `#include`. */
  readonly computesNames?: true;
  /** The names in the assembler's `.incbin` and `.include`, as far as they are written out. */
  readonly assembled?: readonly string[];
  readonly usesDate?: true;
}

const DIRECTIVE = /^[ \t]*#[ \t]*(include|import|embed|if|elif|define)(?:_next)?\b((?:\\\r?\n|.)*)/gm;
const NAME = /"([^"\n]+)"|<([^<>\n]+)>/;
/** The operand of `__has_include`, or of a macro that stands for it. */
const TESTED = /\(\s*(?:"([^"\n]+)"|<([^<>\s]+)>)\s*\)/g;
/** A header's name in a macro's value or argument, which may be quoted, tested or included later. */
const DEFINED = /(?<![\w./+-])([\w./+-]+\.(?:h|hh|hpp|hxx|inc|def))\b/g;
const ASSEMBLED = /\.(?:incbin\b|include(?=\s*\\?"))(?:\s*\\?"([^"\\\n]+))?/g;

/** `text` is bytes. With `isLibrary`, its `#include <name>` lines are left out: the depfile has what they found. */
export function mentionsIn(text: string, isLibrary = false): Mentions {
  const [beside, searched] = [new Set<string>(), new Set<string>()];
  let computesNames = false;
  for (const [, directive, rest] of text.matchAll(DIRECTIVE)) {
    const isInclusion = !["if", "elif", "define"].includes(directive);
    const isTest = !isInclusion && (directive !== "define" || rest.includes("__has_"));
    const matches = isInclusion
      ? [NAME.exec(rest)]
      : [...(isTest ? rest.matchAll(TESTED) : []), ...rest.matchAll(DEFINED)];
    computesNames ||= isInclusion && !/^\s*["<]/.test(rest);
    for (const [, inQuotes, inAngles] of matches.filter((match) => match !== null)) {
      if (inQuotes) beside.add(fromBytes(inQuotes));
      if (inQuotes || !isInclusion || !isLibrary) searched.add(fromBytes(inQuotes ?? inAngles));
    }
  }
  const assembled = [...text.matchAll(ASSEMBLED)];
  return {
    ...(beside.size > 0 && { beside: [...beside] }),
    ...(searched.size > 0 && { searched: [...searched] }),
    ...(computesNames && { computesNames }),
    ...(assembled.length > 0 && { assembled: assembled.flatMap(([, name]) => (name ? [fromBytes(name)] : [])) }),
    ...(/__(DATE|TIME|TIMESTAMP)__/.test(text) && { usesDate: true }),
  };
}

/** The lines of C that `-D` and `-include` stand for. */
export function flagsAsText(words: readonly string[]): string {
  const lines = words.map((word, index) => {
    const [, option, rest] = /^-(D|include|imacros)([^]*)/.exec(word) ?? [];
    const value = rest || (words[index + 1] ?? "");
    return option === undefined ? "" : option === "D" ? `#define ${value}\n` : `#include "${value}"\n`;
  });
  return Buffer.from(lines.join("")).toString("latin1");
}
