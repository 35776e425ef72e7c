discard """
  output: '''
1 @["key", "pure", "pure"]
'''
"""
var log: seq[string]
proc fail() = raise newException(KeyError, "key")
proc quiet() = discard
proc twice(f: proc ()) {.effectsOf: f.} =
  f()
  f()
func pure(n: int): int =
  {.cast(noSideEffect).}: log.add "pure"
  if n == 0: 0 else: n + pure(n - 1)
proc safe() {.gcsafe, raises: [].} =
  twice(quiet)
  try: twice(fail)
  except ValueError as e:
    {.cast(gcsafe).}: log.add e.msg
  {.cast(raises: []).}:
    if false: fail()
var chosen = quiet
chosen = fail
safe()
echo pure(1), " ", log
