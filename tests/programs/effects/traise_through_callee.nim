discard """
  errormsg: "can raise an unlisted exception"
  line: 9
"""
proc parse(s: string) = raise newException(KeyError, s)
proc run() {.raises: [IOError].} =
  try: parse("a")
  except ValueError: discard
  parse("b")
