# flags: --hints:off --warning:Deprecated:off
# exact notes
import std/threadpool
{.experimental: "parallel".}

proc part(items: openArray[int]) = discard
proc one(item: int): int = item

proc sound(count: int) =
  var (a, b) = (default(array[32, int]), newSeq[int](count))
  parallel:
    spawn part(a[0 .. 15])
    spawn part(a[16 .. 31])
  parallel:
    for i in countup(0, 30, 2):
      a[i] = spawn one(i)
      a[i + 1] = spawn one(i)
    for i in 0 ..< count div 4: spawn part(b.toOpenArray(4 * i, 4 * i + 3))

proc faulty(count: int) =
  var (a, b) = (default(array[32, int]), newSeq[int](count))
  parallel:
    spawn part(a[0 .. 16])
    spawn part(a[16 .. 31]) #! Warning: 'a[16 .. 31]' is not disjoint from 'a[0 .. 16]'
  parallel:
    for i in 0 .. 30:
      a[i] = spawn one(i)
      a[i + 1] = spawn one(i) #! Warning: is not disjoint from
  parallel:
    for i in 0 ..< count div 4: spawn part(b.toOpenArray(4 * i, 4 * i + 4)) #! Warning: is not disjoint from
  parallel:
    for i in 0 .. 31: a[i + 1] = spawn one(i) #! Warning: goes out of bounds

proc idle() =
  parallel: #! Error: 'parallel' section without 'spawn'
    discard
