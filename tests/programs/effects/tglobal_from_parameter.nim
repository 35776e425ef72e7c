discard """
  errormsg: "cannot assign local to global variable"
  line: 6
"""
proc remember(n: int) =
  let first {.global.} = n + 1
