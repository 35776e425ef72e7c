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
containers: @[true] true
changed: @["o"]@["g"]@["s"]["o", "z"]["z", "z"](names: @["g", "z"], turns: 1)
borrowed: (@["t"], 1)[@["t", "z"]]@["t", "z", "z"]
large: 0
held: @["held"]
appended: 96 abtrue
growing a table copies no table: true
@["resumed"]
'''
"""
# An operand has the value that it had at its turn, whatever a later operand changes and however it does so.
import std/[hashes, random, sequtils, streams, tables]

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

# A container is copied only where something may write it.
type Store = object
  names: seq[string]
  turns: int
var
  store = Store(names: @["a", "b"])
  seen = {1: 2}.toTable
proc home(names: seq[string]; later: auto): pointer = addr names[0]
proc turn(store: var Store): int = (inc store.turns; 0)
proc made(): Holder = (result = Holder(); result.name = "new")
type Shelf = ref object
  names: seq[string]
proc another(): Shelf = (new result; result.names = @[$bump()])
proc containers(store: var Store; at: var int; callback: proc (a, b, c: float): int) =
  let (own, shelf) = (addr store.names[0], Shelf(names: store.names))
  let input = newStringStream("line")
  echo "containers: ", [
    home(store.names, store.turn), home(store.names, bump()), home(store.names, next(at)),
    home(store.names, store.names[^1]), home(store.names, seen[1]), home(store.names, rand(9)),
    home(store.names, made()), home(store.names, callback(1, 2, 3)), home(store.names, input.readLine),
  ].mapIt(it == own).deduplicate, " ", home(shelf.names, another()) == addr shelf.names[0]
containers(store, count, proc (a, b, c: float): int = bump())

proc first[T](value: T; later: int): string = $value
proc listed(items: openArray[string]; later: int): string = $items
proc added(names: var seq[string]): int = (names = names & "z"; 0)
proc deep(): int = added(store.names)
proc changed(lent: var Store) =
  var own = @["o"]
  let shelf = Shelf(names: @["s"])
  let indirect = proc (): int = added(shelf.names)
  store.names = @["g"]
  echo "changed: ", first(own, added(own)), first(lent.names, deep()), first(shelf.names, indirect()),
    listed(own, added(own)), listed(own.toOpenArray(1, 2), (own.setLen 0; 0)), first(lent, deep())
  own = @["t"]
  echo "borrowed: ", first((own, 1), added(own)), first([own], added(own)), first(if count > 0: own else: @[], added(own))
changed(store)

var large: array[1_500_000, int]
proc leading(items: array[1_500_000, int]; later: int): int = items[0]
echo "large: ", leading(large, next(large[0]))

type Root = ref object
  shelf: Shelf
let root = Root(shelf: Shelf(names: @["held"]))
proc clear() = root.shelf = nil
proc borrowed(root: Root) =
  let shelf = root.shelf
  clear()
  echo "held: ", shelf.names
borrowed(root)

proc appended(flag: bool) =
  var text = "ab" & $flag
  for round in 1 .. 4: text.add(if flag: text else: "")
  echo "appended: ", text.len, " ", text[^6 .. ^1]
appended(true)

var copied = 0
type Counted = object
  id: int
proc `=copy`(target: var Counted; source: Counted) = (inc copied; target.id = source.id)
proc hash(key: Counted): Hash = key.id
proc counted() =
  var counts: CountTable[Counted]
  for id in 1 .. 200: counts.inc Counted(id: id)
  echo "growing a table copies no table: ", copied <= 1000
counted()

iterator clearing(): int {.closure.} = (clear(); yield 0)
proc resumed(root: Root) =
  root.shelf = Shelf(names: @["resumed"])
  let shelf = root.shelf
  for _ in clearing(): echo shelf.names
resumed(root)
