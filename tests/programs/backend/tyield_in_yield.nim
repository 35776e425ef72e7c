discard """
  output: "1 destroyed 1; 2 destroyed 2;"
"""
# The variable of a top-level loop is destroyed once a round, also if one `yield` stands in the operand of another.
type Token = object
  id: int
  isCopy: bool
proc `=destroy`(token: Token) =
  if token.isCopy: stdout.write " destroyed ", token.id, "; "
proc `=copy`(target: var Token; source: Token) =
  `=destroy`(target)
  target.id = source.id
  target.isCopy = true

var first = Token(id: 1)
var second = Token(id: 2)
iterator both(): Token = yield ((;yield first); second)
for token in both(): stdout.write token.id
