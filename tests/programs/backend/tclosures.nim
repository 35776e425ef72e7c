discard """
  output: '''
1 2 11 true false
x<35
false true
20;20;20;0;1;2;
@[102, 103, 105, 106]
8-4
n
n
true
'''
"""
# Environments: nesting, recursion, loops, and closures inside inline iterators.
proc counter(start: int): proc (): int =
  var n = start
  result = proc (): int =
    inc n
    n
let (a, b) = (counter(0), counter(10))
echo a(), " ", a(), " ", b(), " ", a == a, " ", a == b

proc deep(x: string): string =
  var log = "<"
  proc middle(y: int): proc (): string =
    let own = y * 2
    proc plain(z: int): int = z + 1
    proc inner(): string =
      log.add $plain(own)
      x & log
    inner
  discard middle(1)()
  middle(2)()
echo deep("x")

proc parity(limit: int): bool =
  proc odd(n: int): bool
  proc even(n: int): bool = (if n == limit: true else: odd(n + 1))
  proc odd(n: int): bool = (if n == limit: false else: even(n + 1))
  even(0)
echo parity(7), " ", parity(8)

proc shared() =
  var all: seq[proc (): int]
  for i in 0 .. 2:
    let j = i * 10
    all.add proc (): int = j
  for i in 0 .. 2:
    closureScope:
      let j = i
      all.add proc (): int = j
  for f in all: stdout.write f(), ";"
  echo ""
shared()

iterator adders(n: int): proc (x: int): int =
  var total = 0
  for i in 1 .. n:
    total += i
    yield proc (x: int): int = x + total
proc useAdders(s: var seq[int]) =
  var bias = 100
  iterator local(): int =
    yield bias
    inc bias
    yield bias
  for f in adders(2):
    for g in adders(1):
      for v in local(): s.add f(g(v))
var collected: seq[int]
useAdders(collected)
echo collected

proc twice(x: int): int = x * 2
let table = (proc (): seq[proc (x: int): int] = (result.add twice; result.add(proc (x: int): int = -x)))()
echo table[0](4), table[1](4)

type Node = ref object
  name: string
  visit: proc ()
proc cycle() =
  let n = Node(name: "n")
  n.visit = proc () = echo n.name
  n.visit()
cycle()
GC_fullCollect()
let used = getOccupiedMem()
cycle()
GC_fullCollect()
echo getOccupiedMem() == used
