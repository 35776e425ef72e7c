discard """
  output: '''
3 6 a + b
5 5
0.5 int int8
@[1, 2, 3]
raised
true NimNode
true true true
true true
called
'''
"""
import std/[macros, sequtils, sugar]

block: # Without generic parameters, brackets hold the arguments of a template or macro.
  template sum(a, b: untyped): untyped = a + b
  template twice(x: int): int = 2 * x
  template twice(x: string): string = x & x
  macro spelt(x: untyped): string = newLit(x.repr)
  echo sum[1, 2], " ", twice[3], " ", spelt[a + b]

block: # A macro may write `ptr T` and `ref T` as calls.
  macro reader(name, keyword: untyped): untyped =
    let word = ident(keyword.strVal)
    quote do:
      proc `name`(p: `word` (int, int)): int = p[0] + p[1]
  reader(viaPtr, "ptr")
  reader(viaRef, "ref")
  var pair = (2, 3)
  let boxed = new (int, int)
  boxed[] = pair
  echo viaPtr(addr pair), " ", viaRef(boxed)

block: # A literal that a template takes as `static` is not converted.
  template less(level: static range[0'i8..2'i8]): float32 = 1.5'f32 - level
  template typeName(level: static int8): string = $typeof(level)
  echo less(1), " ", typeName(1), " ", typeName(1'i8)

block: # The names in a generic anonymous proc are not bound ahead, so a template may inject one that hides a parameter.
  proc apply[T, U](x: T, f: proc (x: T): U): U = f(x)
  template flattened[T](lists: seq[seq[T]]): seq[T] = lists.apply(x => x.foldl(a & b, newSeq[T]()))
  proc joined[T](a: seq[seq[T]]): seq[T] = a.flattened
  echo joined(@[@[1], @[2, 3]])

# Pushed effects do not bind a macro.
var seen {.compileTime.}: seq[string]
proc risky(): string {.compileTime.} =
  seen.add "raised"
  if seen.len > 1: raise newException(IOError, "twice")
  seen[0]
proc declaredAhead(): string {.compileTime.}
{.push gcsafe, raises: [], tags: [].}
macro unbound(): string = newLit(declaredAhead())
{.pop.}
proc declaredAhead(): string = risky()
echo unbound()

macro absent(): untyped = result = nil
echo absent().isNil, " ", typeof(absent())

# A pushed calling convention counts for more than a routine's own, unless it is pushed as the default.
{.push cdecl.}
proc overridden() {.inline.} = discard
{.pop.}
{.push callConv: cdecl.}
proc kept() {.nimcall.} = discard
proc defaulted() = discard
{.pop.}
echo overridden is proc () {.cdecl.}, " ", kept is proc () {.nimcall.}, " ", defaulted is proc () {.cdecl.}

# Pushed pragmas reach a generic, but not the routines that its instances declare.
{.push inline, raises: [].}
proc declares[T](x: T): bool =
  proc inner() {.thread.} = (if T.sizeof == 3: raise newException(IOError, ""))
  inner is proc () {.nimcall.}
proc throws[T](x: T) = raise newException(IOError, "")
{.pop.}
echo declares(1), " ", not compiles(throws(1))

# In a template, a routine takes over the hidden name of an earlier variable, which may end up in another scope.
template apart(body: untyped) =
  block: body
template both() =
  apart:
    let item {.used.} = 0
  apart:
    proc item() = echo "called"
    item()
both()
