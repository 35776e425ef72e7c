discard """
  output: "ok"
"""
import std/[macros, sequtils, typetraits]
import mbinding

block aliasOfAlias:
  type
    Grid[W, H: static int; T] = array[0 .. W * H - 1, T]
    Square[T] = Grid[4, 4, T]
  proc width(g: Grid): int = g.W
  proc height[W, H, T](g: Grid[W, H, T]): int = H
  var s: Square[float]
  doAssert width(s) == 4 and height(s) == 4 and Square[int].H == 4

block phantomParameter:
  type Tagged[Tag, T] = T
  proc tagOf[Tag, T](x: Tagged[Tag, T]): string = $Tag
  doAssert tagOf(Tagged[char, int](1)) == "char"

block plainParameterForStaticOne:
  type Table2[R, C: static int] = array[R, array[C, int]]
  proc shape[R, C](t: Table2[R, C]): int = 10 * R + C
  macro rows[R, C](t: Table2[R, C]): int = newLit(R + 100)
  var t: Table2[2, 3]
  doAssert shape([[1, 2, 3], [4, 5, 6]]) == 23 and rows(t) == 102

block anyConstant:
  type Holder[value: static type] = object
  proc show(x: static type): string = $x
  doAssert Holder["a"].value == "a" and show(1.5) == "1.5"
  doAssert genericParams(array[3, int]) is (StaticParam[3], int)
  var list: seq[char]
  doAssert genericParams(typeof(list)) is (char,)
  doAssert not compiles(static[string](1 + 2))

block voidArgument:
  var calls = 0
  proc work() = inc calls
  proc pass[T](x: T): T = x
  proc nameOf(x: auto): string = $typeof(x)
  doAssert typeof(pass(work())) is void and nameOf(work()) == "void"

block localInstancesAreIndependent:
  proc initial(T: type int): int = 7
  proc initial(T: type string): string = "seven"
  proc join[T](a: T, b = initial(typeof(a))): string = $a & $b
  doAssert join(1) == "17" and join("x") == "xseven"
  type Box[T] = object
    item: T
  proc make[T](): T = discard
  proc nested(x: int | int): Box[Box[int]] = make[Box[Box[int]]]()
  doAssert nested(0).item.item == 0

block emptyParameterList:
  proc unchecked[](): int = "only an error if it is called"
  doAssert not compiles(unchecked())

block bindReachesNestedInstances:
  doAssert greetPrivately(1) == "hello 1"

block templateParameterAfterDot:
  type Word[T] = distinct T
  template halve[T: Word](x: T): T = T(T.T(x) shr 1)
  doAssert uint8(halve(Word[uint8](8))) == 4

block macrosInGenericTypes:
  type
    Task[T] = object
    Failing[T, E] = object
  macro raising(task: typedesc, errors: varargs[typed]): untyped =
    nnkBracketExpr.newTree(ident"Failing", newDotExpr(task, ident"T"), errors[0])
  type Job[E] = Task[int].raising(E)
  proc accepts(job: Job): bool = true
  doAssert accepts(Failing[int, IOError]())

  type Half[T] = object
    lo, hi: T
  macro wide(bits: static int): untyped =
    if bits > 64: nnkBracketExpr.newTree(ident"Half", getAst(wide(bits div 2))) else: ident"uint64"
  type Wide[bits: static int] = distinct wide(bits)
  doAssert sizeof(Wide[256]) == 32

block computedLengths:
  type
    Level = enum low, mid, top
    Counts[T] = object
      below: array[T.high, int]
  doAssert Counts[Level]().below.high == 1

block typesOfGlobalsInBlocks:
  doAssert [1, 2].mapIt(func (x: int): int = it * x).mapIt(it(5)) == @[5, 10]

block traits:
  type
    Reader[Flavor] = object
    Fixed[T] = tuple[size: int16]
    Ring = ref object
      next: Ring
    Chain = object
      rest: seq[Chain]
    Meters = int
  proc isCyclic(t: typedesc): bool {.magic: "TypeTrait".}
  proc typeToString(t: typedesc, prefer = "preferTypeName"): string {.magic: "TypeTrait".}
  doAssert arity(Reader) == 2 and sizeof(Fixed) == 2
  doAssert isCyclic(Ring) and not isCyclic(Chain)
  doAssert typeToString(Meters, "preferMixed") == "Meters{int}"
  doAssert typeToString(Reader[Meters], "preferResolved") == "Reader[int]"

echo "ok"
