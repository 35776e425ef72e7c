// Finds the test files that a file name, a glob, a folder or a category stands for.
import { join, relative, resolve } from "node:path";
import { globSync, isDynamicPattern } from "tinyglobby";
import { UsageError } from "../driver/run.ts";
import { kindOf } from "../driver/sources.ts";

const TESTS = "tests";

const matching = (pattern: string, cwd: string): string[] =>
  globSync(pattern, { cwd, absolute: true, expandDirectories: false, ignore: ["**/nimcache/**"] }).sort();

function filesOf(word: string, cwd: string): string[] {
  const places = [word, `${word}.nim`, join(TESTS, word), join(TESTS, `${word}.nim`)].map((path) => resolve(cwd, path));
  // A test's executable may lie beside it, under its name.
  const found = places.find((path) => kindOf(path) === "dir" || (kindOf(path) === "file" && /\.nims?$/.test(path)));
  if (found) return kindOf(found) === "dir" ? matching("**/t*.nim", found) : [found];
  if (word === "all") return filesOf(TESTS, cwd);
  return isDynamicPattern(word) ? matching(word, cwd).filter((path) => path.endsWith(".nim")) : [];
}

/** Gives paths relative to `cwd`. Without any words, these are all the tests in `tests`. */
export function findTests(words: readonly string[], cwd: string): string[] {
  const files = (words.length > 0 ? words : [TESTS]).flatMap((word) => {
    const found = filesOf(word, cwd);
    if (found.length > 0) return found;
    throw new UsageError(`no tests found for '${word}'; in a folder, they are the files named t*.nim`);
  });
  return [...new Set(files)].map((file) => relative(cwd, file));
}
