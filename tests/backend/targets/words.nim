# Prints what depends on the target. Whatever is computed at compile time as well must agree with the run.
import std/[hashes, macros, strutils, tables]

template both(e: untyped) =
  block:
    proc compute(): auto = e
    const early = compute()
    doAssert early == compute(), astToStr(e)
    echo astToStr(e), " = ", early

template raises(e: untyped) =
  try:
    let value = e
    echo astToStr(e), " = ", value
  except Defect as defect:
    echo astToStr(e), ": ", defect.name

proc opaque[T](x: T): T {.noinline.} = x

# Widths and literals.
echo (sizeof(int), sizeof(uint), sizeof(pointer), sizeof(string), sizeof(proc ()), sizeof(clong), sizeof(float))
echo (low(int), high(int), high(uint), high(Natural), cpuEndian, defined(cpu32), defined(cpu64))
macro large(): untyped = newTree(nnkStmtList, (let n = newNimNode(nnkIntLit); n.intVal = 1'i64 shl 40; n))
echo (typeof(large()) is int, typeof(1 shl 20) is int)
echo (compiles(opaque[int32](opaque(1))), compiles(opaque[int](opaque(1'i64))), compiles(opaque[int64](opaque(1))))
proc pick(x: int32): string = "int32"
proc pick(x: int64): string = "int64"
echo pick(opaque(1))

# Layout, as the checker and the C compiler see it.
type
  Wide = enum narrow = 0, wide = 1'i64 shl 40
  Mixed = object
    tag: char
    real: float
    small: int16
    big: int64
    bits: set[0 .. 40]
    text: string
    which: Wide
  Base = object of RootObj
    id: int
  Derived = object of Base
    real: float
  Aligned = object
    value {.align: 16.}: int8

template layout(T: typedesc) =
  block:
    var
      pair: tuple[first: char, second: T]
      size: int
    {.emit: [size, " = sizeof(", pair.second, ");"].}
    const known = (sizeof(T), alignof(T))
    doAssert known == (size, cast[int](addr pair.second) - cast[int](addr pair)), $T
    echo $T, " ", known

proc layouts() =
  layout(int64)
  layout(float)
  layout(Mixed)
  layout(Derived)
  layout(Aligned)
  layout(seq[int])
  var m: Mixed
  const offsets = [offsetOf(Mixed, real), offsetOf(Mixed, bits), offsetOf(Mixed, which)]
  doAssert offsets[2] == cast[int](addr m.which) - cast[int](addr m)
  echo offsets
layouts()

# Arithmetic.
both(not opaque(0'u))
both(opaque(high(uint)) + 2)
both(opaque(0x1234_5678'u) * 0x1234_5678'u)
both(opaque(0x1234_5678) shl 8)
both(opaque(-16) shr 2)
both(opaque(high(int)) +% 1)
both(cast[uint](opaque(-1)))
both(cast[int](opaque(0x1_8000_0001'i64)))
both(uint(opaque(0x1_0000_0005'u64)))
both(opaque(1'i64) shl 40)
both(opaque(-0x100_0000_0000'i64) shr 33)
both(opaque(high(uint64)) shr 31)
both(opaque(0xffff_ffff'u64) * 0xffff_ffff'u64 + 7)
both(opaque(5_000_000_000'i64) div 7)
both(succ(opaque(range[0'i64 .. 9_000_000_000'i64](5_000_000_000'i64))))
both(hash("word") == hash(opaque("word")))
both(hash(opaque(12345)))
both(toHex(opaque(-2)))
echo (0x1234_5678 shl 8, not 0'u, high(uint) + 2)

# Checks.
raises(opaque(high(int32).int) + 1)
raises(opaque(0x1_0000) * 0x1_0000)
raises(opaque(high(int32).int64) + 1)
raises(int(opaque(0x1_0000_0000'i64)))
raises(Natural(opaque(0x1_0000_0001'i64)))
raises(int(opaque(0x8000_0000'u32)))

let items = @[1, 2]
raises(items[opaque(0xffff_ffff'u32)])
var far: array[-1 .. 1, int]
raises(far[opaque(2)])
proc here(): string =
  let frame = getFrame()
  ($frame.filename).split('/')[^1] & " " & $frame.procname
echo here(), " ", opaque(wide)

# Containers and calls.
const table = {"one": 1, "two": 2, "three": 3}.toTable
echo table[opaque("two")] + table[opaque("three")]
var reals = @[1.5, 2.5]
reals.add 3.5
var records = @[Mixed(real: 0.5, big: 1'i64 shl 50, bits: {40})]
records.add records[0]
records.setLen 3
var aligned = newSeq[Aligned](2)
aligned.add Aligned(value: 7)
echo reals, records[1].big, records[1].bits, aligned[2], cast[uint](addr aligned[0]) mod 16
let base: ref Base = (ref Derived)(id: 1, real: 2.5)
echo (ref Derived)(base)[]

{.emit: """
#ifdef __i386__
__attribute__((fastcall))
#endif
int difference(int a, int b) { return a - b; }
""".}
proc difference(a, b: cint): cint {.importc, fastcall.}
proc own(a, b: cint): cint {.fastcall.} = a * 10 + b
var indirect = [difference, own]
echo (difference(9, 4), own(1, 2), indirect[0](9, 4), indirect[1](1, 2))
