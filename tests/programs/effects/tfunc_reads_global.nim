discard """
  errormsg: "'total' can have side effects"
  line: 7
"""
var count = 0
proc peek(): int = count
func total(): int = peek() + 1
