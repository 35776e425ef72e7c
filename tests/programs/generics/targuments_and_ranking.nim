discard """
  output: '''
ok
'''
"""
import std/[macros, options, strutils, unicode]

block borrowing_sees_through_parts:
  type Tag = distinct string
  proc both(s: string): (string, seq[string]) = (s, @[s, s])
  proc both(t: Tag): (Tag, seq[Tag]) {.borrow.}
  proc upper(s: string): Tag = Tag(s.toUpperAscii)
  proc upper(t: Tag): string {.borrow.}
  doAssert upper(Tag"a") == "A"
  doAssert both(Tag"a")[1][1].string == "a"

block default_converted_to_parameter:
  type Box[T] = object
  proc scaled[T: SomeFloat](x: T, by = -1.T): T = x * by
  proc inner[T](x: T, box: Box[string], name = $box.T): string = name
  doAssert scaled(2'f32) == -2'f32 and scaled(2'f32) is float32
  doAssert inner(1, Box[string]()) == "string"

block values_as_type_arguments:
  type
    Slot[N] = object
      held: N
      more: seq[N]
    Outcome[T] = object
      value: T
    Message = object
      id: int
      unused: Option[nil]
  doAssert Slot[8](held: 5).held == 5 and Slot[8]().more is seq[int]
  doAssert Outcome[()]().value is tuple[]
  doAssert Message(id: 7).id == 7

macro `{}`(tag, body: untyped): string = newLit(tag.repr & body.repr)
macro `[]`(tag: bool, body: untyped): string = newLit(body.repr)
macro kindOf(args: varargs[untyped]): string = newLit($args[0].kind)

block generic_bodies:
  proc curly[T](x: T): string = q{width}
  proc square[T](x: T): string = true[height]
  proc shape[T](x: T): string = kindOf(a in b)
  doAssert curly(1) == "qwidth" and square(1) == "height"
  doAssert shape(1) == "nnkStmtList" and kindOf(a in b) == "nnkInfix"

proc isZero(x: int): bool = x == 0
proc isSmall(x: int): bool = x < 10
proc isSmall(x: string): bool = false

block first_branch_picks_the_overload:
  for n in 0 .. 1:
    let byIf = if n == 0: isZero else: isSmall
    let byCase = case n
      of 0: isZero
      else: isSmall
    doAssert byIf(3) == (n == 1) and byCase(3) == (n == 1)

block default_of_an_alternative:
  proc count(source: string | openArray[int] = [1, 2, 3]): int = source.len
  doAssert count() == 3 and count("a") == 1

block ranking:
  type
    Code = distinct int32
    Box[T] = object
    Many[E] = seq[E] or set[E]
  proc pick(by: set[char] = {'a'}): string = "set"
  proc pick(by: openArray[Code] = [Code(1)]): string = "list"
  proc kind(x: Box): string = "box"
  proc kind(x: int | Box[SomeInteger]): string = "either"
  doAssert pick() == "list" and strip("\u2003a ") == "a"
  doAssert kind(Box[int]()) == "box"
  doAssert seq is Many and seq isnot Many[int]

block concepts_as_arguments:
  type
    Anything = concept c
    Thing = object
    TakesAny = concept c
      c.take(Anything)
  proc take(t: Thing, x: Anything) = discard
  doAssert Thing isnot TakesAny

block partial_objects:
  type Task {.partial.} = ref object
  proc label(t: Task) =
    let t.id = 4
    var t.name: string
    t.name = "n"
  proc count(t: Task): int {.liftLocals: t.} =
    var total: int
    for i in 1 .. 3:
      let twice = 2 * i
      total += twice
    total
  let task = Task()
  label(task)
  doAssert count(task) == 12
  doAssert task.id == 4 and task.name == "n"
  doAssert ($task[]).endsWith(": 6)")

block proc_types_and_their_promises:
  proc kind(f: proc () {.nimcall.}): string = "any"
  proc kind(f: proc () {.nimcall, noSideEffect.}): string = "pure"
  doAssert kind(proc () = echo 1) == "any"

var issued {.compileTime.} = 0
proc typeId(T: typedesc): int =
  const id = (inc issued; issued)
  id
doAssert typeId(proc () {.raises: [].}) == typeId(proc ())
doAssert typeId(proc () {.gcsafe.}) != typeId(proc ())

type Flag = distinct bool
converter toFlag(x: int): Flag = Flag(x != 0)
let converted: (Flag, int) = (1, 2)
doAssert converted[0].bool

type Indexed[T] = concept
  proc `[]`(list: Self, i: int): T
proc first[T](list: Indexed[T]): T = list[0]
doAssert first(@[1.5]) == 1.5

{.experimental: "notnil".}

block never_nil_in_generics:
  type
    Node = ref object
    Holder[T] = object
      item: T not nil
  proc fresh(T: typedesc): T not nil = new result
  let node = fresh(Node)
  doAssert not Holder[Node](item: node).item.isNil
  doAssert not compiles(Holder[Node]())

echo "ok"
