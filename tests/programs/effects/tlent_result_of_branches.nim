discard """
  errormsg: "expression has no address"
  line: 8
"""
proc pick(s: seq[string], first: bool): lent string =
  if first: s[0] else: s[1]
proc only(s: seq[string]): lent string =
  if s.len == 1: s[0] else: raise newException(KeyError, "many")
