discard """
  output: '''
true false true true 2
@[true, true, true, true, true, true, true]
'''
"""
# A NaN keeps the sign that negation and copySign give it, also in a stored constant.
import std/math

type Quota = object
  left: int = 2

const negative = -NaN
proc flipped(x: float): float = -x
const signs = (signbit(negative), signbit(flipped(negative)), signbit(flipped(NaN)), signbit(copySign(NaN, -1.0)))
const nested = newSeq[array[2, (Quota, int)]](1)
echo signs[0], " ", signs[1], " ", signs[2], " ", signs[3], " ", nested[0][1][0].left

type Pair = object
  a, b: float

var kept {.compileTime.}: seq[float]
var keptPair {.compileTime.}: Pair
static:
  kept.add negative
  keptPair = Pair(a: 1.5, b: negative)
const (listed, pair) = ([1.5, negative], Pair(a: 1.5, b: negative))

proc inContainers(x: float): seq[bool] {.compileTime.} =
  var zeros: array[3, float]
  zeros[1] = x
  var grown = newSeq[float](2)
  grown[1] = x
  let copied = grown
  for each in [zeros[1], copied[1], @[0.5, x][1], kept[0], keptPair.b, listed[1], pair.b]: result.add signbit(each)
echo static(inContainers(negative))
