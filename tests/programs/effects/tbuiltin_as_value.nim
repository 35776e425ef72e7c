discard """
  errormsg: "is a built-in"
  line: 6
"""
proc apply(f: proc (a, b: int): int {.nimcall.}): int = f(1, 2)
echo apply(`+`)
