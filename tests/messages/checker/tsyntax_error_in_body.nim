type Point = object
  x: int
  y
  z: int #! Error: ':' or '=' expected

proc half(p: Point): int =
  let whole = p.x + ) #! Error: this ')' closes nothing
  whole div 2

proc first[T](items: seq[T]): T =
  let index = ) #! Error: this ')' closes nothing
  items[index]

echo half(Point(x: 1, z: 2)), first(@[1])
echo half("text") #! Error: type mismatch
