discard """
  output: "1 2"
"""
# The shapes of typed trees that macros in the wild match on.
import std/[macros, strutils]

proc outline(n: NimNode): string =
  if n.kind in {nnkSym, nnkIdent}: return (if n.kind == nnkSym: "$" else: "") & n.strVal
  if n.kind == nnkEmpty: return "_"
  if n.len == 0: return n.repr
  result = "(" & substr($n.kind, 3)
  for kid in n: result.add " " & outline(kid)
  result.add ")"

macro shown(x: typed): string = newLit outline(x)
macro declaration(x: typed): string = newLit outline(x.getImpl)
macro structure(x: typed): string = newLit outline(x.getType)
macro named(x: typed): string = newLit outline(x.getTypeInst)
macro parent(x: typed): string = newLit outline(x.getTypeImpl[1])
macro declaredAt(x: typed): int = newLit x.getTypeImpl.lineInfoObj.line
macro again(x: typed): untyped = x.copyNimTree

type
  Colour = enum red, green
  Shape = object
    case round: bool
    of true: radius: int
    of false:
      side: int
  Animal = ref object of RootObj
  Dog = ref object of Animal
  Cell[T] = ref object
  IntCell = Cell[int]
  Pair = tuple[a, b: int]

proc half(x: float): float = x / 2
var text = ""

doAssert shown(half(3)) == "(Call $half (HiddenStdConv _ 3))"
doAssert shown({"a": 1}) == """(Bracket (HiddenSubConv _ (TupleConstr "a" 1)))"""
doAssert shown(text.repeat 2).startsWith("(Call $repeat $text")
doAssert shown(ref Shape) == "(RefTy $Shape)"
doAssert declaration(Pair) == "(TypeDef $Pair _ (TupleTy (IdentDefs a b $int _)))"
doAssert declaration(int) == "nil"
doAssert structure(Shape()).endsWith("(OfBranch true $radius) (OfBranch false (RecList $side)))))")
doAssert parent(Dog()[]) == "(OfInherit $Animal)"
doAssert named(IntCell()) == "$IntCell"
doAssert declaredAt(red) == 24

proc count(): int =
  again:
    var calls {.global.} = 0
  inc calls
  calls
echo count(), " ", count()
