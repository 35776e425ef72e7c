discard """
  output: "true false true true 2"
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
