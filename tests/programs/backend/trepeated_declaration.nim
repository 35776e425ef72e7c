discard """
  output: '''
@["ab"]
made 1
made 2
gone 1
kept 2
@["ab"] @["cd"]
made 3
made 4
gone 3
kept 4
gone 4
made 5
gone 5
made 6
gone 6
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

proc applied(): seq[string] =
  (var texts = @["a"]; texts).applyIt(it & "b")
  texts
iterator appliedInline(): seq[string] =
  (var (texts, _) = (@["c"], 0); texts).applyIt(it & "d")
  yield texts
proc locals() =
  const early = applied()
  doAssert early == applied()
  for texts in appliedInline(): echo early, " ", texts
  block:
    (let held = make(); held.id).twice
    echo "kept ", held.id
  for round in 1 .. 2:
    template once(value: untyped) =
      if round > 0: discard value
    (let held = make(); held.id).once
    doAssert held.id == count
locals()
