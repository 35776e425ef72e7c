discard """
  output: '''
consume 1
destroy 1
copy 2
consume 102
destroy 102
look 2
destroy 2
copy 4
consume 104
destroy 104
copy 4
consume 104
destroy 104
destroy 5
destroy 6
destroy 4
look 9
look 8
consume 10
destroy 10
look 11
destroy 11
look 20
consume 21
destroy 21
destroy 24
look 23
destroy 23
destroy 22
destroy 20
destroy 31
caught
look 30
destroy 30
@[(name: "u!"), (name: "v")]
look 41
destroy 41
end
destroy 9
destroy 8
destroy 40
'''
"""
# Which hooks run, and when: moves at the last read, cursors, sinks, temporaries and globals.
type
  Res = object
    id: int
  Pair = object
    a, b: Res
  Handle = distinct int
  Unique = object
    name: string

proc `=destroy`(r: Res) =
  if r.id != 0: echo "destroy ", r.id
proc `=copy`(a: var Res; b: Res) =
  echo "copy ", b.id
  `=destroy`(a)
  a.id = b.id + 100
proc `=destroy`(h: Handle) =
  if int(h) != 0: echo "close ", int(h)
proc `=copy`(a: var Unique; b: Unique) {.error.}

proc make(id: int): Res = Res(id: id)
proc consume(r: sink Res) = echo "consume ", r.id
proc look(r: Res) = echo "look ", r.id
proc first(p: Pair): lent Res = p.a
proc two(): (Res, Res) = (make(20), make(21))
proc fails(id: int): Res =
  let local = make(id)
  raise newException(ValueError, "no")

proc moves() =
  var a = make(1)
  var b = a
  consume b
  a = make(2)
  consume a
  look a
moves()

proc loops() =
  let r = make(4)
  for i in 0 .. 1: consume r
  for i in 5 .. 7:
    let inner = make(i)
    if i == 5: continue
    if i == 6: break
loops()

proc fields(p: Pair) =
  let borrowed = p.b
  look borrowed
  look p.first
  var own = Pair(a: make(10), b: make(11))
  consume own.a
  look own.b
fields(Pair(a: make(8), b: make(9)))

proc tuples() =
  let (x, y) = two()
  look x
  consume y
  var s = @[make(22), make(23)]
  s.add make(24)
  s.setLen 2
  swap s[0], s[1]
  let h = Handle(5)
  look(if h.int > 1: s[0] else: s[1])
tuples()

proc unwinding() =
  let before = make(30)
  try:
    let lost = fails(31)
    look lost
  except ValueError:
    echo "caught"
  look before
unwinding()

proc uniques(): seq[Unique] =
  var u = Unique(name: "u")
  u.name.add "!"
  result.add u
  u = Unique(name: "v")
  result.add ensureMove(u)
echo uniques()

let global = make(40)
block:
  let scoped = make(41)
  look scoped
echo "end"
