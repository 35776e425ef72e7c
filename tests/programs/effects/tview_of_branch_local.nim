discard """
  errormsg: "borrows from 'cells', which does not live long enough"
  line: 14
"""
# A branch may give a view of an outer variable, but not of one of its own.

proc total(a: openArray[int]): int =
  for x in a: result += x
proc main(outer: seq[int]) =
  echo total(if outer.len > 1: (let last = 1; outer.toOpenArray(0, last)) else: outer.toOpenArray(0, 0))
  echo total(block: (let copied = outer; copied))
  echo total(
    if outer.len > 1: outer.toOpenArray(0, 1)
    else: (var cells = [1, 2]; cells.toOpenArray(0, 1)))

main(@[1, 2])
