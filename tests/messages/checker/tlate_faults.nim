type
  Itself = Itself
  Holder = (Itself,) #! Error: illegal recursion in type 'Itself'
type
  Pointing = ptr Pointing
  Callback = proc (p: Pointing) #! Error: illegal recursion in type 'Pointing'
type
  List = seq[Entry]
  Entry = tuple[rest: List] #! Error: illegal recursion in type 'List'

type Box[T] = object
  items: seq[T]
proc made(): Box[int] = Box[int](items: @[1])
proc `=destroy`[T](box: Box[T]) = discard #! Error: =destroy

proc afterBranch(): int =
  if true: result = 1
  2 #! Error: has to be used
proc itself(): int =
  result = 1
  result #! Error: has to be used
proc inTry(): int =
  let x = try:
      result = 1
      2 #! Error: has to be used
    except CatchableError: 3
proc inBlock(): int =
  let x = block:
    result = 1
    2

case 1
of 3..1: discard #! Error: range is empty
else: discard

template sized(flag: static bool): int = 1 #! Error: cannot instantiate
discard sized(cast[static[bool]](true))
