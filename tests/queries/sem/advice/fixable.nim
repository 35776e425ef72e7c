# Everyday mistakes, each with a fix that can be applied as it stands.
import std/[strutils, tables]
import std/sequtil
import shapes
from units import Meters

type
  Color = enum red, green
  Person = object
    name: string
    age: int

proc greet(name: string; loud {.keywordOnly.} = false): string = name
proc half(x: float): float = x / 2
proc total(values: seq[int]): int = values.len

block:
  let names = @["a"]
  names.add "b"
block:
  let count = 0
  count = 1
block:
  let person = Person()
  person.age = 3
block:
  const limit = 3
  limit = 4
block:
  let ages = {"a": 1}.toTable
  ages["b"] = 2
block:
  let steps = 0
  inc steps
proc grow(items: seq[int]) = items.add 1
proc reset(level: int) = level = 0
block:
  let count = 3
  echo count + 2.5 * half(1.0)
block:
  let count = 3
  echo half(count + 1)
block:
  let count = 3
  echo "count: " & count
block:
  let count = 3
  let ratio: float = count
block:
  let small: int8 = "abc".len
block:
  let title: string = green
block:
  echo total([1, 2])
block:
  let distance: Meters = 2.5
block:
  echo "a,b".split(',', maxsplt = 1)
block:
  echo greet("a", 1 > 2)
block:
  let counter = 1
  echo conuter
block:
  ehco "hi"
block:
  echo "a".toUperAscii
block:
  echo Person().nmae
block:
  echo Person(name: "a", aeg: 1)
block:
  echo Color.gren
block:
  var text: strng
block:
  echo strutils.strp("a")
block:
  echo sqrt(2.0)
block:
  echo @[2, 1].sorted
block:
  echo toFeet(Meters(1.0))
block:
  echo float(Meters(1.0) + Meters(2.0))
block:
  echo perimeter(Circle())
block:
  echo Circle().label
block:
  greet("a")
