discard """
  cmd: "nim c --warningAsError:EnumConv"
  output: "done"
"""
import std/[macros, marshal, sequtils, strformat]

template rejects(code: untyped) =
  static: doAssert not compiles(code)

block eachStaticArgumentHasItsOwnValue:
  proc at[A: static array[2, int]](i: int): int = A[i]
  proc apply[F: static proc (x: int): int {.nimcall.}](x: int): int = F(x)
  proc twice(x: int): int = x + x
  proc square(x: int): int = x * x
  var i = 1
  doAssert (at[[1, 2]](i), at[[3, 4]](i)) == (2, 4)
  doAssert (apply[twice](5), apply[square](5)) == (10, 25)

block effectsNameGenericParameters:
  proc throw[E]() {.raises: [E].} = raise newException(E, "thrown")
  proc fits() {.raises: [KeyError], used.} = throw[KeyError]()
  rejects:
    proc differs() {.raises: [KeyError].} = throw[IOError]()

block capturingIteratorIsClosure:
  proc below(limit: int): iterator (): int =
    iterator count(): int =
      for i in 0 ..< limit: yield i
    count
  let numbers = below(3)
  doAssert toSeq(numbers()) == @[0, 1, 2]

block nearestConcreteBaseBeatsGenericBase:
  type
    Base[T] = object of RootObj
    Middle[T] = object of Base[T]
    Leaf[T] = object of Middle[T]
  proc which(x: Middle[int]): string = "concrete"
  proc which[T](x: Middle[T]): string = "generic"
  doAssert (which(Leaf[int]()), which(Leaf[bool]())) == ("concrete", "generic")

block commonBaseKeepsItsName:
  type
    Shape[T] = ref object of RootObj
    Disc[T] = ref object of Shape[T]
    Tile[T] = ref object of Shape[T]
  doAssert $typeof([Disc[int](), Tile[int]()][0]) == $Shape[int]

block hiddenAliasDoesNotShow:
  doAssert $typeof(@[1].mapIt($it)) == "seq[string]"

block classIsNarrowerThanNegation:
  proc formatValue(result: var string; value: array | seq; specifier: string) = result.add "list"
  doAssert fmt"{[1, 2]:4}" == "list"

block typedListIsPassedOn:
  template count(args: varargs[typed]): int = varargsLen(args)
  doAssert (count(), count(1, "a")) == (0, 2)

block conversionOfVarargsComesFirst:
  proc boxed[T](x: T): seq[T] = @[x]
  proc total[T](parts: varargs[T, boxed]): int =
    for part in parts: result += part.len
  doAssert total(5, 6) == 2
  proc loud(text: string): string = text & "!"
  proc first(parts: varargs[string, loud]): string = parts[0]
  doAssert first("a") == "a!"

block conceptMetAfterItsType:
  type
    Sized = concept x
      size(x)
    Chain[T: Sized] = object
      next: ref Chain[T]
  proc size(x: int): int = x
  doAssert Chain[int]().next.isNil

block smallRules:
  type Id = distinct int
  proc `==`(a, b: Id): bool {.borrow.} =
    ## A borrowed routine's body is documentation.
    doAssert false
  doAssert Id(1) == Id(1)
  proc takesNil(x: typeof(nil)): int = 1
  doAssert takesNil(nil) == 1
  const nothing = []
  doAssert nothing.len == 0
  let pair = (name: "a", count: 1)
  doAssert $$pair == """{"Field0": "a", "Field1": 1}"""
  rejects:
    const x = int(NaN)
  rejects:
    for x in []: discard

block pragmaSparesWarning:
  type
    Left = enum left
    Right = enum right
  rejects Right(left)
  {.push warningAsError[EnumConv]: off.}
  doAssert Right(left) == right
  {.pop.}

echo "done"
