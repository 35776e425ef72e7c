discard """
  errormsg: "field access outside of valid case branch"
  line: 13
"""
{.experimental: "strictCaseObjects".}
type Maybe = object
  case has: bool
  of true: value: int
  of false: discard
proc show(m: Maybe) =
  case m.has
  of true: echo m.value
  of false: echo m.value
