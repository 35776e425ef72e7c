// Writes a macro-free Nim project of any size, about 500 lines a module, all of it reachable.
// Every module imports base.nim and two earlier modules. m1.nim holds the literal "release-a".
import { writeFileSync } from "node:fs";
import { join } from "node:path";

const FEATURES = 12;

const BASE = `import std/[tables, strutils, algorithm, options]
export tables, strutils, algorithm, options

type Stack*[T] = object
  items: seq[T]

proc push*[T](s: var Stack[T]; x: sink T) = s.items.add x
iterator newestFirst*[T](s: Stack[T]): T =
  for i in countdown(s.items.high, 0): yield s.items[i]
proc mix*(a, b: int): int = (a * 31 + b) mod 1_000_003
template repeatAs*(i: untyped; n: int; body: untyped) =
  for i in 0 ..< n: body
`;

function feature(m: number, f: number): string {
  const id = `${m}x${f}`;
  const k = ((m * 7 + f * 13) % 17) + 2;
  const store =
    f % 4 === 0
      ? `  var stack: Stack[Event${id}]\n  for e in events: stack.push e\n  for e in stack.newestFirst: result = mix(result, e.weight)`
      : `  var counts = initTable[string, int]()\n  for e in events: counts.mgetOrPut($e.kind, 0) += e.weight\n  for key in ["opened${id}", "moved${id}"]: result = mix(result, counts.getOrDefault(key))`;
  return `
type
  Kind${id}* = enum opened${id}, moved${id}, closed${id}
  Event${id}* = object
    at*: int
    case kind*: Kind${id}
    of opened${id}: title*: string
    of moved${id}: steps*: seq[int]
    of closed${id}: score*: float

proc weight*(e: Event${id}): int =
  case e.kind
  of opened${id}: e.title.len * ${k}
  of moved${id}:
    var total = 0
    for step in e.steps: total = mix(total, step)
    total
  of closed${id}: int(e.score * ${k}.5)

proc parse${id}(line: string; at: int): Event${id} =
  let words = line.splitWhitespace
  if words.len == 0: raise newException(ValueError, "empty line " & $at)
  case words[0]
  of "open": Event${id}(at: at, kind: opened${id}, title: words[1 .. ^1].join("-").toUpperAscii)
  of "move": Event${id}(at: at, kind: moved${id}, steps: @[words[1].parseInt, at, ${k}])
  else: Event${id}(at: at, kind: closed${id}, score: at / ${k})

proc feature${id}(seed: int): int =
  var events: seq[Event${id}]
  repeatAs(i, ${k}):
    try:
      events.add parse${id}(["open a b", "move " & $seed, "close", ""][i mod 4], i)
    except ValueError as error:
      result = mix(result, error.msg.len)
  let bias = proc (x: int): int = mix(x, seed + ${k})
${store}
  result = bias(result)
`;
}

function moduleText(m: number): string {
  const parents = [...new Set([m - 1, m >> 1])].filter((p) => p >= 1);
  const features = Array.from({ length: FEATURES }, (_, f) => f);
  return `import base${parents.map((p) => `, m${p}`).join("")}
${features.map((f) => feature(m, f)).join("")}
proc name${m}*(): string = "${m === 1 ? "release-a" : `module ${m}`}"

proc run${m}*(seed: int): int =
  result = seed${parents.map((p) => ` + Event${p}x0(kind: opened${p}x0, title: name${p}()).weight`).join("")}
${features.map((f) => `  result = mix(result, feature${m}x${f}(seed))`).join("\n")}
`;
}

export function writeGeneratedProject(dir: string, modules: number): void {
  const numbers = Array.from({ length: modules }, (_, i) => i + 1);
  const main = `import base
${numbers.map((m) => `import m${m}`).join("\n")}

var total = 0
${numbers.map((m) => `total = mix(total, run${m}(${m}))`).join("\n")}
echo name1(), " ", total
`;
  writeFileSync(join(dir, "base.nim"), BASE);
  writeFileSync(join(dir, "main.nim"), main);
  for (const m of numbers) writeFileSync(join(dir, `m${m}.nim`), moduleText(m));
}
