discard """
  errormsg: "cannot evaluate at compile time: counter"
  line: 6
"""
var counter = 1
proc peek(): int = counter
const seen = peek()
