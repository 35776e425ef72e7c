discard """
  errormsg: "cannot mutate location"
  line: 9
"""
{.experimental: "strictFuncs".}
type Cell = ref object
  value: int
func clear(cells: seq[Cell]) =
  cells[0].value = 0
