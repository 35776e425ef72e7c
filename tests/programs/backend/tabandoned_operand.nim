discard """
  output: '''
left: destroyed 1
resumed: taken 1 destroyed 1
'''
"""
# An operand that waits for a `yield` in a later one is destroyed once, even if its iterator is never resumed.
type Token = object
  id: int
proc `=destroy`(token: Token) =
  if token.id != 0: stdout.write " destroyed ", token.id

proc made(id: int): Token = Token(id: id)
proc take(token: sink Token; later: int) = stdout.write " taken ", token.id
iterator waiting(): int {.closure.} = take(made(1), (;yield 0; 0))

proc run(name: string; leaves: bool) =
  stdout.write name
  for _ in waiting():
    if leaves: break
  echo ""
run("left:", true)
run("resumed:", false)
