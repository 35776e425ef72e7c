discard """
  matrix: "-d:release"
  output: '''
in place: true true 9 5
own result: 1 8
earlier operands: 1 2, first second
wraps: -1747339013
twice listed: 1
counted: @[2, 5, 8]
compile-time start: 4 5
foreign: 6.0 7 3
'''
"""
# How operands and results pass between routines, and to C.
type
  Large = object
    cells: array[16, int]
    home: pointer
    tag: string
  Maker = ref object of RootObj
  Node = ref object
    name: string

proc make(first: int): Large =
  result.cells[0] = first
  result.home = addr result

method build(maker: Maker): Large {.base.} = make(9)

proc reversed(source: Large): Large =
  result.cells[0] = 1
  result.cells[1] = source.cells[0] + 8

proc fromOwnResult(): Large =
  result = reversed(result)

proc inPlace() =
  var direct = make(1)
  let offset = 4
  let indirect = proc (n: int): Large = make(n + offset)
  var captured = indirect(1)
  echo "in place: ", direct.home == addr direct, " ", captured.home == addr captured, " ", Maker().build.cells[0],
    " ", captured.cells[0]
  echo "own result: ", fromOwnResult().cells[0], " ", fromOwnResult().cells[1]
inPlace()

proc earlierOperands() =
  proc both(a, b: array[4, int]): string = $a[0] & " " & $b[0]
  proc names(a, b: Node): string = a.name & " " & b.name
  proc advance(node: var Node): Node =
    node = Node(name: "second")
    node
  var cells = [1, 0, 0, 0]
  var node = Node(name: "first")
  echo "earlier operands: ", both(cells, (cells[0] = 2; cells)), ", ", names(node, advance(node))
earlierOperands()

{.push overflowChecks: off.}
proc rolling(text: string): int32 =
  for c in text: result = result * 1_000_003 + int32(ord c)
{.pop.}
echo "wraps: ", rolling("unchecked on purpose")

const (Separator, OtherSeparator) = ('/', '/')
proc kindOf(c: char): int =
  case c
  of {Separator, 'a' .. 'z', OtherSeparator}: 1
  else: 0
echo "twice listed: ", kindOf('/')

var rounds: seq[int]
for i in `||`(2, 9, 3): rounds.add i
echo "counted: ", rounds

var limit {.compileTime.} = 4
let start = limit
limit = 5
echo "compile-time start: ", start, " ", limit

block:
  {.emit: """/*TYPESECTION*/
  typedef struct { int side; } Square;
  float total(float parts[3]) { return parts[0] + parts[1] + parts[2]; }
  """.}
  type Square {.importc, nodecl.} = object
    side: cint
  proc total(parts: var array[3, cfloat]): cfloat {.importc.}
  var parts = [cfloat 1, 2, 3]
  var words = [3'u64, 4]
  let flexible = cast[ptr UncheckedArray[uint64]](addr words)
  echo "foreign: ", total(parts), " ", Square(side: 7).side, " ", cast[UncheckedArray[int64]](flexible[])[0]
