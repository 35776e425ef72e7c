discard """
  output: '''
open work close
1 11 | 2 12 12
3 0 5
0 1 2 3 4
@[9, 2] @[1, 2] 1
a b c
(x: 1, y: 2) (x: 7, y: 2)
1 2 1 3
xBc 5
0 7 0 kept
'''
"""
# Each routine gives at compile time what it gives at run time.
import std/strutils

template same(call: untyped) =
  const early = call
  doAssert early == call, early & " at compile time, but " & call
  echo early

template guarded(log: var string) =
  log.add "open "
  defer: log.add "close"

proc deferInTemplate(): string =
  guarded(result)
  result.add "work "

proc pair(a, b: int): string = $a & " " & $b

proc operands(): string =
  var x = 1
  proc bump(): int =
    x += 10
    x
  result = pair(x, bump()) & " | "
  x = 2
  let parts = (x, bump(), x)
  result.add pair(parts[0], parts[1]) & " " & $parts[2]

proc assignedPlace(): string =
  var (items, at) = ([0, 0, 0], 0)
  proc advance(): int =
    inc at, 2
    3
  items[at] = advance()
  inc items[at], advance() + 2
  items.join(" ")

iterator below(limit: int): int =
  var i = 0
  while i < limit:
    yield i
    inc i

proc iteratorSeesItsArgumentChange(): string =
  var (limit, seen) = (3, newSeq[int]())
  for i in below(limit):
    if i == 1: limit = 5
    seen.add i
  seen.join(" ")

proc changed(items: sink seq[int]): seq[int] =
  items[0] = 9
  items

proc sinkLeavesItsArgument(): string =
  var items = @[1, 2]
  $changed(items) & " " & $items & " " & $items[0]

proc swapsAndMoves(): string =
  var (a, b, c) = ("b", "c", "a")
  swap a, b
  swap a, a
  let taken = move c
  doAssert c == ""
  taken & " " & b & " " & a

type Point = object
  x, y: int

proc copiesAreApart(): string =
  var first = Point(x: 1, y: 2)
  var second = if first.x == 1: first else: Point()
  second.x = 7
  $first & " " & $second

proc counter(): proc (): int =
  var count = 0
  result = proc (): int =
    inc count
    count

proc environments(): string =
  let (one, other) = (counter(), counter())
  [one(), one(), other(), one()].join(" ")

proc addresses(): string =
  var (text, number) = ("x" & "bc".toLowerAscii, 4)
  let second = cast[ptr char](cast[int](addr text[0]) + 1)
  second[] = 'B'
  inc cast[ptr int](cast[int](addr number))[]
  text & " " & $number

proc early(leave: bool): int =
  if leave: return
  result = 7

proc startsAtZero(): string =
  var log = ""
  for round in 0..1:
    var fresh: int
    block skipped:
      if round == 1: break skipped
      fresh = 5
    if round == 1: log = $fresh
  var kept = "kept"
  try: kept = $parseInt("x")
  except ValueError: discard
  $early(true) & " " & $early(false) & " " & log & " " & kept

same deferInTemplate()
same operands()
same assignedPlace()
same iteratorSeesItsArgumentChange()
same sinkLeavesItsArgument()
same swapsAndMoves()
same copiesAreApart()
same environments()
same addresses()
same startsAtZero()
