discard """
  cmd: "nim c --panics:on"
  output: '''
generic proc type: caught
effectsOf: caught
cast: caught
'''
"""
# An exception that effects do not show still stops its caller at once.
type Action[T] = proc (value: T) {.nimcall.}
proc fail(value: int) = raise newException(ValueError, "")
proc throughInstance(action: Action[int]) = action(1)
proc throughParameter(action: proc (value: int)) {.effectsOf: action.} = action(1)
proc hidden() {.raises: [].} =
  {.cast(raises: []).}: fail(1)

template attempt(name: string; call: untyped) =
  block:
    proc between() = call
    try:
      between()
      echo name, ": went on"
    except Exception:
      echo name, ": caught"
attempt "generic proc type", throughInstance(fail)
attempt "effectsOf", throughParameter(fail)
attempt "cast", hidden()
