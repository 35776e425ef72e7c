discard """
  errormsg: "type mismatch"
  line: 11
"""
type
  Base = object of RootObj
  Child = object of Base
    name: string
proc init(x: out Base) = x = Base()
var child: Child
init(child)
