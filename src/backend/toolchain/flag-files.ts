// Reads flags for the files and folders that they name. No tool reports its response files, nor where it looked in vain.
import { readIfPresent } from "./files.ts";
import type { Inputs } from "./inputs.ts";
import { quotedWords } from "./shell-words.ts";

export interface Expanded {
  readonly words: string[];
  readonly responseFiles: string[];
}

/** Puts the words of each `@file` in its place. One that is missing, or that holds itself, stays for the tool to refuse. */
export function withResponseFiles(words: readonly string[], inputs: Inputs): Expanded {
  const responseFiles: string[] = [];
  const expand = (word: string, outer: readonly string[]): string[] => {
    if (!word.startsWith("@") || outer.includes(word)) return [word];
    const file = word.slice(1);
    responseFiles.push(file);
    const text = inputs.isFile(file) ? readIfPresent(inputs.absolute(file), "utf8") : undefined;
    return text === undefined ? [word] : quotedWords(text).flatMap((inner) => expand(inner, [...outer, word]));
  };
  return { words: words.flatMap((word) => expand(word, [])), responseFiles };
}

/** The words as the preprocessor, assembler and linker get them. */
export const asPassedOn = (words: readonly string[], inputs: Inputs): Expanded =>
  withResponseFiles(
    words.flatMap((word) => (/^-W[alp],/.test(word) ? word.split(",").slice(1) : word === "-Xlinker" ? [] : [word])),
    inputs,
  );

/** The values of an option, whose pattern ends where a value may start. A value may also be the next word. */
export function valuesOf(words: readonly string[], option: RegExp): string[] {
  return words.flatMap((word, index) => {
    const [name] = option.exec(word) ?? [];
    return name === undefined ? [] : [word.slice(name.length) || (words[index + 1] ?? "")].filter(Boolean);
  });
}
