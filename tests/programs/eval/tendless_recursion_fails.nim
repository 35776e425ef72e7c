discard """
  errormsg: "maximum call depth for the VM exceeded"
  line: 5
"""
proc down(n: int): int = down(n + 1) + 1
const never = down(0)
