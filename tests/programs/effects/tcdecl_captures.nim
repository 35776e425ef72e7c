discard """
  errormsg: "illegal capture 'n'"
  line: 7
"""
proc outer(n: int) =
  proc inner() {.cdecl.} =
    echo n
  inner()
outer(1)
