discard """
  output: '''
@[2147483647, 2147483648, 9007199254740993, 0, -9007199254740993, 4611686018427387904]
true
@[1, 9223372036854775807]
(false, false, false, false)
'''
"""
# Arithmetic inside a compile-time loop is exact across the sizes that the evaluator tells apart.
proc mixed(): seq[int] =
  for (a, b) in [(2147483646, 1), (2147483647, 1), (9007199254740992, 1)]: result.add a + b
  for (a, b) in [(-5, 0), (-3, 3002399751580331), (2147483648, 2147483648)]: result.add a * b

const folded = mixed()
echo folded
echo folded == mixed()

proc positives(values: openArray[int]): seq[Positive] =
  for value in values: result.add value

proc doubled(start: int): int =
  result = start
  for i in 1..2: result += result

proc pick(index: int): int =
  for i in 1..2: result = @[1, 2][index]

const accepted = positives([1, high(int)])
echo accepted
template evaluates(x: untyped): bool = compiles((const value = x; value))
echo (evaluates(positives([0])), evaluates(doubled(high(int) div 3)), evaluates(pick(-1)), evaluates(pick(high(int))))
