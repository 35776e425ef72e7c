discard """
  errormsg: "'n' escapes its stack frame"
  line: 7
"""
iterator leak(): var int =
  var n = 1
  yield n
for x in leak(): echo x
