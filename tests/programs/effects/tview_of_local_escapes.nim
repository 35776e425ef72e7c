discard """
  errormsg: "'cells' escapes its stack frame"
  line: 8
"""
proc first(cells: var seq[int]): var int = cells[0]
proc leak(): var int =
  var cells = @[1]
  result = first(cells)
