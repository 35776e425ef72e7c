discard """
  errormsg: "cannot borrow first"
  line: 7
"""
{.experimental: "views".}
proc run(names: var seq[string]) =
  let first: lent string = names[0]
  names.setLen 0
  echo first
