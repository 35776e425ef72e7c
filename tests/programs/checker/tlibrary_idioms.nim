discard """
output: '''
6 /a!
1 2
b
@[1]
index name
3 true
8 16
4
int Meter Count Meter
ntyAlias ntyDistinct Meter
Meter nnkTypeOfExpr
0
types
'''
"""
import std/[macros, options, sequtils, typetraits]
import parts/routing

block: # a template binds neither a module's name nor its own
  template decode(text: string): string = text & "!"
  let request = Request(path: "/ab")
  echo pathLength(), " ", decode(Path("/a"))

block: # a generic alias of openArray as a parameter's type
  type Pairs[K, V] = openArray[(K, V)]
  proc count(pairs: Pairs): int = pairs.len
  echo count([(1, "a")]), " ", count(@[('a', 1), ('b', 2)])

macro lettered(_: typedesc): untyped = nnkEnumTy.newTree(newEmptyNode(), ident"a", ident"b")
type Letter = int.lettered()
echo Letter.high

template available(module: untyped): bool =
  when compiles((; import module)):
    import module
    true
  else: false
when available(std/algorithm): echo reversed([1])

macro formOf(x: untyped{nkBracket}): string = newLit"index"
macro formOf(x: untyped): string = newLit"name"
echo formOf([0]), " ", formOf(zero)

template `?`(T: typed): type Option[T] = Option[T]
proc orZero[T](option: ?T): T = option.get(default(T))
type Callback[T] = proc(x: T): bool
proc quietly(callback: Callback[int]): bool {.raises: [].} = callback(1)
echo orZero(some 3), " ", quietly(proc(x: int): bool = x == 1)

{.push cdecl.}
type Marked = proc() {.gcsafe.}
type Unmarked = proc()
{.pop.}
echo sizeof(Marked), " ", sizeof(Unmarked)

{.push raises: [].}
proc parsed(text: string): int {.raises: [ValueError].}
proc parsed(text: string): int =
  if text == "": raise newException(ValueError, "empty")
  text.len
{.pop.}
echo parsed("four")

type
  Meter = distinct int
  Length = Meter
let sample = 1
type
  Same = type(sample)
  Count = typeof(sample)
echo name(Same), " ", name(Length), " ", name(Count), " ", $Length

macro aliasKinds(x: typed): string =
  let target = x.getTypeInst.getImpl[2]
  newLit($x.getTypeInst.typeKind & " " & $target.typeKind & " " & target.getTypeInst.repr)
macro typeName(x: typed): string = newLit(x.getTypeInst.repr)
macro nodeKind(x: typed): string = newLit($x.kind)
echo aliasKinds(Length(1))
let lengths = @[1].mapIt(Meter(it))
echo typeName(lengths[0]), " ", nodeKind(type(sample))

block: # a type that passed through a macro, in code that is checked twice
  macro same(code: untyped): untyped = code
  template apply[I](input: I): int =
    let first = proc(items: I): int {.same.} = items[0]
    first(input)
  template twice(value: typed) =
    for _ in 0 .. 0: echo value
  twice apply(@[0])

type Anything = concept x
proc sort[T: Anything](a: typedesc[T], b: typedesc[T]): string = "types"
proc sort[T: Anything, U: Anything](a: T, b: typedesc[U]): string = "value first"
proc sort[T: Anything, U: Anything](a: typedesc[T], b: U): string = "type first"
echo sort(int, int)
