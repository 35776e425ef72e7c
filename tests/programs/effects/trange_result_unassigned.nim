discard """
  errormsg: "'result' requires explicit initialization"
  line: 6
"""
proc count(empty: bool): Positive =
  if not empty: result = 1
