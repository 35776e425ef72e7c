# exact notes
{.hint[XDeclaredButNotUsed]: off.}
type
  Side = enum left, right
  Old {.deprecated: "use Side".} = enum port, starboard
  Fault = object of Exception #! Warning: inherit from CatchableError
  Shape = object
    case side: Side
    of left, right: discard
    else: discard #! Warning: unreachable else

proc early(): int =
  return 1
  echo "late" #! Warning: unreachable code

proc wrapped(): int =
  block:
    return 1
  echo "a macro may add this"

proc shadowed(): int =
  block:
    var result = 2 #! Warning: hides the routine's own 'result'

proc shared(a, b = 1) = discard #! Warning: a, b all have default value '1'
var x, y = (1, 2) #! Warning: each identifier is a tuple

var side = left
case side
of left, right: discard
else: discard #! Warning: unreachable else

while true:
  block:
    break #! Warning: this leaves a block
  break

template again() = discard
template again() = discard #! Warning: implicitly redefined
template again() {.redefine.} = discard

echo Side(side) #! Hint: conversion from Side to itself is pointless
echo port #! Warning: use Side; port is deprecated

try: discard
except: discard

{.push warning[BareExcept]: on, warning[Deprecated]: off.}
try: echo port
except: discard #! Warning: this also catches defects
{.pop.}
