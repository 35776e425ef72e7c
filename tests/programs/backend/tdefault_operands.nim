discard """
  output: '''
field
@["a"] 1; ["a", "z"] 2; [7, 0]
true true 1
'''
"""
# A default value that names an earlier parameter sees the value that this had at its turn.
type
  Holder = ref object
    name: string
  Lock = object
    id: int
proc `=copy`(target: var Lock; source: Lock) {.error.}

proc named(holder: Holder; name: string = holder.name): string = name
echo named(Holder(name: "field"))

proc added(names: var seq[string]): int = names = names & "z"
proc next(i: var int): int = inc i
proc whole(names: seq[string]; later: int; size = names.len) = stdout.write $names, " ", size, "; "
proc viewed(names: openArray[string]; later: int; size = names.len) = stdout.write $names, " ", size, "; "
proc raised(place: var int; later: int; old = place) = place = old + 7
proc home(names: seq[string]; later: int; size = names.len): pointer = addr names[0]
proc locked(lock: Lock; later: int; id = lock.id): int = id

var shared = @["s"]
proc main() =
  var (names, cells, i, lock) = (@["a"], [0, 0], 0, Lock(id: 1))
  whole(names, added(names))
  viewed(names, added(names))
  raised(cells[i], next(i))
  echo cells
  let places = [pointer(addr names[0]), addr shared[0]]
  echo home(names, next(i)) == places[0], " ", home(shared, next(i)) == places[1], " ", locked(lock, next(i))
  doAssert lock.id == 1 and names.len == 3
main()
