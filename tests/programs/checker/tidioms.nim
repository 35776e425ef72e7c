discard """
  cmd: "nim c --hintAsError:ConvFromXtoItselfNotNeeded $file"
  output: "done"
"""
import shim/math
import shim/system as own

block importTakesTheModulesOwnName:
  doAssert root(9) == 3

block onlyTheLibraryHasASystemModule:
  doAssert sizeof(own.any) == 1

block ofIsDecidedByTheStaticType:
  type
    Plain = ref object
    Base = ref object of RootObj
    Derived = ref object of Base
  var base: Base
  doAssert Plain() of Plain and base of Base and not (base of Derived)

block assertionsFollowThePlaceOfInstantiation:
  proc positive[T](x: T): bool =
    assert x > 0
    true
  {.push assertions: off.}
  doAssert positive(0)
  {.pop.}

proc asserts[T](x: T): bool = (when compileOption("assertions"): true else: false)
{.push assertions: off.}
doAssert not asserts(1)
{.pop.}
doAssert asserts("a")

block localCompileTimeVariableIsNoSideEffect:
  func hasInt(T: typedesc): bool =
    var found {.compileTime.} = false
    for field in default(T).fields:
      found = found or field is int
    found
  static: doAssert hasInt((char, int)) and not hasInt((char, bool))

type
  Boxed = ref object
  Flat = object
proc shrink(x: Boxed) = discard
proc shrink(x: Flat) = discard
proc shrink(x: ptr Flat) = discard
type Shrinking = concept var x
  x.shrink()
doAssert Boxed is Shrinking and (ptr Flat) is Shrinking and Flat isnot Shrinking

block staticArgumentOfOneTypeServesAnother:
  type
    Context[bits: static uint] = object
    Digest[bits: static int] = object
      data: array[bits div 8, byte]
  proc digest[T](context: T): auto = default(Digest[T.bits])
  doAssert digest(Context[160]()) is Digest[160]
  const record = (bits: 160'u)
  doAssert not compiles(Digest[record.bits]) and not compiles(Digest[uint8.high])

type Holding[T] = concept a
  for item in items(a): item is T
proc asSeq[T](a: Holding[T]): Holding[T] = @[a[0]]
doAssert asSeq([1, 2]) == @[1]

block varargsConversionMustApply:
  type
    Mute = distinct int
    North {.pure.} = enum both
    South {.pure.} = enum both
  doAssert not compiles(echo Mute(1))
  doAssert not compiles(echo both)

block varargsConversionToItsOwnTypeIsSilent:
  proc count(parts: varargs[cstring, cstring]): int = parts.len
  let part: cstring = "a"
  let total = count(part, "b")
  doAssert total == 2

echo "done"
