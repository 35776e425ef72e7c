discard """
  output: '''
inner
4
StmtList 1, 2
runs: 1
3 rows
template
injected
wide
@[] 7
'''
"""
import std/macros

block parametersStayUnbound:
  proc outer(name: string) =
    template greet = echo name
    proc nested(name: string) = greet
    nested("inner")
  outer("outer")

block typedArgumentsDeclareNothing:
  macro drop(code: typed) = discard
  drop:
    let width = "dropped"
  let width = 4
  echo width

block quotedLists:
  macro shapes(): string =
    let list = newStmtList(ident"x")
    let passed = quote: `list`
    let commented = quote:
      ## a comment
      x
    newLit substr($passed.kind, 3) & " " & $passed.len & ", " & $commented.len
  echo shapes()

var runs {.compileTime.} = 0
macro chosen(T: typedesc): typedesc =
  inc runs
  T
type Chosen[T] = chosen(T)
var first, second: Chosen[int]
var third: Chosen[int]
echo "runs: ", static(runs)

type Grid[N: static int] = object
macro rows[N](grid: Grid[N]): string = newLit $N & " rows"
echo rows(Grid[3]())

template origin(x: int): string = "template"
const early = origin(1)
proc origin(x: int): string = "proc"
echo early

{.push experimental: "openSym".}
const value = "captured"
template withValue(body: untyped): untyped =
  let value {.inject.} = "injected"
  body
proc read[T](): string =
  when nimvm: discard
  withValue(value)
echo read[int]()
{.pop.}

proc label(T: typedesc[int64]): string = "wide"
echo label(int)

block checkedTwice:
  template keep(x: typed): untyped = x
  let kept = keep((let none = newSeq[string](); none == @[]))
  macro typeOfField(x: typed): untyped =
    let field = x.getTypeImpl[2][0][0]
    quote: (when `field` is int: 7 else: 0)
  type Box = object
    size: int
  if kept: echo newSeq[int](), " ", typeOfField(Box())
