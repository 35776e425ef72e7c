discard """
  errormsg: "cannot prove 'b' is not nil"
  line: 11
"""
{.experimental: "notnil".}
type Cell = ref object
proc use(c: Cell not nil) = discard
proc run(a, b: Cell) =
  if a != nil:
    use(a)
    use(b)
