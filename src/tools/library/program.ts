// The program whose results the checked library holds.
import { readdirSync } from "node:fs";
import { join } from "node:path";

/** An instance of a generic belongs to the first module that asks for it, so the most used modules go first. */
const FIRST = "strutils sequtils tables sets algorithm math options macros strformat os times unittest json".split(" ");

const FOLDERS = ["pure", "pure/collections", "pure/concurrency", "core", "std", "impure", "posix"];

/** These are parts of others, are for other targets or options, or change the code of other modules. */
const LEFT_OUT =
  /^(js[a-eg-z].*|jsf.*|posix_[^u].*|.*impl|hashcommon|prelude|coro|hotcodereloading|kqueue|nimprof|reservedmem|segfaults|ssl_.*|stackframes|logic|threadpool|rtarrays|typeinfo|marshal)$/;

/** Using the common macros and generics stores their code too. */
const USES = `
import std/[asyncdispatch, json, options, sequtils, sets, strformat, strutils, sugar, tables, unittest, algorithm]
type Point = object
  x: int
  name: string
proc later(): Future[int] {.async.} =
  await sleepAsync(1)
  return 1
suite "uses":
  setup: discard
  test "of macros":
    let point = (%*{"x": 1, "name": "n"}).to(Point)
    check &"{point.x:>4} {point.name} {1.5:.2f}" != fmt"{point}"
    check collect(for i in 1 .. 3: i).map(i => i + 1).mapIt($it).join(",") != $(%point)
    expect ValueError: discard parseInt("")
    require waitFor(later()) == 1
  test "of containers":
    var counts = initTable[string, int]()
    var names = initTable[string, string]()
    counts["a"] = counts.getOrDefault("a") + 1
    names["a"] = "b"
    echo counts, names, counts["a"], "a" in names, toSeq(counts.keys).sorted, [2, 1].sorted, some(1), toHashSet(["a"])
`;

export function libraryProgram(libDir: string): { readonly modules: readonly string[]; readonly uses: string } {
  const names = FOLDERS.flatMap((folder) => readdirSync(join(libDir, folder)).sort())
    .flatMap((file) => /^(\w+)\.nim$/.exec(file)?.[1] ?? [])
    .filter((name) => !LEFT_OUT.test(name));
  return { modules: [...new Set([...FIRST, ...names])].map((name) => `std/${name}`), uses: USES };
}

/** What configuration files and tasks commonly import. */
export const SCRIPT = "import std/[os, strutils, strformat, sequtils, algorithm, tables, macros]\n";
