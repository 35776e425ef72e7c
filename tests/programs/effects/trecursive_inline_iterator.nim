discard """
  errormsg: "recursion is not supported in iterators"
  line: 6
"""
iterator down(n: int): int =
  for x in down(n - 1): yield x
for x in down(1): echo x
