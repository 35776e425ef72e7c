discard """
  output: '''
0 false
12 true
4 true
truefalse4
{'b', 'c', 'd', 'e', 'x'}5falsetrue[("r", {red}), ("g", {}), ("b", {GREEN, blue})]
@["One", "two"]@["one", "two"]
@[1, 3, 4, 4][6, 1, 1]
1065353216 45 -4 6148914691236517205
yes
17[1, 1, 1, 1]
631.05
1112
color akEnum
items akSequence
(1, 2, 2)
'''
"""
# Representations: sets, constants, variants, inheritance, methods, views, casts and foreign code.
import std/typeinfo
type
  Color = enum red = 2, green = "GREEN", blue
  Shape = ref object of RootObj
    name: string
  Circle = ref object of Shape
    r: int
  Disc = ref object of Circle
  Flat = object of RootObj
    n: int = 4
  Wide = object of Flat
    more: array[3, Flat]
  Bits {.packed.} = object
    a {.bitsize: 3.}: cuint
    b {.bitsize: 5.}: cuint
  Either {.union.} = object
    whole: uint32
    bytes: array[4, uint8]

method area(s: Shape): int {.base.} = 0
method area(c: Circle): int = 3 * c.r * c.r
method area(d: Disc): int = 1 + procCall area(Circle(d))
for s in [Shape(), Circle(r: 2), Disc(r: 1)]: echo s.area, " ", s of Circle

var wide: Wide
var flats = newSeq[Flat](1)
flats.setLen 2
proc isWide(f: Flat): bool = f of Wide
echo wide.isWide, wide.more[1].isWide, flats[1].n

const
  letters = {'a' .. 'c', 'x'}
  names = @["one", "two"]
  byColor: array[Color, (string, set[Color])] = [("r", {red}), ("g", {}), ("b", {green, blue})]
var (mine, last) = (letters, 'e')
mine = mine + {'d' .. last} - {'a'}
echo mine, mine.card, letters <= mine, last in mine, byColor
var copied = names
copied[0][0] = 'O'
echo copied, names

proc bump(xs: var openArray[int]) =
  for x in xs.mitems: inc x
var numbers = @[1, 2, 3, 4]
bump numbers.toOpenArray(1, 2)
var offset: array[-1 .. 1, int]
offset[-1] = 5
bump offset
echo numbers, offset
echo cast[uint32](1.0'f32), " ", 200'u8 + uint8(last), " ", -7 shr 1, " ", high(uint64) div 3
case $last & "x"
of "a", "b": echo "no"
of "ex": echo "yes"
else: discard

var bits = Bits(a: 7, b: 1)
echo sizeof(Bits), bits.a, Either(whole: 0x01010101).bytes

{.emit: "static int triple(int x) { return 3 * x; }".}
proc triple(x: cint): cint {.importc, nodecl.}
proc abs(x: clong): clong {.importc: "labs".}
proc cos(x: float): float {.importc, dynlib: "lib(nothing|m).so.6".}
proc viaEmit(x: int): int = {.emit: [result, " = ", x, " + 1;"].}
echo triple(2), abs(-3.clong), cos(0), viaEmit(4)

proc calls(): int =
  var count {.global.} = 10
  inc count
  count
echo calls(), calls()

type Record = object
  color: Color
  items: seq[int]
var record = Record(color: blue, items: @[1, 2])
for name, field in record.toAny.fields: echo name, " ", field.kind

var left = 1
proc next(): int = (inc left; left)
echo (left, next(), left)
