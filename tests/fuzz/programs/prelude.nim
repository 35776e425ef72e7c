# What every generated program uses. A token owns a cell, so a sanitizer sees one that is lost or destroyed twice.
# JavaScript's collector destroys nothing that a `ref` or `seq` holds, so there the tokens that are alive go uncounted.
when defined(js):
  proc arguments(): seq[cstring] {.importjs: "process.argv.slice(2)".}
  proc commandLineParams(): seq[string] =
    for word in arguments(): result.add $word
  proc create(T: typedesc): ptr T = cast[ptr T](new T)
  proc dealloc(cell: ptr int) = cell[] = -1
elif not defined(atCompileTime):
  import std/cmdline

type
  Token = object
    id: int
    cell: ptr int

when defined(atCompileTime):
  var trace {.compileTime.}: string
  var alive {.compileTime.}: int
else:
  var trace: string
  var alive: int

proc attach(token: var Token; id: int) =
  token.id = id
  when not defined(atCompileTime):
    token.cell = create(int)
    token.cell[] = id
    inc alive

when not defined(atCompileTime):
  proc `=destroy`(token: Token) =
    if token.cell != nil:
      dealloc token.cell
      dec alive

  when defined(allHooks):
    proc `=wasMoved`(token: var Token) =
      token.id = 0
      token.cell = nil

    proc `=dup`(source: Token): Token =
      if source.cell != nil: result.attach source.cell[]

    proc `=sink`(target: var Token; source: Token) =
      `=destroy`(target)
      target.id = source.id
      target.cell = source.cell

  proc `=copy`(target: var Token; source: Token) =
    if target.cell == source.cell: return
    `=destroy`(target)
    wasMoved target
    if source.cell != nil: target.attach source.cell[]

type
  Ints = seq[int]
  Tokens = seq[Token]
  Row = array[2, string]
  Pair = tuple[n: int; s: string]
  Rec = object
    n: int
    xs: Ints
    t: Token
    pair: Pair
  Shape = object
    case kind: range[0 .. 2]
    of 0: size: int
    of 1: name: string
    of 2: owned: Token
  Box = ref object
    n: int
    s: string
    rec: Rec
  Link = ref object
    box: Box
    ts: Tokens
  Thunk = proc (): int
  Oops = object of CatchableError

proc token(id: int): Token = result.attach id
proc show(n: int): string = $n
proc show(s: string): string = s
proc show(t: Token): string = "#" & $(if t.cell == nil: t.id else: t.cell[])
proc show[T](items: openArray[T]): string =
  result = "["
  for item in items: result.add show(item) & ","
  result.add "]"
proc show(p: Pair): string = "[" & show(p.n) & "," & p.s & ",]"
proc show(r: Rec): string = "[" & show(r.n) & "," & show(r.xs) & "," & show(r.t) & "," & show(r.pair) & ",]"
proc show(s: Shape): string =
  case s.kind
  of 0: "[" & show(s.size) & ",]"
  of 1: "[" & s.name & ",]"
  of 2: "[" & show(s.owned) & ",]"
proc show(b: Box): string = "[" & show(b.n) & "," & b.s & "," & show(b.rec) & ",]"
proc show(l: Link): string = "[" & show(l.box) & "," & show(l.ts) & ",]"
proc show(t: Thunk): string = "thunk"

proc note(text: string) = trace.add text & " "
proc noted(n: int): int = (note $n; n)
proc bump(n: var int): int = (inc n; n)
proc both[A, B](a: A; b: B): string = show(a) & "/" & show(b)
proc opened[T](items: openArray[T]; n: int): string = show(items) & "/" & show(n)
proc put[T](target: var T; value: sink T) = target = value
proc tokenOf(r: Rec): lent Token = r.t
proc numbersOf(r: var Rec): var Ints = r.xs

proc report(label: int) =
  when defined(js): alive = 0
  elif not defined(atCompileTime): GC_fullCollect()
  echo "program ", label, ": ", trace, "alive ", alive
  trace = ""
  alive = 0
