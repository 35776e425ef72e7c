discard """
  output: "done"
"""
import std/macros

# What the checker folds or leaves out, macros see as Nim shows it.
macro shape(x: typed): string = newLit(x.lispRepr)
macro text(x: typed): string = newLit(x.repr)
macro lastOf(routine: typed): string = newLit(routine.getImpl.body.last.lispRepr)
macro lastText(routine: typed): string = newLit(routine.getImpl.body.last.repr)
macro headerPart(routine: typed, part: static int): string = newLit(routine.getImpl[part].lispRepr)
macro valueOf(variable: typed): string = newLit(variable.getImpl.last.repr)
macro again(code: typed): untyped = code.copyNimTree

type
  Pair = tuple[a, b: int]
  Level = enum low, mid, top
  Meters = distinct int32
var
  cells: array[3, int]
  byLevel: array[Level, int]
  index = 1

doAssert shape(cells[index]) == """(BracketExpr (Sym "cells") (HiddenStdConv (Empty) (Sym "index")))"""
doAssert shape(byLevel[mid]) == """(BracketExpr (Sym "byLevel") (Sym "mid"))"""
# The conversion that is only shown checks no range when the tree comes back.
index = 3
doAssertRaises(IndexDefect): discard again(cells[index])

proc narrow(level: range[low .. mid]) = discard
proc single(x: float32): float32 = x
doAssert shape(narrow(mid)) == """(Call (Sym "narrow") (HiddenStdConv (Empty) (Sym "mid")))"""
doAssert shape(single(0.3)) == """(Call (Sym "single") (HiddenStdConv (Empty) (FloatLit 0.3)))"""
doAssert text(single(0.3'f32)) == "single(0.3'f32)"
doAssert float(again(0.3'f32)) == float(single(0.3))

const origin = (x: 1, y: 2)
const far = Meters(5)
doAssert text(origin) == "(x: 1, y: 2)"
doAssert shape(far) == "(Int32Lit 5)"

proc folded(): int =
  discard
  result = high(int) - int(index.int8 + int8(1))
proc sized() =
  discard
  var wide: int64 = 3
proc paired() =
  discard
  var pair: Pair = (1, 2)
doAssert lastText(folded) == "result = high(int) - int(int8(index) + int8(1))"
doAssert lastOf(sized) == """(VarSection (IdentDefs (Sym "wide") (Sym "int64") (IntLit 3)))"""
doAssert lastOf(paired) ==
  """(VarSection (IdentDefs (Sym "pair") (Sym "Pair") (HiddenSubConv (Empty) (TupleConstr (IntLit 1) (IntLit 2)))))"""

let converted = single(2.0.float32)
doAssert valueOf(converted) == "single(float32(2.0))"

proc header(flag = true, owned: sink string = "") {.raises: [IOError].} = discard
doAssert headerPart(header, 3) == "(FormalParams (Empty) (IdentDefs (Sym \"flag\") (Empty) (Ident \"true\")) " &
  "(IdentDefs (Sym \"owned\") (Command (Sym \"sink\") (Sym \"string\")) (StrLit \"\")))"
doAssert headerPart(header, 4) == """(Pragma (ExprColonExpr (Ident "raises") (Bracket (Sym "IOError"))))"""

proc `<`(a, b: Meters): bool {.borrow.}
macro borrowedFrom(call: typed): string = newLit(call[0].getImpl.body.lispRepr)
doAssert borrowedFrom(far < Meters(index)) == """(Sym "<")"""

template placed() =
  const place {.used.} = instantiationInfo(-1, true)
proc located() =
  discard
  placed()
macro constantKinds(routine: typed): string =
  var kinds = ""
  for part in routine.getImpl.body.last[0].last: kinds.add " " & $part.last.kind
  newLit(kinds)
doAssert constantKinds(located) == " nnkStrLit nnkIntLit nnkIntLit"

# Code that is rebuilt node by node keeps what it pushes.
proc rebuilt(n: NimNode): NimNode =
  if n.len == 0 and n.kind != nnkPragma: return n
  result = newNimNode(n.kind, n)
  for kid in n: result.add rebuilt(kid)
macro afresh(routine: typed): untyped = rebuilt(routine)
proc wrapping(x: int): int {.afresh.} =
  {.push overflowChecks: off.}
  result = x + 1
  {.pop.}
doAssert wrapping(high(int)) == int.low

{.experimental: "openSym".}
macro written(x: untyped): string = newLit(x.lispRepr)
template captured(): string = written(index)
doAssert captured() == """(OpenSym (Sym "index"))"""
echo "done"
