discard """
  output: '''
(x: 1, y: 2, id: 3) (x: 1, y: 2, id: 3) 2
(name: "a", retries: 3) (name: "a", retries: 5)
(values: @[]) (values: @[1])
(first: 1, second: "b") (first: 2.0, second: 2.0)
(x: 4, y: 5, id: 6)
1+2+3 1-2
width 1, height 2
6 6
5c @[5c] true 1
1 7c
nearer
'''
"""
{.experimental: "typeBoundOps".}
import std/[macros, sets, strutils]
from mprice import Price, Basket

type
  Base = object of RootObj
    id: int
  Point {.positional.} = object of Base
    x, y: int

block baseFieldsComeFirst:
  const y = static(Point(3, 1, 2).y)
  echo Point(3, 1, 2), " ", Point(id: 3, 1, y: 2), " ", y

block defaultsMayBeLeftOut:
  type Job {.positional.} = object
    name: string
    retries = 3
  echo Job("a"), " ", Job("a", 5)

block oneArgumentIsAConversionWhereItCanBe:
  type List {.positional.} = object
    values: seq[int]
  echo List(@[]), " ", List(List(@[1]))

block inGenerics:
  type Pair[A, B] {.positional.} = object
    first: A
    second: B
  proc both[T](x: T): Pair[T, T] = Pair[T, T](x, second: x)
  echo Pair[int, string](1, "b"), " ", both(2.0)

block inMacros:
  macro build(): untyped = newCall(bindSym"Point", newLit 6, newLit 4, newLit 5)
  macro again(checked: typed): untyped = checked
  echo again(build())

block keywordsAfterVarargs:
  proc joined(parts: varargs[int]; by {.keywordOnly.} = "+"): string = parts.join(by)
  echo joined(1, 2, 3), " ", joined(1, 2, by = "-")

block keywordsTellOverloadsApart:
  proc size(width {.keywordOnly.}: int): string = "width " & $width
  proc size(height {.keywordOnly.}: int): string = "height " & $height
  echo size(width = 1), ", ", size(height = 2)

block keywordsOfTemplatesAndConstants:
  template scaled(x: int; by {.keywordOnly.}: int): int = x * by
  func times(x: int; by {.keywordOnly.}: int): int = x * by
  const product = times(2, by = 3)
  echo scaled(2, by = 3), " ", product
  doAssert not compiles(scaled(2, 3))

block ownPragmasKeepTheirMeaning:
  template positional {.pragma.}
  type Marked {.positional.} = object
    a, b: int
  doAssert not compiles(Marked(1, 2))

block operationsTravel:
  let (listed, paid) = (Price(cents: 5, note: "a"), Price(cents: 5, note: "b"))
  const text = $Price(cents: 5)
  echo text, " ", @[listed], " ", listed == paid, " ", toHashSet([listed, paid]).len
  let basket = Basket[Price](goods: @[Price(cents: 7)])
  for item in basket: echo basket.len, " ", item

block visibleRoutinesRankHigher:
  proc `$`(p: Price): string = "nearer"
  echo $Price()
