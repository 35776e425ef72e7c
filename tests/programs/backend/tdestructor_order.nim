discard """
  output: '''
fields: 2 1
variant and parent: 5 4 3 2 1
tuple and array: 3 4 1 2
replaced: 1 2 | 4 3
temporaries: 2 12 1 11
sink parameters: 2 1 3
yield: made | 1
borrowed: | 1
top level: 1 11
'''
"""
# An object's fields are destroyed from the last, and a variable after the temporaries that gave it its value.
import std/tables

type
  Noisy = object
    id: int
proc `=destroy`(x: Noisy) =
  if x.id != 0: stdout.write " ", x.id
proc made(id: int): Noisy = Noisy(id: id)
proc after(x: Noisy): Noisy = made(x.id + 10)

type
  Pair = object of RootObj
    first, second: Noisy
  Child = object of Pair
    case isFull: bool
    of true: third, fourth: Noisy
    of false: discard
    fifth: Noisy

template show(title: string; code: untyped) =
  block:
    proc run() = code
    stdout.write title, ":"
    run()
    echo ""

show "fields":
  let pair = Pair(first: made(1), second: made(2))
show "variant and parent":
  let child = Child(first: made(1), second: made(2), isFull: true, third: made(3), fourth: made(4), fifth: made(5))
show "tuple and array":
  let (parts, elements) = ((made(1), made(2)), [made(3), made(4)])
show "replaced":
  var pair = Pair(first: made(1), second: made(2))
  pair = Pair(first: made(3), second: made(4))
  stdout.write " |"
  doAssert pair of Pair
show "temporaries":
  let one = after(made(1))
  let two = after(made(2))
proc consume(a, b: sink Noisy) =
  let own = made(3)
show "sink parameters": consume(made(1), made(2))
iterator guarded(): int {.closure.} =
  let guard = made(1)
  yield (stdout.write " made |"; 0)
show "yield":
  for _ in guarded(): discard

proc look(table: Table[string, Noisy]) =
  let found = table["key"]
  doAssert found.id == 1
show "borrowed":
  var table: Table[string, Noisy]
  table["key"] = made(1)
  look table
  stdout.write " |"

stdout.write "top level:"
block:
  let one = after(made(1))
echo ""
