discard """
  errormsg: "typechecked nodes may not be modified"
  line: 8
"""
import std/macros
macro extend(code: typed) =
  result = code
  result.add newCall("echo", newLit(3))
extend((echo 1; echo 2))
