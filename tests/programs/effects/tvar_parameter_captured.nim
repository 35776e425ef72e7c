discard """
  errormsg: "cannot be captured"
  line: 7
"""
proc counter(n: var int): proc () =
  result = proc () =
    inc n
var n = 0
counter(n)()
