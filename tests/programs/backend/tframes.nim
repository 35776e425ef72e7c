discard """
output: '''
tframes.nim 19
tframes.nim 20
tframes.nim 21
900
tframes.nim 25
@["tframes:42", "walk:34", "inner:30"]
overflow 9223372036854775807
overflow -9223372036854775807
ab-ab!c
'''
"""
import std/[os, sequtils]
template here() = show(getFrame())
proc show(frame: PFrame) = echo extractFilename($frame.filename), " ", frame.line

proc lines() =
  show(getFrame())
  here()
  show(getFrame())
  let frame = getFrame()
  frame.line = 900; echo frame.line
  discard frame.len
  show(frame)
lines()

proc inner(items: seq[int]) =
  for item in items:
    if item == 2: raise newException(ValueError, "two")

proc walk() =
  for i in 0 .. 1:
    inner(@[i, i + 1])

proc limits(top, bottom: int) =
  var (a, b) = (top, bottom)
  try: (inc a; inc a) except OverflowDefect: echo "overflow ", a
  try: b = b - 2 except OverflowDefect: echo "overflow ", b

try:
  walk()
except ValueError as error:
  echo error.getStackTraceEntries.mapIt($it.procname & ":" & $it.line)
limits(int.high - 1, int.low + 1)

var text = "a"
text.add "b"
text = text & "-" & text & '!' & "c"
echo text
