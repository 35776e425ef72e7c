discard """
  errormsg: "unhandled exception: no good [ValueError]"
  line: 6
"""
proc refuse(): int =
  raise newException(ValueError, "no good")
const never = refuse()
