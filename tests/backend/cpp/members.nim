import shapes

type
  Square = object of Shape
    side: float
    name: string
  Animal = object of RootObj
    legs: int
  Bird = object of Animal

proc square(side: float): Square {.constructor.} = result.side = side
proc area(self: Square, scale: float): float {.virtual: "$1('2 #2) const override".} = self.side * self.side * scale
proc finish(self: Square) {.member: "~'1()".} = echo "square ends"

proc sound(self: ptr Animal): cstring {.virtual.} = "..."
proc sound(self: ptr Bird): cstring {.virtual.} = "tweet"
proc grow(self: var Animal, legs: var int) {.member.} =
  self.legs += legs
  legs = self.legs

proc scale(x: var cint, by: cint) {.exportcpp.} = x *= by

proc main() =
  var s = square(3)
  echo twice(addr s), " ", s.area(1)
  var bird = Bird(legs: 2)
  let animal: ptr Animal = addr bird
  var legs = 1
  bird.grow(legs)
  echo animal.sound, " ", legs, " ", animal[] of Bird
  var n: cint = 4
  {.emit: [scale, "(", n, ", 5);"].}
  echo n

main()
