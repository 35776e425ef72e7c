discard """
  errormsg: "interpretation requires too many iterations"
  line: 7
"""
# The error stands at the code that leads into the loop, as it does in Nim.
static:
  var rounds = 0
  while rounds < 1: discard
