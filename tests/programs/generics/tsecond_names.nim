discard """
  output: '''
Metres Box[Metres] Point Colour
Point Small
'''
"""
# A generic parameter is bound to an object, enum or distinct type itself, not to another name for it.
import std/macros

macro shown(x: typed): string = newLit x.getTypeInst.repr

type
  Metres = distinct float
  Length = Metres
  Point = object
  Place = Point
  Colour = enum red
  Hue = Colour
  Small = int16
  Box[T] = object

proc same[T](x: T): T = x
proc boxed[T](x: T): Box[T] = discard
proc made[T](): T = discard
proc named(t: typedesc): string = $t

var length: Length
var hue: Hue
echo shown(same(length)), " ", shown(boxed(length)), " ", shown(made[Place]()), " ", shown(same(hue))
echo named(Place), " ", named(Small)
