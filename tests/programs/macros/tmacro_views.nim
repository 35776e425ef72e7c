discard """
  output: "done"
"""
# Places, owners, kinds and node types that macros read from typed trees.
import std/macros
{.warning[Deprecated]: off.}

type
  Hue = enum red, blue
  Shape = object
    case hue: Hue
    of red: radius: int
    of blue: side: int
  Link = ref object
    next: Link

macro fieldLine(x: typed): int = newLit x.getTypeImpl[2][0].lineInfoObj.line
macro valueLine(x: typed): int = newLit x.getTypeImpl[1].lineInfoObj.line
macro lisp(x: typed): string = newLit x.lispRepr
macro again(x: typed): untyped = x.copyNimTree
macro spelt(x: typed): string = newLit x.getTypeImpl.repr
macro ownerName(x: typed): string = newLit x.owner.strVal

doAssert (fieldLine(Link()[]), valueLine(red)) == (15, 9)

var number = 1
var shape = Shape(hue: blue)
const corner = (1, 2)

macro targetKind(conversion: typed): string = newLit $conversion[0].typeKind
doAssert targetKind(Hue(number)) == "ntyEnum"
const favourite = blue
doAssert lisp((favourite, int8(3), high(Hue))) ==
  """(TupleConstr (Sym "favourite") (Conv (Sym "int8") (IntLit 3)) (Call (Sym "high") (Sym "Hue")))"""
doAssert again((favourite, int8(3), high(Hue))) == (blue, 3'i8, blue)
doAssert lisp(corner) == "(TupleConstr (IntLit 1) (IntLit 2))"
macro firstValue(construction: typed): string = newLit construction[1][1].lispRepr
doAssert firstValue(Shape(hue: blue, side: 2)) == "(IntLit 1)"

macro testKind(access: typed): string = newLit $access[1][0].kind
doAssert testKind(shape.side) == "nnkSym"

# A template's doc comment leaves an empty node, and the tree is still a place when it is handed back.
template held(): int =
  ## The side.
  shape.side
doAssert lisp(number > 2) == """(StmtListExpr (Empty) (Infix (Sym "<") (IntLit 2) (Sym "number")))"""
again: inc held()
doAssert shape.side == 1

proc bump(x: var int) {.gcsafe, raises: [].} = x += 1
proc relay(y: var int) =
  bump(y)
  doAssert ownerName(relay) == "tmacro_views"
proc enclosing(z: int): string =
  let local = z
  ownerName(z) & " " & ownerName(local)
doAssert enclosing(0) == "enclosing enclosing"
doAssert spelt(bump) == "proc (x: var int) {.nimcall.}"

macro firstCall(p: typed): string =
  let call = p.getImpl.body[0]
  newLit call.lispRepr & " " & $call.typeKind & " " & call[1].owner.strVal
doAssert firstCall(relay) == """(Call (Sym "bump") (Sym "y")) ntyNone relay"""

proc first[T](items: seq[T]): T = items[0]
macro generic(p: typed): string =
  let def = p.getImpl
  newLit $def[2][0].symKind & " " & $def.body[0].kind & " " & def.body[0][0].repr
doAssert generic(first) == "nskType nnkCall []"

macro target(x: typed): string =
  let def = x.getTypeImpl[0].getImpl
  newLit def[0].strVal & " " & $def[2].kind
doAssert target(Link()) == "Link:ObjectType nnkObjectTy"

macro bodyKind(p: typed): string = newLit $p.getImpl.body[1].kind
again:
  proc bound(): NimNode = bindSym("number")
doAssert bodyKind(bound) == "nnkCall" and static(bound().strVal) == "number"

type Row[T] = seq[T]
macro aliasHead(t: typed): string = newLit t.getImpl[2][0].lispRepr
doAssert aliasHead(Row) == """(Sym "seq")"""

macro inInstance(call: typed): string = newLit call[0].getImpl.params[1].repr
doAssert inInstance(first(@[1])) == "items: seq[T]"
doAssert lisp(typeof(number)) == """(TypeOfExpr (Sym "number"))"""

proc kindsIn(n: NimNode): set[NimNodeKind] =
  result = {n.kind}
  for kid in n: result.incl kindsIn(kid)
macro lowered(p: typed): bool =
  let kinds = kindsIn(p.getImplTransformed)
  newLit kinds >= {nnkFinally, nnkWhileStmt, nnkBreakStmt} and kinds * {nnkDefer, nnkForStmt, nnkContinueStmt} == {}
proc looping() =
  defer: echo "left"
  for i in 0 .. 2:
    if i == 1: continue
doAssert lowered(looping)

echo "done"
