import std/[endians, strutils]

type
  Shape = ref object of RootObj
  Square = ref object of Shape
    side: float
  Padded = object
    tag: char
    big: int64
    small: set[0 .. 15]

method area(s: Shape): float {.base.} = 0
method area(s: Square): float = s.side * s.side

proc twice(f: proc (x: int): int): int = f(f(1))
proc increment(x: int): int = x + 1

iterator evens(): int {.closure.} =
  yield 2
  yield 4

let step = "5".parseInt
proc stepping(by: int): proc (x: int): int = (proc (x: int): int = x + by)
echo twice(increment), " ", twice(stepping(step)), " ", Shape(Square(side: 1.5)).area
for n in evens(): echo n

try: echo high(int) + step
except OverflowDefect: echo "overflow"

var (word, ordered) = (0x01020304'u32, [0'u8, 0, 0, 0])
bigEndian32(addr ordered, addr word)
var padded: array[2, Padded]
const atCompileTime = (sizeof(Padded), high(int))
echo ordered, " ", atCompileTime == (cast[int](addr padded[1]) - cast[int](addr padded[0]), int(not 0'u shr 1))
echo sizeof(int), " ", cast[array[4, uint8]](word)[0]
