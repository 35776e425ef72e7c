// The words of a module's sources and of the common library modules. Scopes are kept by name and cannot be listed,
// so advice finds its candidates in the text, and then asks the scope about each.
import { join } from "node:path";
import { probe, probeRule, type Reader, type Rule, topic } from "../../../engine/api.ts";
import { normalize } from "../../../ir/names.ts";
import { ALL, fileText, settings } from "../../catalog.ts";
import { resolveModule } from "../../modules/resolve.ts";
import { imports } from "../../modules/scope.ts";
import { slips } from "./spelling.ts";

export interface LibraryOffer {
  readonly module: string;
  /** How the type of a routine's first parameter begins, as written; empty for anything else. */
  readonly takes: string;
}

/** By module: the files that it includes at top level. */
export const includedFiles = topic<string>("includedFiles");
const fileWords = probe<readonly string[]>("fileWords");
const similarWords = probe<readonly string[]>("similarWords");
const libraryOffers = probe<readonly LibraryOffer[]>("libraryOffers");
const routineInText = probe<boolean>("routineInText");

/** Most used first. After a `+` come the modules whose routines it passes on. */
const LIBRARY = `strutils sequtils tables sets algorithm math strformat options json times random sugar macros
  os+cmdline+envvars+private/osfiles+private/osdirs+private/ospaths2+private/oscommon unicode parseutils deques
  heapqueue hashes streams osproc typetraits bitops lists monotimes enumerate unittest locks terminal strscans
  asyncdispatch+asyncmacro+asyncfutures`.split(/\s+/);

export const COMMON_MODULES = LIBRARY.map((entry) => entry.split("+")[0]);

const ROUTINE = "(?:proc|func|iterator|converter|method|template|macro)";

/** Matches every spelling of an identifier or operator. */
function patternFor(name: string): string {
  const exact = (char: string): string => `\\x${char.charCodeAt(0).toString(16).padStart(2, "0")}`;
  const [first, ...rest] = [...normalize(name)];
  return (
    exact(first) + rest.map((char) => `_?[${exact(char)}${/[a-z]/.test(char) ? char.toUpperCase() : ""}]`).join("")
  );
}

function findOffers(cx: Reader, name: string): LibraryOffer[] {
  const spelt = patternFor(name);
  const routine = `^ {0,2}${ROUTINE} \`?${spelt}\`?\\*(?:\\[[^(]*\\])?(?:\\([\\w, ]+: (?:var |sink )?(\\w+))?`;
  const declaration = new RegExp(`${routine}|^(?:type |const | {2,4})${spelt}\\*[^:=\\n]*=`, "gm");
  const from = join(cx.latest(settings, ALL)!.libDir, "system.nim");
  return LIBRARY.flatMap((entry) => {
    const parts = entry.split("+");
    const texts = parts.map((part) => cx.read(fileText, resolveModule(cx, from, `std/${part}`) ?? from) ?? "");
    const takes = new Set(texts.flatMap((text) => [...text.matchAll(declaration)].map((match) => match[1] ?? "")));
    return [...takes].map((type) => ({ module: `std/${parts[0]}`, takes: type }));
  });
}

function findSimilar(cx: Reader, key: string): string[] {
  const [module, written] = key.split("\0");
  const modules = new Set([
    module,
    ...cx
      .facts(imports, module)
      .map((entry) => entry.module)
      .reverse(),
  ]);
  const files = [...modules].flatMap((path) => [path, ...cx.facts(includedFiles, path)]);
  const near = files.flatMap((file) => cx.probe(fileWords, file).filter((word) => slips(written, word) !== undefined));
  return [...new Set(near)];
}

/** The words like `written` in a module and its imports, its own first. Not every one is a name. */
export const wordsLike = (cx: Reader, module: string, written: string): readonly string[] =>
  cx.probe(similarWords, `${module}\0${written}`);

/** The common library modules that export `name`. */
export const offersOf = (cx: Reader, name: string): readonly LibraryOffer[] => cx.probe(libraryOffers, name);

/** Whether the file has a top-level routine of this name, anywhere. */
export const spellsRoutine = (cx: Reader, file: string, name: string): boolean =>
  cx.probe(routineInText, `${file}\0${name}`);

export const vocabularyRules: readonly Rule[] = [
  probeRule(fileWords, (cx, file) => {
    const code = (cx.read(fileText, file) ?? "").replace(/#.*/g, "");
    return [...new Set(code.match(/[A-Za-z\x80-\xff][\w\x80-\xff]*/g))];
  }),
  probeRule(similarWords, findSimilar),
  probeRule(libraryOffers, findOffers),
  probeRule(routineInText, (cx, key) => {
    const [file, name] = key.split("\0");
    return new RegExp(`^${ROUTINE} +\`?${patternFor(name)}\\b`, "m").test(cx.read(fileText, file) ?? "");
  }),
];
