discard """
  errormsg: "interpretation requires too many iterations"
  line: 6
"""
static:
  while true: discard
