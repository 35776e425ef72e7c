discard """
  output: "done"
"""
# What templates, pragmas and `when nimvm` declare, and what the names in them mean.
import std/[importutils, macros, genasts], mhidden, mnote

# A module's own mark hides an imported one.
template note(x: untyped) {.pragma.}
proc marked() {.note: anything.} = discard
marked()

when nimvm:
  import std/strutils
  const base = "south"
const loud = toUpperAscii(base)
doAssert loud == "SOUTH"

block:
  privateAccess CellRef
  doAssert CellRef[int](held: 4).held == 4

proc outer(unseen: int): int =
  proc inner(own: int): int =
    result = 2
    for name, value in locals().fieldPairs:
      doAssert (name, value) in [("own", 1), ("result", 2)]
    doAssert locals().result == 2
  inner(1)
doAssert outer(0) == 2

block untypedParametersGetPlainLiterals:
  template bare(a, b, c: untyped): untyped = (a, b, c)
  template named(a: bool, b: char): untyped = (a, b)
  macro both(): untyped = newTree(nnkTupleConstr, getAst(bare(true, 'a', 1.5'f32)), getAst(named(true, 'a')))
  doAssert both() is ((int, int, float), (bool, char))
  doAssert both() == ((1, 97, 1.5), (true, 'a'))

block templateWithParametersIsPassedAsItsName:
  macro tripled(): untyped =
    template triple(a: int): untyped = a * 3
    genAst(triple): triple(5)
  doAssert tripled() == 15

const word = "bound"
template injecting(n: int, body: untyped): untyped =
  let word {.inject, used.} = "injected"
  body
template opening(n: int, body: untyped): untyped =
  let word {.inject.} = "injected"
  {.push experimental: "genericsOpenSym".}
  body
  {.pop.}
proc closed[T](): string =
  injecting(0): result = word
proc opened[T](): string =
  opening(0): result = word
doAssert (closed[int](), opened[int]()) == ("bound", "injected")

type Pattern = object
macro `case`(subject: Pattern): untyped = newLit subject[1][0].repr
proc matched[T](): string =
  case Pattern()
  of some(name): discard
doAssert matched[int]() == "some(name)"

proc slot(pair: var (int, int)): var int =
  result = pair[0]
  pair[1]
var pair = (1, 2)
doAssert slot(pair) == 2

proc early(): int {.compileTime.} = 7
const indirect = proc (): int =
  let callee = early
  callee()
doAssert indirect() == 7

template needless() =
  {.hintAsError[ConvFromXtoItselfNotNeeded]: on.}
  proc same(text: string): string = text.string
  {.hintAsError[ConvFromXtoItselfNotNeeded]: off.}
doAssert not compiles(needless())

proc spelt[T](): string =
  template Alias: untyped = T
  var held: Alias
  $typeof(held) & " " & $T
doAssert spelt[123]() == "int int"

echo "done"
