discard """
  errormsg: "can raise an unlisted exception"
  line: 10
"""
type
  Shape = ref object of RootObj
  Circle = ref object of Shape
method draw(s: Shape) {.base, raises: [].} = discard
method draw(c: Circle) =
  raise newException(IOError, "no pen")
