import std/hashes

type
  Price* = object
    cents*: int
    note*: string
  Basket*[T] = ref object
    goods*: seq[T]

proc `$`*(p: Price): string = $p.cents & "c"
proc `==`*(a, b: Price): bool = a.cents == b.cents
proc hash*(p: Price): Hash = hash(p.cents)
proc len*(b: Basket): int = b.goods.len
iterator items*[T](b: Basket[T]): T =
  for item in b.goods: yield item
