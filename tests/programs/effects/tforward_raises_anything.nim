discard """
  errormsg: "can raise an unlisted exception: Exception"
  line: 7
"""
proc later()
proc run() {.raises: [].} =
  later()
proc later() = discard
