discard """
  errormsg: "'local' escapes its stack frame"
  line: 10
"""
# A `var` result must not point at a local variable in any branch.

proc slot(given: var int): var int =
  var local = 1
  if given > 0: given
  else: local

var x = 0
slot(x) = 2
