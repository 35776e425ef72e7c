discard """
  output: '''
[OSError, KeyError, IOError, EOFError, ValueError]
[ValueError, EOFError, OSError, KeyError, IOError]
'''
"""
# A macro sees a routine's exceptions in the order that its code, and that of its callees, meets them.
import std/[effecttraits, macros]
macro raised(routine: typed): string = newLit(repr getRaisesList(routine))
proc promised() {.raises: [KeyError, IOError].} = raise (if true: KeyError.newException("") else: nil)
proc inner(x: int) =
  if x == 0: raise newException(OSError, "")
  promised()
proc first(x: int) =
  inner(x)
  if x == 1: raise newException(EOFError, "")
  if x == 2: raise newException(ValueError, "")
proc second(x: int) =
  if x == 2: raise newException(ValueError, "")
  if x == 1: raise newException(EOFError, "")
  inner(x)
echo raised(first)
echo raised(second)
