# flags: --expandMacro:twice
import std/macros

macro twice(x: untyped): untyped = quote: `x` + `x`
let base = 2
discard twice(base) #! Hint: expanded macro: base + base

template second(a, b: typed): untyped = b
discard second((let hidden = 1; 0), hidden) #! Error: undeclared identifier: 'hidden'

template shadow(x: int) =
  proc local(x: int) = discard
shadow(base) #! Error: cannot use symbol of kind 'let' as a 'param'

proc onlyStatic() {.compileTime.} = doAssert false
proc neverCalled() = onlyStatic()

template twice() =
  template hidden: int {.gensym, used.} = 1
  template hidden: int {.gensym, used.} = 2 #! Warning: template 'hidden' is implicitly redefined
twice()
