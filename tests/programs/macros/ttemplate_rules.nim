discard """
  output: '''
outer
2
loop
@[]
'''
"""
import std/isolation

block: # After a dot, a name does not mean a template's hidden routine or type.
  proc describe(x: int): string = "outer"
  template viaRoutine(x: int): string =
    proc describe(y: int): string {.gensym, used.} = "hidden"
    x.describe
  template viaType(x: int): untyped =
    type Hidden {.gensym.} = int
    x.Hidden
  echo viaRoutine(1)
  doAssert not compiles(viaType(1))

block: # A template whose parameters all have defaults is called by its name, also as an argument.
  template amount(x = 2): int = x
  echo amount

block: # A template, like a macro, may take a whole loop.
  template replaced(loop: ForLoopStmt) = echo "loop"
  for item in replaced(1): discard

{.experimental: "inferGenericTypes".}
block: # The wanted type gives a template its generic arguments.
  template none[T](): seq[T] = newSeq[T]()
  let numbers: seq[int] = none()
  echo numbers

template accepts(code: untyped): bool = compiles((block: code))

doAssert not accepts(block:
  proc unused(x: int{noSuchPredicate}) = discard)

{.experimental: "notnil".}
doAssert not accepts(block:
  type Number = int not nil)

type
  Shared = object
    target: ref int
  Sealed {.sendable.} = object
    target: ref int
proc send(x: Sealed) {.used.} = discard isolate(x)
doAssert not accepts(block:
  proc send(x: Shared) = discard isolate(x))

{.experimental: "views".}
proc made(): seq[int] = @[1]
doAssert not accepts(block:
  proc escaping(): openArray[int] =
    var own = @[1]
    result = own)
doAssert not accepts(block:
  proc outliving() =
    var view: openArray[int]
    block:
      let own = @[1]
      view = own
    echo view[0])
doAssert not accepts(block:
  proc ofTemporary() =
    let view: openArray[int] = made()
    echo view[0])
doAssert accepts(block:
  proc within() =
    block:
      let own = made()
      let view: openArray[int] = own
      echo view[0])
