discard """
  output: "3 2"
"""
# The imports and compile-time writes of `compiles` stay, whether or not it succeeds.
import std/macros

var calls {.compileTime.} = 0
macro counted(succeeds: static bool) =
  inc calls
  if not succeeds: error "refused"

proc generic[T](): int = counted(true)
doAssert compiles(generic[int]())
doAssert not compiles(counted(false))
doAssert not compiles((counted(true); unknown))
const seen = calls

when compiles((; import std/math)):
  echo seen, " ", gcd(4, 6)
doAssert not compiles(math.gcd(4, 6))
