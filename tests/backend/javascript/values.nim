# Rules of the language that hold on every target, and that JavaScript's own values do not follow by themselves.
import std/[algorithm, strutils, tables]

template raises(kind: typedesc; code: untyped) =
  doAssertRaises(kind): discard code

type
  Point = object
    x, y: int
  Path = object
    name: string
    ends: array[2, Point]
    via: seq[Point]
  Shape = ref object of RootObj
  Square = ref object of Shape
    side: int
  Base = object of RootObj
    n: int
  Derived = object of Base
    extra: string
  Kind = enum number = -1, text = 300
  Cell = object
    case isText: bool
    of true: s: string
    of false: i: int
  Preset = object
    size = 7

proc copies() =
  var a = Path(name: "a", via: @[Point(x: 1)])
  var b = a
  b.name.add 'b'
  b.ends[1].y = 2
  b.via[0].x = 3
  doAssert a == Path(name: "a", via: @[Point(x: 1)])
  let inside = addr a.ends[1]
  a = b
  doAssert inside.y == 2
  inside.y = 5
  doAssert a.ends[1].y == 5 and b.ends[1].y == 2
  swap a, b
  doAssert inside.y == 2
  var rows = newSeq[array[2, Point]](2)
  rows[0][0].x = 1
  doAssert rows[1][0].x == 0
  var chars = {'a'}
  let before = chars
  chars.incl 'b'
  doAssert before == {'a'} and before < chars and card(chars - before) == 1
  let taken = move a
  doAssert a.name == "" and inside.y == 0 and taken.name == "ab"
  var all: seq[Point]
  var p = Point(x: 1)
  for i in 1 .. 2:
    all.add p
    inc p.x
  doAssert all == @[Point(x: 1), Point(x: 2)]
  let sliced: Base = Derived(n: 1, extra: "x")
  doAssert sliced.n == 1 and not (sliced of Derived)
  doAssert newSeq[Preset](1)[0].size == 7
copies()

proc bump(n: var int): int = (inc n; n)
proc changed(p: sink Point): Point = (p.x = 9; p)
proc first(s: var seq[string]): var string = s[0]
var counter = 0

proc pointers() =
  var n = 1
  doAssert (n, bump(n), n) == (1, 2, 2)
  doAssert bump(counter) == 1 and addr(counter) == addr(counter)
  var words = @["a"]
  words.first.add "b"
  doAssert words == @["ab"]
  var cell = new int
  let same = cell
  cell[] = 4
  doAssert same[] == 4 and same == cell and same != new int
  var p = Point(x: 1)
  doAssert changed(p).x == 9 and p.x == 1
  var numbers = @[5, 3, 2, 1]
  numbers.toOpenArray(1, 3).sort()
  doAssert numbers == @[5, 1, 2, 3]
  var kept = @[1, 2, 3]
  let borrowed = kept
  kept.delete 0
  doAssert borrowed == @[1, 2, 3]
pointers()

proc numbers() =
  var (big, small, top, byte, zero) = (int64.high, 127'i8, int32.high, 200'u8, 0)
  raises OverflowDefect, big + 1
  raises OverflowDefect, small + 1
  raises OverflowDefect, top * 2
  raises DivByZeroDefect, 1 div zero
  raises RangeDefect, Natural(zero - 1)
  raises IndexDefect, @[1][zero + 1]
  doAssert byte + byte == 144 and not byte == 55 and uint32(zero) - 1 == uint32.high
  doAssert cast[uint64](-big) == 9223372036854775809'u64 and big shr 62 == 1
  doAssert $float(zero * -1) == "0.0" and (zero - 7) div 2 == -3 and (zero - 7) mod 2 == -1
  var tenth = 0.1'f32
  doAssert $tenth == "0.1" and tenth.float != 0.1 and cast[uint32](tenth) == 0x3DCCCCCD'u32
  var flags = {1'u8, 3}
  doAssert $flags == "{1, 3}" and $[number, text] == "[number, text]"
  case big
  of int64.high - 1: doAssert false
  of int64.high: discard
  else: doAssert false
numbers()

method area(s: Shape): int {.base.} = 0
method area(s: Square): int = s.side * s.side

proc objects() =
  doAssert Shape(Square(side: 3)).area == 9
  raises ObjectConversionDefect, Square(Shape())
  raises FieldDefect, Cell(isText: true).i
  doAssert {"a": 1}.toTable["a"] == 1 and repr(Point(x: 1)) == "[x = 1,\ny = 0]"
objects()

var log: seq[string]

iterator steps(by: int): int {.closure.} =
  try:
    yield by
    yield by * 2
    raise newException(ValueError, "spent")
  except ValueError:
    yield -1
    log.add getCurrentExceptionMsg()
  finally:
    log.add "end"

proc deferred(): int =
  defer: result *= 2
  try: return parseInt("x")
  except ValueError: return 4

proc control() =
  let next = steps
  doAssert (next(1), next(5), next(0), next.finished) == (1, 10, -1, false)
  doAssert getCurrentException() == nil
  discard next(0)
  doAssert next.finished and log == @["spent", "end"]
  doAssert deferred() == 8 and getCurrentException() == nil
  var count = 0
  proc tick() = inc count
  let (a, b) = (tick, tick)
  a()
  doAssert a == b and count == 1
  proc once(): int =
    var calls {.global.} = bump(counter)
    inc calls
    calls
  doAssert once() + 1 == once()
control()

type Handle = object
  id: int
proc `=destroy`(h: Handle) = (if h.id > 0: log.add "close " & $h.id)
proc `=copy`(a: var Handle; b: Handle) = a.id = b.id + 10

proc hooks() =
  let a = Handle(id: 1)
  var b = (h: a, name: "b")
  b.name.add $a.id
  raise newException(IOError, b.name)

log = @[]
doAssertRaises(IOError): hooks()
doAssert log == @["close 11", "close 1"], $log

# The operand of a `typeof` is not checked code, also where another variable's scope has to widen.
import std/sequtils
block:
  type Two = object
  iterator items(two: Two): int =
    yield 1
    yield 2
  doAssert Two().mapIt($it) == @["1", "2"]

echo "values hold"
