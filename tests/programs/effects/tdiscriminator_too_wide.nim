discard """
  errormsg: "possible values {square} are in conflict"
  line: 14
"""
type
  Kind = enum circle, square, dot
  Shape = object
    case kind: Kind
    of circle: radius: int
    else: discard
proc make(kind: Kind): Shape =
  case kind
  of dot: Shape(kind: kind)
  else: Shape(kind: kind, radius: 1)
