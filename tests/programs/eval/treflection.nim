discard """
  output: '''
ntyEnum | (EnumTy (Empty) (Sym "red") (Sym "green")) | Colour | enum red, green
ntyObject | (ObjectTy (Empty) (Sym "RootObj") (RecList (Sym "id") (RecCase (Sym "colour") (OfBranch (IntLit 0) (Sym "radius")) (Else (RecList (Sym "width") (Sym "height")))))) | Shape | object of RootObj id: cint case colour: Colour of red: radius: float else: width: int height: int
ntyRef | (BracketExpr (Sym "ref") (Sym "Circle:ObjectType")) | Circle | ref Circle:ObjectType
ntyGenericInst | (ObjectTy (Empty) (Empty) (RecList (Sym "cells"))) | Grid[2, char] | object cells: array[0 .. 1, char]
ntyDistinct | (BracketExpr (Sym "distinct") (Sym "int")) | Metres | distinct int
ntyProc | (BracketExpr (Sym "proc") (Sym "int") (Sym "int") (BracketExpr (Sym "var") (Sym "string"))) | Handler | proc (x: int; y: var string): int {.noSideEffect.}
ntyTuple | (BracketExpr (Sym "tuple") (BracketExpr (Sym "range") (IntLit 0) (IntLit 9223372036854775807)) (BracketExpr (Sym "seq") (Sym "string"))) | tuple[a: Natural, b: seq[string]] | tuple[a: Natural, b: seq[string]]
ntyPtr | (BracketExpr (Sym "ptr") (BracketExpr (Sym "set") (EnumTy (Empty) (Sym "red") (Sym "green")))) | ptr set[Colour] | ptr set[Colour]
result = x * 2
(1, 2)
true false
total 42
true
'''
"""
# Macros see types, declarations and positions.
import std/[macros, strutils]

type
  Colour = enum red, green
  Shape = object of RootObj
    id: cint
    case colour: Colour
    of red: radius: float
    else: width, height: int
  Circle = ref object of Shape
  Grid[N: static int, T] = object
    cells: array[N, T]
  Metres = distinct int
  Handler = proc (x: int, y: var string): int {.noSideEffect.}

macro describe(x: typed): string =
  let spellings = [x.getType.lispRepr, x.getTypeInst.repr, x.getTypeImpl.repr.splitWhitespace.join(" ")]
  newLit($x.typeKind & " | " & spellings.join(" | "))

template show(T: typedesc) =
  block:
    var sample: T
    echo describe(sample)

show Colour
show Shape
show Circle
show Grid[2, char]
show Metres
show Handler
show tuple[a: Natural, b: seq[string]]
show(ptr set[Colour])

proc double(x: int): int = x * 2
macro bodyOf(routine: typed): string = newLit(routine.getImpl.body.repr.strip)
macro place(x: untyped): (int, int) = newLit((x.lineInfoObj.line - callsite().lineInfoObj.line, x.lineInfoObj.column))
macro same(a, b: typed): bool = newLit(sameType(a, b))
macro scaled(factor: static[(int, string)], x: untyped): untyped =
  let (times, label) = factor
  let hidden = genSym(nskLet, "x")
  quote do:
    let `hidden` = `x`
    `label` & $(`hidden` * `times`)

echo bodyOf(double)
echo place(
  here)
echo same(1, 2), " ", same(1, 2.0)
echo scaled((3, "total "), 14)

const parsed = block:
  try: parseExpr("1 +").repr
  except ValueError: parseStmt("f(a_b)")[0][1].eqIdent("aB").`$`
echo parsed
