// The source map of a JavaScript program. It holds the text of each Nim file, so a browser needs no other.
import { basename, dirname, relative } from "node:path";
import { addSegment, GenMapping, setSourceContent, toEncodedMap } from "@jridgewell/gen-mapping";
import type { UnitOrigins } from "../../backend/js/facts.ts";
import { fromBytes } from "../../ir/names.ts";

/** `units` are those of the file `output`, in order. */
export function sourceMapOf(output: string, units: readonly UnitOrigins[]): string {
  const map = new GenMapping({ file: basename(output) });
  const urlOf = (path: string): string => relative(dirname(output), path).split("/").map(encodeURIComponent).join("/");
  let start = 0;
  for (const { lineCount, sources, marks } of units) {
    const urls = new Map([...sources.keys()].map((path) => [path, urlOf(path)]));
    for (const [path, text] of sources) setSourceContent(map, urls.get(path)!, fromBytes(text));
    // Browsers look for a place only on its own line, so each line gets the mark that holds for it.
    for (const [index, [first, file, line, column]] of marks.entries()) {
      if (file === undefined) addSegment(map, start + first, 0);
      else
        for (let at = first; at < (marks.at(index + 1)?.[0] ?? lineCount); at++)
          addSegment(map, start + at, 0, urls.get(file)!, line! - 1, column!);
    }
    start += lineCount;
  }
  return JSON.stringify(toEncodedMap(map));
}
