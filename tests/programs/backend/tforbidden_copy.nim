discard """
  errormsg: "'=copy' is not available for type <Outer>; requires a copy because it's not the last read of 'a'"
  line: 14
"""
type
  Unique = object
  Outer = object
    parts: seq[Unique]

proc `=copy`(a: var Unique; b: Unique) {.error.}

proc main() =
  var a = Outer()
  var b = a
  b.parts.setLen 1
  echo a.parts.len
main()
