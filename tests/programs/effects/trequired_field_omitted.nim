discard """
  errormsg: "requires the following fields to be initialized: id"
  line: 8
"""
type User = object
  id {.requiresInit.}: int
  name: string
echo User(name: "a")
