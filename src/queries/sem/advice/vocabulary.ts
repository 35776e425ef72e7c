// The words of a module's sources and of the common library modules. Scopes are kept by name and cannot be listed,
// so advice finds its candidates in the text, and then asks the scope about each.
import { type Context, query, queryRule, type Rule } from "../../../engine/api.ts";
import { normalize } from "../../../ir/names.ts";
import { fileOfAnchor, type Pos } from "../../../ir/node.ts";
import { ALL, fileText, itemLine } from "../../catalog.ts";
import { resolveModule } from "../../modules/resolve.ts";
import { imports } from "../../modules/scope.ts";
import { includedFiles } from "../facts.ts";
import { systemOf } from "../top-level/prelude.ts";
import { allowedSlips, slips } from "./spelling.ts";

export interface LibraryOffer {
  /** As it is declared. */
  readonly name: string;
  readonly kind: "proc" | "func" | "iterator" | "converter" | "method" | "template" | "macro" | "type" | "const";
  readonly module: string;
  /** How the type of a routine's first parameter begins, as written; empty for anything else. */
  readonly takes: string;
}

interface FileWords {
  /** By length, without underscores. */
  readonly words: ReadonlyMap<number, readonly string[]>;
  /** By normalized name: the line of its first top-level routine. */
  readonly routines: ReadonlyMap<string, number>;
}

/** By file. Those of the library are stored once, and then cost no reading. */
const fileWords = query<undefined, FileWords>("fileWords");
/** By normalized name. */
const libraryOffers = query<undefined, ReadonlyMap<string, readonly LibraryOffer[]>>("libraryOffers");

/** Most used first. After a `+` come the modules whose routines it passes on. */
const LIBRARY = `strutils sequtils tables sets algorithm math strformat options json times random sugar macros
  os+cmdline+envvars+private/osfiles+private/osdirs+private/ospaths2+private/oscommon unicode parseutils deques
  heapqueue hashes streams osproc typetraits bitops lists monotimes enumerate unittest locks terminal strscans
  asyncdispatch+asyncmacro+asyncfutures`.split(/\s+/);

export const COMMON_MODULES = LIBRARY.map((entry) => entry.split("+")[0]);

const ROUTINE = "(?:proc|func|iterator|converter|method|template|macro)";

const NAME = "[A-Za-z\\x80-\\xff][\\w\\x80-\\xff]*";
const EXPORTED_ROUTINE = `^ {0,2}${ROUTINE} \`?([^\\s\`(]+?)\`?\\*(?:\\[[^(]*\\])?(?:\\([\\w, ]+: (?:var |sink )?(\\w+)|(?=[(: ]))`;
const EXPORTED_OTHER = `^(?:type |const | {2,4})(${NAME})\\*(?:\\[.*?\\])?[^:=\\n]*=`;

/** Comments and long strings, whose lines may look like code. */
const PROSE = /##?\[[^]*?\]#|#.*|"""[^]*?"""/g;

const lengthOf = (word: string): number => word.replaceAll("_", "").length;

function listOffers(cx: Context): Map<string, LibraryOffer[]> {
  const offers = new Map<string, LibraryOffer[]>();
  const from = systemOf(cx);
  for (const parts of LIBRARY.map((entry) => entry.split("+"))) {
    const module = `std/${parts[0]}`;
    const files = parts.flatMap((part) => resolveModule(cx, from, `std/${part}`) ?? []);
    const text = files.map((file) => cx.read(fileText, file) ?? "").join("\n");
    for (const { 0: whole, 1: routine, 2: takes = "", 3: other, index } of text.matchAll(
      new RegExp(`${EXPORTED_ROUTINE}|${EXPORTED_OTHER}`, "gm"),
    )) {
      const name = normalize(routine ?? other);
      const isType = /^type |= *(ref |ptr |object|enum|distinct|tuple|$)/.test(
        whole + text.slice(index + whole.length, text.indexOf("\n", index)),
      );
      const kind = (routine ? whole.trim().split(" ")[0] : isType ? "type" : "const") as LibraryOffer["kind"];
      const known = offers.get(name) ?? [];
      if (!known.some((offer) => offer.module === module && offer.takes === takes))
        offers.set(name, [...known, { name: routine ?? other, kind, module, takes }]);
    }
  }
  return offers;
}

function listWords(cx: Context, file: string): FileWords {
  const code = (cx.read(fileText, file) ?? "").replace(PROSE, (prose) => prose.replace(/[^\r\n]+/g, " "));
  const words = new Map<number, string[]>();
  for (const word of new Set(code.match(new RegExp(NAME, "g")))) {
    const length = lengthOf(word);
    if (!words.get(length)?.push(word)) words.set(length, [word]);
  }
  const header = new RegExp(`^${ROUTINE} +(${NAME})`);
  const routines = new Map<string, number>();
  code.split(/\r\n?|\n/).forEach((line, index) => {
    const name = header.exec(line)?.[1];
    if (name !== undefined && !routines.has(normalize(name))) routines.set(normalize(name), index + 1);
  });
  return { words, routines };
}

/** The words like `written` in a module and its imports, its own first. Not every one is a name. */
export function wordsLike(cx: Context, module: string, written: string): string[] {
  const imported = cx.facts(imports, module).map((entry) => entry.module);
  const files = [...new Set([module, ...imported.reverse()])].flatMap((path) => [
    path,
    ...cx.facts(includedFiles, path),
  ]);
  const lengths = [0, -1, 1, -2, 2].slice(0, 1 + 2 * allowedSlips(written)).map((change) => lengthOf(written) + change);
  const words = files.flatMap((file) => {
    const byLength = cx.ask(fileWords, file, undefined).words;
    return lengths.flatMap((length) => byLength.get(length) ?? []);
  });
  return [...new Set(words)].filter((word) => slips(written, word) !== undefined);
}

/** By normalized name. */
export const allLibraryOffers = (cx: Context): ReadonlyMap<string, readonly LibraryOffer[]> =>
  cx.ask(libraryOffers, ALL, undefined);

/** The common library modules that export `name`. */
export const offersOf = (cx: Context, name: string): readonly LibraryOffer[] =>
  allLibraryOffers(cx).get(normalize(name)) ?? [];

/** Whether the first top-level routine of this name in the file of `pos` comes after it. */
export function isDeclaredBelow(cx: Context, name: string, pos: Pos): boolean {
  const file = fileOfAnchor(pos.anchor);
  const line = file === "" ? undefined : cx.ask(fileWords, file, undefined).routines.get(normalize(name));
  return line !== undefined && line > cx.probe(itemLine, pos.anchor) + pos.line;
}

export const vocabularyRules: readonly Rule[] = [queryRule(fileWords, listWords), queryRule(libraryOffers, listOffers)];
