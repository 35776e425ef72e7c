discard """
  output: "ok"
"""
import std/[sets, options]

block baseBeatsAnything:
  type
    Animal = ref object of RootObj
    Dog = ref object of Animal
    Puppy = ref object of Dog
  proc kind[T](x: T): string = "any"
  proc kind[T: Animal](x: T): string = "animal"
  proc kind[T: Dog](x: T): string = "dog"
  doAssert kind(Puppy()) == "dog" and kind(Animal()) == "animal" and kind(1) == "any"

block noParameterMayBeWorse:
  proc f[T, U](a: seq[seq[seq[T]]], b: U): int = 1
  proc f[T, U](a: T, b: seq[U]): int = 2
  doAssert not compiles(f(@[@[@[1]]], @[1]))

block namedObjectsBeatTheClass:
  proc dump(x: object): string = "object"
  proc dump[T](x: SomeSet[T] | set[T]): string = "set"
  proc dump[T](x: Option[T]): string = "option"
  proc load[T: object | ref object](x: var T): string = "object"
  proc load[T](x: var (SomeSet[T] | set[T])): string = "set"
  var s: HashSet[int]
  doAssert dump(s) == "set" and dump({'a'}) == "set" and dump(some 1) == "option" and load(s) == "set"

block integerWidths:
  proc w(x: int): string = "int"
  proc w(x: uint64): string = "uint64"
  proc v(x: int): string = "int"
  proc v(x: int64): string = "int64"
  let small: range[1u8..5u8] = 2
  doAssert w(small) == "uint64" and v(1'i16) == "int"
  doAssert not compiles(v(small))

block varTakesOnlyItsOwnType:
  type
    Base = ref object of RootObj
    Derived = ref object of Base
  proc widen(x: var int64) = x = high(int64)
  proc outer(narrow: var int32): bool = compiles(widen(narrow))
  var d = Derived()
  var n: int32
  doAssert not outer(n)
  proc replace(x: var Base) = x = Base()
  doAssert not compiles(replace(d))

block explicitArgumentsAreComplete:
  proc pair[A, B](a: A, b: B): int = 2
  proc pair[A](a, b: A): int = 1
  proc withDefault[A; B = string](a: A): string = $B
  proc withImplied[A](a: A, b: auto): string = $typeof(b)
  doAssert pair[float](1, 2) == 1 and pair[int, int](1, 2) == 2
  doAssert withDefault[int](1) == "string" and withImplied[int](1, 'c') == "char"

block iterables:
  iterator upTo(n: int): int = (for i in 0..n: yield i)
  template total(source: iterable[int]): int =
    var sum = 0
    for x in source: sum += x
    sum
  template anyValue(x: typed) = discard
  doAssert total(1..3) == 6 and total(upTo(2)) == 3
  doAssert not compiles(anyValue(upTo(2)))

block assignmentIsNoExpression:
  var t = (a: 1)
  doAssert not compiles(t.z = 1)

block literalsFollowTheFirstElement:
  let rows = @{range[1f32..5f32](2f32): @[], 3f32: @[range['a'..'e']('c'), 'd']}
  doAssert rows is seq[(range[1f32..5f32], seq[range['a'..'e']])]
  type
    One {.pure.} = enum first
    Two {.pure.} = enum first, second
  let both: seq[Two] = @[first, second]
  doAssert both == @[Two.first, Two.second]

block callOperator:
  {.push experimental: "callOperator".}
  type Glue = distinct string
  proc `()`(glue: Glue, a: int, b = 0): string = $a & glue.string & $b
  let dash = Glue"-"
  doAssert 1.dash(2) == "1-2" and 3.dash == "3-0"

  type Counter = object
    step: Glue
  proc step(c: Counter, n: int): string = "routine"
  doAssert Counter(step: dash).step(4) == "4-0" # A member's call operator comes before a routine of its name.

  {.push experimental: "dotOperators".}
  template `.()`(c: Counter, name: untyped, n: int): string = "dot"
  proc `()`(glue: Glue, c: Counter, n: int): string = "glue"
  doAssert Counter().dash(1) == "glue" and Counter().other(1) == "dot"
  {.pop.}
  {.pop.}

echo "ok"
