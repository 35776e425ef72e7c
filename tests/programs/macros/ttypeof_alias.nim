discard """
  output: '''
Metres ntyDistinct
Found ntyAlias
'''
"""
# In generic code, the right side of `type A = typeof(x)` has the type of `x`, so a macro can follow the alias.
import std/macros

macro beneath(x: typed): string =
  let definition = x.getTypeInst.getImpl[2]
  newLit definition.getTypeInst.repr & " " & $definition.typeKind

type Metres = distinct float

proc follow[T](length: T) =
  type Found = typeof(length)
  var found: Found
  type Again = typeof(found)
  var again: Again
  echo beneath(found)
  echo beneath(again)

follow(Metres(1.0))
