discard """
  errormsg: "requires explicit"
  line: 6
"""
type Shape = ref object of RootObj
method draw(s: Shape) {.base.} = discard
proc run(s: Shape) {.gcsafe.} = s.draw()
