discard """
  output: '''
same mixed
same same
same mixed
'''
"""
type
  Box[T] = object
    item: T
  Link[T] = ref object
  Pair[T] = (T, T)

proc kinds[T](a, b: Box[T]): string = "same"
proc kinds[T, U](a: Box[T], b: Box[U]): string = "mixed"
echo kinds(Box[int](), Box[int]()), " ", kinds(Box[int](), Box[char]())

proc among[T](a: T, b: seq[Link[T]]): string = "same"
proc among[T, U](a: T, b: seq[Link[U]]): string = "mixed"
proc fill[T](a: T, b: var Box[T]): string = "same"
proc fill[T, U](a: T, b: var Box[U]): string = "mixed"
var box: Box[int]
echo among(1, @[Link[int]()]), " ", fill(1, box)

proc paired[T](a, b: Pair[T]): string = "same"
proc paired[T, U](a: Pair[T], b: Pair[U]): string = "mixed"
var numbers: Pair[int]
echo paired(numbers, numbers), " ", paired(numbers, ('a', 'b'))

block other_forms_stay_ambiguous:
  proc bare[T](a, b: seq[T]) = discard
  proc bare[T, U](a: seq[T], b: seq[U]) = discard
  template inline[T](a, b: Box[T]) = discard
  template inline[T, U](a: Box[T], b: Box[U]) = discard
  doAssert not compiles(bare(@[1], @[1]))
  doAssert not compiles(inline(box, box))
  doAssert not compiles(paired((1, 1), (1, 1)))
