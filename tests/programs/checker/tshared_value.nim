discard """
  output: '''
1 2 3
2 3
@[(inner: (x: 4))]
'''
"""
import std/macros

var count {.compileTime.} = 0
macro next(): int =
  inc count
  newLit(count)

var a, b, c = next()
echo a, " ", b, " ", c

block:
  var a, b = a + 1
  echo a, " ", b

type Holder = object
  inner: tuple[x: int = 4]
echo newSeq[Holder](1)
