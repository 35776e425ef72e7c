discard """
  output: "copied 3"
"""
# A borrowed routine has no code of its own, so a hook may follow it.
type Count = distinct int
proc `+`(a, b: Count): Count {.borrow.}
proc `=copy`(a: var Count, b: Count) =
  stdout.write "copied "
  a.int = b.int
var a, b: Count
a = Count(1) + Count(2)
b = a
echo b.int
