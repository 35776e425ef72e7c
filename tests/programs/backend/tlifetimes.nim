discard """
  output: '''
elif
end
destroyed 1
sum 3
-2
out of range
destroyed 3
destroyed 2
'''
"""
type
  Guard = object
    id: int
  Row = object
    cells: seq[Unique]
  Unique = object
    value: int

proc `=destroy`(guard: Guard) =
  if guard.id != 0: echo "destroyed ", guard.id
proc `=copy`(target: var Unique; source: Unique) {.error.}

proc guarded(id: int): Guard = Guard(id: id)

proc conditionLivesOn(first: bool) =
  if first: echo "if"
  elif guarded(1).id == 1: echo "elif"
  echo "end"
conditionLivesOn(false)

proc sum(rows: seq[Row]; into: var seq[int]) =
  for i in 0 ..< rows.len:
    for cell in rows[i].cells: into.add cell.value
var values: seq[int]
sum(@[Row(cells: @[Unique(value: 1), Unique(value: 2)])], values)
echo "sum ", values[0] + values[1]

{.emit: "/*TYPESECTION*/ typedef struct { unsigned long limit; } Limits;".}
type Limits {.importc, nodecl.} = object
  limit: int
var limits = Limits(limit: -1)
echo limits.limit - 1

type Digit = range[0..9]
proc clear(digit: var Digit) = digit = 0
var large = 12
try: clear(Digit(large))
except RangeDefect: echo "out of range"

proc keep() =
  var kept {.global, used.} = guarded(3)
keep()
let late {.used.} = guarded(2)
