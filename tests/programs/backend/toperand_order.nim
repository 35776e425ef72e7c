discard """
  matrix: "-d:useMalloc; -d:danger"
  output: '''
globals: a;ab 1 ab;
fields: x!xy 7
captured: c,cd false
targets: [0, 9, 0] [5, 0] 1 2
callees: first
pointers: 3 4
constructors: (1, 2, 2) ["s", ";", "sb"] {1, 2}
defaults: 1 2 1; i 0 [7, 0]; a b 2 2
fields loops: i (a: 1, b: 1) (a: 0, b: 0)
copies: one two
views: 1 Hallo
containers: true true
'''
"""
# An operand has the value that it had at its turn, whatever a later operand changes and however it does so.

var
  text = "a"
  count = 1
proc extend(): string = (text.add "b"; ";")
proc bump(): int = (inc count; 0)
proc shown(a, b: string): string = a & b
echo "globals: ", text & extend() & text, " ", count + bump(), " ", shown(text, extend())

type Holder = ref object
  name: string
  size: int
proc rename(h: Holder): string = (h.name.add "y"; "!")
proc grow(h: Holder): int = (h.size = 100; 2)
proc fields() =
  let h = Holder(name: "x", size: 5)
  echo "fields: ", h.name & h.rename & h.name, " ", h.size + h.grow
fields()

proc captured() =
  var s = "c"
  proc more(): string = (s.add "d"; ",")
  proc same(): string = (s.add "e"; s)
  echo "captured: ", s & more() & s, " ", s == same()
captured()

proc next(i: var int): int = (inc i; 9)
proc replaced(h: var Holder; by: Holder): int = (h = by; 1)
proc targets() =
  var (a, i) = ([0, 0, 0], 1)
  a[i] = next(i)
  var (b, j) = ([0, 0], 0)
  proc set(place: var int; value: int) = place = value - 4
  set(b[j], next(j))
  let (first, second) = (Holder(), Holder(size: 2))
  var h = first
  h.size = replaced(h, second)
  echo "targets: ", a, " ", b, " ", first.size, " ", second.size
targets()

proc callees() =
  var f = proc (n: int): string = "first"
  echo "callees: ", f((f = (proc (n: int): string = "second"); 0))
callees()

proc pointers() =
  var n = 3
  let p = addr n
  proc through(q: ptr int): int = (inc q[]; 0)
  echo "pointers: ", n + through(p), " ", n
pointers()

proc stepped(n: var int): int = (inc n; n)
proc longer(s: var string): string = (s.add "b"; ";")
proc constructors() =
  var (n, s, k) = (1, "s", 1)
  echo "constructors: ", (n, stepped(n), n), " ", [s, longer(s), s], " ", {k .. stepped(k)}
constructors()

proc noted(word: string; value: int): int = (stdout.write(word, " "); value)
proc three(a, b: int; c = a) = stdout.write a, " ", b, " ", c, "; "
proc raised(place: var int; old = place) = (stdout.write(old, " "); place = 7)
proc viewed(a: int; items: openArray[int]; size = items.len) = echo items.len, " ", size
proc defaults() =
  var (n, cells) = (1, [0, 0])
  stdout.write "defaults: "
  three(n, stepped(n))
  raised(cells[noted("i", 0)])
  stdout.write cells, "; "
  viewed(noted("a", 0), [noted("b", 0), 1])
defaults()

proc loops() =
  var pairs: array[2, tuple[a, b: int]]
  stdout.write "fields loops: "
  for value in pairs[noted("i", 0)].fields: value = 1
  echo pairs[0], " ", pairs[1]
loops()

var words = @["one", "two"]
words.add words.pop
proc forget() = words = @[]
proc copies(given: seq[string]) =
  let own = given
  forget()
  echo "copies: ", own[0], " ", own[1]
copies(words)

{.experimental: "views".}
proc total(items: openArray[int]): int =
  for item in items: result += item
proc patch(s: var string) =
  var part = s.toOpenArray(1, 3)
  part[0] = 'a'
proc views() =
  var greeting = "Hello"
  patch greeting
  echo "views: ", total(block: (let s = @[1]; s)), " ", greeting
views()

# Keeping the order never costs the copy of a container.
type Store = object
  names: seq[string]
proc home(store: Store; taken: sink string): pointer = addr store.names[0]
proc containers(store: var Store) =
  let moved = home(store, move store.names[1])
  let names = store.names
  discard bump()
  echo "containers: ", moved == addr store.names[0], " ", names.len == 2
var store = Store(names: @["a", "b"])
containers(store)
