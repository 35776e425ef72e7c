discard """
  errormsg: "doesn't have a default value"
  line: 7
"""
type User {.requiresInit.} = object
  id: int
var user: User
