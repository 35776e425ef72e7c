discard """
  errormsg: "'goto' target must be a literal value"
  line: 9
"""
proc walk(next: bool) =
  var state {.goto.} = false
  case state
  of false:
    state = next
  of true: discard
walk(true)
