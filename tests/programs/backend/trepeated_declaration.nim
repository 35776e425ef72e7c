discard """
  output: '''
@["ab"]
made 1
made 2
gone 1
kept 2
gone 2
'''
"""
# The receiver of a dot call is checked first, so a template that repeats it repeats one variable's declaration.
import std/sequtils

(var texts = @["a"]; texts).applyIt(it & "b")
echo texts

type Counted = object
  id: int
proc `=destroy`(x: Counted) =
  if x.id != 0: echo "gone ", x.id
var count = 0
proc make(): Counted =
  inc count
  echo "made ", count
  Counted(id: count)
template twice(value: untyped) =
  for round in 1 .. 2: discard value
(let held = make(); held.id).twice
echo "kept ", held.id
