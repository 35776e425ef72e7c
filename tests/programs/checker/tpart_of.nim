discard """
  output: "yes no maybe no maybe yes"
"""
type
  Overlap = enum no, maybe, yes
  Pair = object
    items: array[2, int]
proc isPartOf[A, B](a: A, b: B): Overlap {.magic: "IsPartOf".}
proc show(a, b: Pair, p: ptr int) =
  var local: Pair
  echo isPartOf(local.items[0], local), " ", isPartOf(local.items[0], local.items[1]), " ", isPartOf(a.items, b), " ",
    isPartOf(local, a), " ", isPartOf(p[], local), " ", isPartOf(p[], p[])
show(Pair(), Pair(), nil)
