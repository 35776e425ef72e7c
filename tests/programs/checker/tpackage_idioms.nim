discard """
output: '''
4
second
(int; n) 3
nnkSym nnkSym nnkSym nnkIntLit
7
2
early early
types
1 33
40 + 2
6
'''
"""
import std/[macros, strutils]
import parts/locker

# An instance may use the private fields of each module whose generic led to it.
proc pick[T](locker: Locker[T]): T = locker.content
echo opened(locker(4))

block: # a template named `=` is no hook
  template `=`(pair: (int, int), value: int) {.used.} = discard

macro defineTwice(): untyped =
  let name = genSym(nskProc)
  quote do:
    proc `name`(): string = "first"
    proc caller(): string {.inject.} = `name`()
    proc `name`(): string = "second"
    echo caller()
defineTwice()

var seen: string
macro noting(call: typed): untyped =
  let params = call[0].getImpl.params
  let text = "(" & params[0].repr & "; " & params[1][0].repr & ")"
  quote do: (seen = `text`; `call`)
proc depth(n: int): int = (if n == 0: 0 else: 1 + noting depth(n - 1))
let found = depth(3)
echo seen, " ", found

type Side = enum left, right
const (side, flag, count) = (right, true, 2)
macro kindOf(x: typed): string = newLit($x.kind)
echo kindOf(side), " ", side.kindOf, " ", kindOf(flag), " ", kindOf(count)

proc first(values: seq[int]): int =
  for value in values: return value
  nil
echo first(@[7])

template bump(field: untyped, tally: var tuple[hits: int]) =
  bind field
  tally.field += 2
var tally = (hits: 0)
bump(hits, tally)
echo tally.hits

block: # a local generic does not see the overloads that follow it
  type
    Base = object of RootObj
    Derived = object of Base
  proc describe(x: Base): string = "early"
  proc show[T](x: T): string =
    mixin describe
    describe(x)
  proc describe(x: Derived): string {.used.} = "late"
  echo show(Base()), " ", show(Derived())

type Anything = concept x
proc sort[T: Anything | SomeNumber](a: T): string = "value"
proc sort[T: Anything](a: typedesc[T]): string = "types"
echo sort(Side)

proc alignInC[T](x: T): int {.importc: "__alignof__", nodecl.}
proc sizeInC[T](x: T): int {.importc: "sizeof", nodecl.}
var wide: set[0..256]
echo alignInC(wide), " ", sizeInC(wide)

macro startOf(x: typed): string = newLit(x.getImpl[2].repr)
proc local(base: int) =
  let total = base + 2
  echo startOf(total).replace("base", $base)
local(40)

proc counting() =
  var total = 5
  proc exportedStep() {.exportc.} = inc total
  exportedStep()
  echo total
counting()
