discard """
  matrix: "--mm:arc -d:useMalloc"
  output: '''
operands 0
finally 0
constants 0
variants first 0
slices false false false false 0
pending '' ''
'''
"""
# Whatever is made is destroyed once, also when an exception or a jump comes between making it and storing it.

type
  Token = object
    id: int
  Box = ref object
    token: Token

var alive = 0
proc `=destroy`(token: Token) = (if token.id != 0: dec alive)
proc `=copy`(target: var Token; source: Token) =
  `=destroy`(target)
  target.id = source.id
  if source.id != 0: inc alive

proc box(): Box = (inc alive; Box(token: Token(id: 1)))
proc fails(): Box = raise newException(ValueError, "no")
proc both(a, b: sink Box) = discard
template ignoring(body: untyped) =
  try: body
  except ValueError: discard

proc operands(leaves: bool) =
  ignoring: both(box(), fails())
  ignoring: (var all = @[box(), box(), fails()]; all.setLen 0)
  for round in 1 .. 2:
    both(box(), (if leaves: continue else: box()))
operands(true)
echo "operands ", alive

proc lost() =
  ignoring:
    both(nil, (try: box() finally: discard fails()))
lost()
echo "finally ", alive

proc look(pair: (Token, int)) = discard
proc constants() =
  inc alive, 2
  look (Token(id: 1), 2)
  for token in [Token(id: 2)]: discard
constants()
echo "constants ", alive

type
  Base = object of RootObj
  Derived = object of Base
    box: Box
  Item = object
    case kind: 0 .. 1
    of 0:
      number: int
      base: Base
    of 1: text: string

proc variants(item: Item) =
  var copy: Item
  copy = item
  copy.text.add "t"
  echo "variants ", copy.text, " ", alive
variants(Item(kind: 1, text: "firs"))

proc kept(base: Base): Base = base
proc slices() =
  let whole = (ref Derived)(box: box())
  let asBase: ref Base = whole
  let clone = new Base
  clone[] = asBase[]
  var list: seq[Base]
  list.add whole[]
  var assigned: Base
  assigned = whole[]
  stdout.write "slices ", kept(whole[]) of Derived, " ", clone of ref Derived, " ", list[0] of Derived, " ", assigned of Derived
slices()
echo " ", alive

proc dropped(): int =
  try: discard fails()
  finally: return 1
iterator closing(): int {.closure.} =
  try: discard fails()
  finally:
    yield 1
    discard fails()
discard dropped()
let afterReturn = getCurrentExceptionMsg()
ignoring:
  for _ in closing(): discard
echo "pending '", afterReturn, "' '", getCurrentExceptionMsg(), "'"
