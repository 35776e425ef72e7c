# exact notes
import std/strutils #! Warning: imported and not used: 'strutils'
import std/math
import std/hashes
import std/tables
import std/algorithm
import std/sequtils
import std/base64 as codec #! Warning: imported and not used: 'codec'
import std/math #! Hint: duplicate import of 'math'
import mforwarding, mwanted

export sequtils

type
  Key = object
    id: int
  Spare = object #! Hint: 'Spare' is declared but not used
  Colour = enum red, green

const limit = 3 #! Hint: 'limit' is declared but not used
var kept {.used.} = 0

proc hash(key: Key): Hash = key.id
proc idle() = discard #! Hint: 'idle' is declared but not used
proc offered*(ignored: int) = discard
proc twice(x: int): int = 2 * x
proc twice(x: float): float = 2 * x #! Hint: 'twice' is declared but not used
proc onlyInGeneric(x: int) = discard
proc onlyInGeneric(x: string) = discard
converter toKey(id: int): Key = Key(id: id)
template unexpanded() = discard #! Hint: 'unexpanded' is declared but not used

proc neverInstantiated*[T](items: var seq[T]) =
  onlyInGeneric(items[0])
  items.sort

proc main() =
  let forgotten = 1 #! Hint: 'forgotten' is declared but not used
  let (first, second) = (1, 2) #! Hint: 'second' is declared but not used
  let _ = 3
  var table: Table[Key, float]
  let key: Key = twice(first)
  table[key] = sqrt(2.0)
  for unread in 0 .. 1: echo red
  doAssert compiles((let trial = 1; 2))
  echo some(1)

main()
