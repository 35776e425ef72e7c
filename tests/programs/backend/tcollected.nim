discard """
  matrix: "--mm:refc; --mm:markAndSweep -d:release"
  output: '''
word-sized: 8 8
values: @["a", "b"] @["A", "b", "c"] abc Xbc
shallow: Xbc
survivors: 0,b 40000,b 80000,b true
roots: global-7 once-1 once-1
closures: 3 item 2 of 3
suspended: 588890 <left1right>
variants: leaf 2 field 'text' is not accessible for type 'Tree' using 'isLeaf = false'
swapped: second first
finalized: true
repr: [Field0 = 1,
Field1 = 'x'] 12 {green} green
deep: 1 2
thread: 48890
'''
"""
# The runtime with a garbage collector: what is reachable survives collections, and the rest is freed.
import std/strutils

type
  Base = ref object of RootObj
    next: Base
    name: string
  Derived = ref object of Base
    parts: seq[string]
  Tree = object
    case isLeaf: bool
    of true: text: string
    of false: kids: seq[Tree]
  Color = enum red, green
  Handle = ref object
    id: int

proc churn() =
  for i in 0 ..< 3000: discard repeat('z', i mod 40) & $i
  GC_fullCollect()

method describe(x: Base): string {.base.} = x.name
method describe(x: Derived): string = x.parts.join(",")

echo "word-sized: ", sizeof(string), " ", sizeof(seq[int])

proc values() =
  const letters = @["a", "b"]
  var copy = letters
  copy[0][0] = 'A'
  copy.add "c"
  var text = "abc"
  let before = text
  text[0] = 'X'
  echo "values: ", letters, " ", copy, " ", before, " ", text
  var first = "abc"
  var second: string
  shallowCopy(second, first)
  first[0] = 'X'
  echo "shallow: ", second
values()

var kept: seq[Base]
proc cycles() =
  for i in 0 ..< 100_000:
    let node = Derived(name: $i, parts: @[$i, "b"])
    node.next = node
    if i mod 40_000 == 0: kept.add node
cycles()
churn()
echo "survivors: ", kept[0].describe, " ", kept[1].describe, " ", kept[2].describe, " ", getOccupiedMem() < 500_000

var perThread {.threadvar.}: (int, string)
perThread = (7, "global-" & $7)
proc once(n: int): string =
  var first {.global.}: string
  if first == "": first = "once-" & $n
  first
let earlier = once(1)
churn()
echo "roots: ", perThread[1], " ", earlier, " ", once(2)

proc labels(count: int): seq[proc (): string] =
  proc labelled(i: int): proc (): string =
    let label = "item " & $i
    result = proc (): string = label & " of " & $count
  for i in 1 .. count: result.add labelled(i)
let made = labels(3)
churn()
echo "closures: ", made.len, " ", made[1]()

iterator numbered(count: int): string {.closure.} =
  for i in 0 ..< count: yield $i & "x"
iterator halves(n: int): string {.closure.} =
  proc both(a, b: string): string = "<" & a & b & ">"
  template paused(): string =
    yield "pause"
    "right"
  yield both("left" & $n, paused())
proc suspended() =
  var length = 0
  for text in numbered(100_000): length += text.len
  var last: string
  for text in halves(1):
    churn()
    last = text
  echo "suspended: ", length, " ", last
suspended()

proc variants() =
  let holder = new Tree
  holder[] = Tree(isLeaf: true, text: "old" & $1)
  holder[] = Tree(isLeaf: false, kids: @[Tree(isLeaf: true, text: "leaf " & $2)])
  churn()
  try: discard holder.text
  except FieldDefect as error: echo "variants: ", holder.kids[0].text, " ", error.msg[error.msg.find("field") .. ^1]
variants()

proc swapped() =
  let node = Base(name: "first")
  proc exchange() =
    var local = "sec" & "ond"
    swap(local, node.name)
    node.next = Base(name: local)
  exchange()
  churn()
  echo "swapped: ", node.name, " ", node.next.name
swapped()

var finalized = 0
proc close(handle: Handle) = inc finalized
proc open() =
  for _ in 1 .. 100:
    var handle: Handle
    new(handle, close)
open()
churn()
echo "finalized: ", finalized >= 90

var color = green
echo "repr: ", repr((1, 'x')), " ", repr(kept.len * 4), " ", repr({color}), " ", repr(color)

let original = Handle(id: 1)
let twin = deepCopy(original)
twin.id = 2
echo "deep: ", original.id, " ", twin.id

var replies: Channel[string]
proc count(limit: int) {.thread.} =
  var digits = ""
  for i in 0 ..< limit: digits.add $i
  GC_fullCollect()
  replies.send $digits.len
var thread: Thread[int]
replies.open()
createThread(thread, count, 12_000)
echo "thread: ", replies.recv()
joinThread thread
