discard """
  output: '''
1 1 1 1
5 5 5 5
6 ax 6
[1, 2] b
'''
"""

proc one(): int {.discardable.} = 1

proc afterChange(): int =
  inc result
  one()
proc afterReturn(): int =
  if false: return 5
  one()
proc afterOneBranch(): int =
  if true: result = 5
  else: discard
  one()
proc afterFields(): int =
  for x in (5, 5).fields: result = x
  one()
echo afterChange(), " ", afterReturn(), " ", afterOneBranch(), " ", afterFields()

proc assigned(): int =
  result = 5
  one()
proc inPragmaBlock(): int =
  {.cast(gcsafe).}:
    result = 5
  one()
proc inLoop(): int =
  for i in 0..1: result = 5
  if true: one() else: one()
proc besideDropped(): int =
  if true: result = 5
  else: one()
  one()
echo assigned(), " ", inPragmaBlock(), " ", inLoop(), " ", besideDropped()

proc deferred(): int =
  defer: result += 5
  1
proc deferredText(): string =
  defer: result.add "x"
  "a"
proc finished(): int =
  try: 1
  finally: result += 5
echo deferred(), " ", deferredText(), " ", finished()

type
  First = enum a, b
  Second = enum b, a
  Pure {.pure.} = enum c = "b"
let labelled: array[First, int] = [a: 1, b: 2]
var c = 3
let chosen: Pure = c
echo labelled, " ", chosen
