discard """
  output: '''
(inner: (items: @[1], name: "a"), grid: [[0, 0], [0, 0], [0, 0]], tags: {'x'})
@[(inner: (items: @[1, 2], name: "b"), grid: [[0, 5], [0, 0], [0, 0]], tags: {'x', 'y'}), (inner: (items: @[1], name: "a!"), grid: [[0, 0], [0, 0], [0, 0]], tags: {'x'})]
((inner: (items: @[], name: "nEWEr"), grid: [[0, 0], [4, 0], [0, 0]], tags: {}), @[9], 2, 6, true)
@[2, 4, 5, 0, 10, 0]
(5057, "115!")
'''
"""
# Assignment copies, while references, pointers and `var` parameters share.
type
  Inner = object
    items: seq[int]
    name: string
  Outer = object
    inner: Inner
    grid: array[-1..1, array[2, int]]
    tags: set[char]
  Link = ref object
    next: Link
    value: int

proc bump(x: var int) = inc x
proc first(s: var seq[int]): var int = s[0]
proc upper(text: var openArray[char]) =
  for c in text.mitems: c = char(ord(c) - 32)

proc copies(): string =
  var a = Outer(inner: Inner(items: @[1], name: "a"), tags: {'x'})
  var b = a
  b.inner.items.add 2
  b.inner.name[0] = 'b'
  b.grid[-1][1] = 5
  b.tags.incl 'y'
  var all = @[a, b]
  all[0].inner.name.add "!"
  swap all[0], all[1]
  $a & "\n" & $all

proc sharing(): string =
  var o: Outer
  let cell = addr o.grid[0][0]
  let name = addr o.inner.name
  o = Outer(inner: Inner(items: @[7], name: "new"))
  cell[] = 3
  name[].add "er"
  bump o.grid[0][0]
  o.inner.items.first = 8
  bump o.inner.items.first
  upper o.inner.name.toOpenArray(1, 3)
  let ring = Link(value: 1)
  ring.next = ring
  ring.next.next.value = 2
  let boxed = new int
  let alias = boxed
  alias[] = 6
  let taken = move o.inner.items
  $(o, taken, ring.value, boxed[], cell == addr o.grid[0][0])

proc order(): seq[int] =
  var n = 0
  proc next(): int = (inc n; n)
  var table = [0, 0, 0]
  inc table[next()], 10
  result = @[next(), (if next() > 0: next() else: 0), next()]
  result.add table

proc longText(): (int, string) =
  var text = ""
  for i in 0..<5000:
    text.add char(i mod 256)
    if text[^1] == '\xFF': text.add "end"
  let before = text
  text[4000] = '!'
  text.setLen 4001
  (before.len, $ord(before[4000]) & text[^1])

const results = (copies(), sharing(), order(), longText())
for part in results.fields: echo part
