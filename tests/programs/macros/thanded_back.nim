discard """
  output: '''
1 2
1 x
left
true true false
nnkSym
nnkCall nnkSym
ntyVarargs ntyStmt
Base int
ntyUserTypeClass ntyInt Summable ntyUserTypeClass 4
true
'''
"""
# Macros that take typed trees, change them, and hand them back.
import std/macros

block: # What a second check of a routine declares is apart from what the first one did.
  macro counted(routine: typed): untyped =
    result = routine.copyNimTree
    let own = ident"number"
    result.body = newBlockStmt(newStmtList(newLetStmt(own, newLit 2), newBlockStmt(routine.body),
      newCall("echo", newLit" ", own)))
  proc numbers() {.counted.} =
    let number = 1
    stdout.write number
  numbers()

macro fresh(value: untyped): untyped =
  let name = genSym(nskLet, "item")
  newStmtList(newLetStmt(name, value), name)
macro prefixed(routine: typed): untyped =
  result = routine.copyNimTree
  result.body = newStmtList(routine.body[0], newCall("echo", routine.body[1][1][1][0], newLit" ", newCall("fresh", newLit"x")))
proc generated() {.prefixed.} =
  let first = fresh(1)
  echo first
generated()

block: # A labelled block may move to another routine.
  macro moved(routine: typed): untyped = newProc(ident"elsewhere", body = routine.body)
  proc original() {.moved.} =
    block outer:
      block:
        break outer
      echo "stayed"
    echo "left"
  elsewhere()

block: # A symbol from `genSym` keeps its plain name once it is declared.
  macro names(declaration: typed): untyped =
    let sym = declaration[0][0]
    let (a, b) = (genSym(nskField, sym.strVal), genSym(nskField, sym.strVal))
    newCall("echo", newLit(sym.strVal == "count"), newLit" ", newLit(sym.eqIdent"count"), newLit" ", newLit(a.repr == b.repr))
  macro declaring(): untyped = newCall(bindSym"names", newLetStmt(genSym(nskLet, "count"), newLit 1))
  declaring()

macro kindOf(x: typed): string = newLit($x.kind)
block: # A conversion that picks an overload is that overload.
  proc half(x: int): int = x div 2
  proc half(x: float): float = x / 2
  echo kindOf((proc (x: int): int)(half))

template marked() {.pragma.}
block: # A pragma that was already a symbol is checked into a call.
  macro bound(): untyped =
    nnkProcTy.newTree(nnkFormalParams.newTree(newEmptyNode()), nnkPragma.newTree(bindSym"marked"))
  macro markKind(x: typed): string = newLit($x.getTypeImpl[1][0].kind)
  var generated: bound()
  var written: proc () {.marked.}
  echo markKind(generated), " ", markKind(written)

block: # The list that `echo` takes has the parameter's type.
  macro listType(call: typed): string = newLit($call[1].typeKind & " " & $call[1].getTypeInst[1].typeKind)
  echo listType(echo(1, 2))

block: # In a macro's body, a type parameter stands for its constraint.
  type
    Base = ref object of RootObj
    Derived = ref object of Base
  macro general[T: Base](value: T): string =
    quote do:
      var widened: `T` = Base(`value`)
      $typeof(widened)
  macro number[T: SomeNumber](value: T): string =
    quote do:
      var three: `T` = 3
      $typeof(three)
  echo general(Derived()), " ", number(1.0)

block: # A parameter that is declared by a concept is of that kind.
  type Summable = concept x
    x + x
  macro kindOfType(x: typed): string = newLit($x.typeKind)
  proc direct(x: Summable): string = kindOfType(x)
  proc constrained[T: Summable](x: T): string = kindOfType(x)
  macro spelt(x: typed): string =
    let name = x.getTypeInst
    let text = name.repr & " " & $name.typeKind & " "
    quote do:
      var copy: `name` = `x`
      `text` & $(copy + copy)
  proc named(x: Summable): string = spelt(x)
  echo direct(1), " ", constrained(1), " ", named(2)

block: # `getAst` moves the very nodes that it is given to the place of its call.
  template same(x: untyped): untyped = x
  macro movesArgument(x: untyped): bool =
    let before = x.lineInfoObj.line
    discard getAst(same(x))
    newLit(x.lineInfoObj.line < before)
  echo movesArgument(name)
