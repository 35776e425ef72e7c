import ../../programs/checker/north/mcompass, ../../programs/checker/south/mcompass
import std/math

echo mcompass.heading() #! Error: ambiguous identifier: 'mcompass'
const light = lamp #! Error: ambiguous identifier: 'lamp'
range() #! Error: ambiguous identifier: 'range'
math #! Error: expression has no type: math
export sqrt except floor #! Error: expects a module name

proc captures() {.closure.} = discard #! Error: top level routines is invalid
proc leaves(): int {.noreturn.} = quit 1 #! Error: .noreturn with return type
proc shared() {.dynlib.} = discard #! Error: .dynlib requires .exportc
proc later(): auto #! Error: cannot be used in forward declarations
proc twice() {.inline.} #! Error: implementation of
proc twice() {.cdecl.} = discard #! Error: was declared without 'cdecl'
proc calls(f: proc ()) {.effectsOf: g.} = f() #! Error: names no parameter: 'g'
proc named() {.importc: "a$b".} #! Error: invalid extern name
proc scripted() {.importjs: "f()".} #! Error: requires the JavaScript target
iterator silent() = discard #! Error: iterator needs a return type
template tagged() {.tags: [].} = discard #! Error: invalid pragma: tags

type Odd {.size: 3.} = enum odd #! Error: size may only be 1, 2, 4 or 8
type Sized {.size: 4.} = object #! Error: only allowed for enum types
type Generic[T] {.exportc.} = object #! Error: not allowed for generic types
type Mixed {.union.} = object of RootObj #! Error: may not have an object header
type Sealed {.inheritable, final.} = object
type Child = object of Sealed #! Error: inheritance only works
type Half = range[0 ..< 5] #! Error: '..<' is not supported
type Vague = range[NaN .. 1.0] #! Error: NaN is not a valid bound
type Nothing = ptr void #! Error: 'ptr void' is not allowed
type Loop = proc (next: Loop) #! Error: illegal recursion in type 'Loop'
type Bits = object
  none {.bitsize: 0.}: cint #! Error: bitsize needs to be positive
type Twice = enum
  one = 1, nought = 0, two
  again = 2 #! Error: duplicate value in enum 'again'

template mark {.pragma.}
{.mark.} #! Error: not supported for modules
type Marked = enum marked {.mark.} #! Error: not supported for enum fields
{.pragma: quick, inline.}
proc hurried() {.quick: 1.} = discard #! Error: user pragma cannot have arguments
{.push emit: "x".} #! Error: cannot be pushed
{.optimization: fast.} #! Error: 'none', 'speed' or 'size' expected
{.warning[Nonsense]: off.} #! Error: no warning called 'Nonsense'
var guarded {.guard: noLock.}: int #! Error: undeclared identifier: 'noLock'
const ratio {.define.} = 1.5 #! Error: unsupported type for constant 'ratio'

type Sparse = enum near = 0, far = 9

proc statements(s: Sparse; text: string) =
  {.experimental: "views".} #! Error: only valid as toplevel statement
  {.inline.}: discard #! Error: invalid pragma: inline
  if nimvm: discard #! Error: 'nimvm' can only be
  echo (ptr int)(nil)[] #! Error: nil dereference is not allowed
  echo {1, 300} #! Error: 300
  discard ensureMove(if s == near: text else: "") #! Error: Nested expressions cannot be moved
  while true:
    {.computedGoto.}
    case s #! Error: cannot work on enums with holes
    of near, far: break
