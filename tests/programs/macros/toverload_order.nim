discard """
  output: "string int "
"""
# Overloads stand in the order of this module's imports, not in that in which their modules were checked.
import std/macros
import morder_first, morder_b, morder_a
macro show(): string =
  var s = ""
  for sym in bindSym"pick": s.add sym.getTypeInst[0][1][1].repr & " "
  newLit(s)
echo show()
