discard """
  errormsg: "expression cannot be isolated"
  line: 10
"""
import std/isolation
type Cell = ref object
  next: Cell
let shared = Cell()
discard isolate(Cell(next: Cell()))
discard isolate(Cell(next: shared))
