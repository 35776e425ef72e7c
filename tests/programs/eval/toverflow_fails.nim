discard """
  errormsg: "over- or underflow"
  line: 7
"""
proc grow(x: int): int =
  try:
    result = x * x
  finally:
    discard
const huge = grow(1 shl 40)
