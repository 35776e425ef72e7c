discard """
  errormsg: "'let' symbol requires an initialization"
  line: 9
"""
{.experimental: "strictDefs".}
proc pick(c: bool) =
  let x: int
  if c: x = 1
  echo x
