discard """
  matrix: "-d:useMalloc; --mm:arc -d:danger; --mm:refc"
  output: '''
number: 1 2
text: 1 "ab" 1 "ab!"
replaced: 1 "ab!" 7 "new"
variant: "left" "left!"
sequence: @[1, 2] @[1, 2, 3] @[1, 2, 3] @[2, 2, 3]
open array: @[2, 2, 3] @[2]
large: 0 1
raw: 1 of 5, 2 of 5
descendant: circle 1 "c" 3; circle 2 "c" 3; circle 2 "c+" 3; circle 3 "c++" 4
union: 1 branch: kept
loop: 1 2
unread parts are not copied: 0
read parts are: 3 3
constant: 2 1
'''
"""
# An operand keeps the value that it had at its turn even where it cannot be copied whole, and no more of it is copied
# than the callee could see change.
var open = 0
proc quoted(text: string): string = '"' & text & '"'

type Handle = object
  id: int
  buffer: string
proc `=copy`(target: var Handle; source: Handle) {.error.}
proc `=destroy`(handle: var Handle) =
  if handle.id != 0: dec open
  `=destroy`(handle.buffer)
proc opened(id: int; buffer = ""): Handle = (inc open; Handle(id: id, buffer: buffer & ""))

proc idOf(handle: Handle; later: int): int = handle.id
proc shown(handle: Handle; later: int): string = $handle.id & " " & handle.buffer.quoted
proc next(handle: var Handle): int = (inc handle.id; 0)
proc fill(handle: var Handle): int = (handle.buffer = handle.buffer & "!"; 0)
proc reopen(handle: var Handle): int = (handle = opened(7, "new"); 0)

type Either = object
  case isLeft: bool
  of true: left: Handle
  of false: right: int
proc shown(either: Either; later: int): string = either.left.buffer.quoted

proc ids(handles: seq[Handle]; later: int): seq[int] =
  for handle in handles: result.add handle.id
proc viewed(handles: openArray[Handle]; later: int): seq[int] =
  for handle in handles: result.add handle.id
proc grow(handles: var seq[Handle]): int = (handles.add opened(3); 0)

type Large = object
  handle: Handle
  numbers: array[4000, int]
proc leading(large: Large; later: int): int = large.numbers[0]

proc forbidden() =
  var handle = opened(1)
  echo "number: ", idOf(handle, next(handle)), " ", handle.id
  handle = opened(1, "ab")
  echo "text: ", shown(handle, fill(handle)), " ", shown(handle, 0)
  echo "replaced: ", shown(handle, reopen(handle)), " ", shown(handle, 0)
  var either = Either(isLeft: true, left: opened(1, "left"))
  echo "variant: ", shown(either, fill(either.left)), " ", shown(either, 0)
  var handles = @[opened(1), opened(2)]
  echo "sequence: ", ids(handles, grow(handles)), " ", ids(handles, 0), " ", ids(handles, next(handles[0])), " ",
    ids(handles, 0)
  echo "open array: ", viewed(handles, (handles.setLen 1; 0)), " ", viewed(handles.toOpenArray(0, 0), next(handles[0]))
  var large: Large
  echo "large: ", leading(large, (inc large.numbers[0]; 0)), " ", large.numbers[0]
forbidden()

type Cells = object
  cursor: int
  data: ptr int
proc `=destroy`(cells: var Cells) =
  if cells.data != nil: dealloc cells.data
proc advance(cells: var Cells): int = (inc cells.cursor; 0)
proc shown(cells: Cells; later: int): string = $cells.cursor & " of " & $cells.data[]
proc raw() =
  var cells = Cells(cursor: 1, data: create(int))
  cells.data[] = 5
  echo "raw: ", shown(cells, advance(cells)), ", ", shown(cells, 0)
raw()

type
  Shape = object of RootObj
    moves: int
  Circle = object of Shape
    label: string
    radius: int
method describe(shape: Shape; later: int): string {.base.} = "shape"
method describe(circle: Circle; later: int): string =
  "circle " & $circle.moves & " " & circle.label.quoted & " " & $circle.radius
proc shift(shape: var Shape): int = (inc shape.moves; 0)
proc mark(shape: var Shape): int = (Circle(shape).label = Circle(shape).label & "+"; 0)
method widen(shape: var Shape): int {.base.} = 0
method widen(circle: var Circle): int = (inc circle.radius; inc circle.moves; circle.label.add "+"; 0)
proc descendant(shape: var Shape) =
  echo "descendant: ", describe(shape, shift(shape)), "; ", describe(shape, mark(shape)), "; ",
    describe(shape, widen(shape)), "; ", describe(shape, 0)
var circle = Circle(moves: 1, label: "c", radius: 3)
descendant(circle)

type
  Word {.union.} = object
    signed: int
    unsigned: uint
  Tagged = object
    case isText: bool
    of true: text: string
    of false: discard
proc forget(tagged: var Tagged): string =
  {.cast(uncheckedAssign).}: tagged.isText = false
proc overlaid() =
  var word = Word(signed: 1)
  var tagged = Tagged(isText: true, text: "ke")
  tagged.text.add "pt"
  echo "union: ", word.signed + (word.unsigned = 5; 0), " branch: ", tagged.text & forget(tagged)
overlaid()

type Ticket = object
  number: int
proc `=copy`(target: var Ticket; source: Ticket) {.error.}
iterator numbers(ticket: Ticket; later: int): int = yield ticket.number
proc looped() =
  var ticket = Ticket(number: 1)
  for number in numbers(ticket, (inc ticket.number; 0)): echo "loop: ", number, " ", ticket.number
looped()

var copies = 0
type
  Item = object
    id: int
  Stock = object
    items: seq[Item]
    taken: int
proc `=copy`(target: var Item; source: Item) = (inc copies; target.id = source.id)
proc size(stock: Stock): int = stock.items.len
proc slotFor(stock: Stock; item: Item): int = item.id mod stock.size + stock.taken
proc total(stock: Stock; later: auto): int =
  for item in stock.items: result += item.id
  result += stock.taken
proc stocked() =
  var stock = Stock(items: @[Item(id: 1), Item(id: 2), Item(id: 0)])
  doAssert slotFor(stock, move stock.items[2]) == 0
  doAssert total(stock, (inc stock.taken; 0)) == 3
  echo "unread parts are not copied: ", copies
  stock.taken = 0
  echo "read parts are: ", total(stock, move stock.items[1]), " ", copies
stocked()

type Point = object
  x, y, z, w: int
proc second(point: Point; later: int): int = cast[ptr array[2, int]](addr point.x)[1]
var point = Point(y: 1)
doAssert second(point, (inc point.y; 0)) == 1

proc movesOf(shape: Shape; later: int): int = shape.moves + ord(shape of Circle)
proc shifted(shape: var Shape): int = movesOf(shape, shift(shape))
const early = block:
  var (round, handle) = (Circle(moves: 1), Ticket(number: 1))
  proc numberOf(ticket: Ticket; later: int): int = ticket.number
  $shifted(round) & " " & $numberOf(handle, (inc handle.number; 0))
echo "constant: ", early
# A collector does not destroy the elements of a sequence.
doAssert open == 0 or compileOption("mm", "refc")
