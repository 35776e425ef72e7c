discard """
  matrix: "--mm:orc; --mm:refc"
  output: '''
flow variables: 49 hello, pool 10
pinned: 9
parallel: @[0, 1, 4, 9] 16
'''
"""
import std/threadpool

proc square(n: int): int = n * n
proc greet(name: string): string = "hello, " & name
proc sum(numbers: openArray[int]): int =
  for n in numbers: result += n

proc main() =
  let (a, b, c) = (spawn square(7), spawn greet("pool"), spawn sum([1, 2, 3, 4]))
  echo "flow variables: ", ^a, " ", ^b, " ", ^c
  echo "pinned: ", ^pinnedSpawn(0, square(3))
  var squares = newSeq[int](4)
  var last: int
  parallel:
    for i in 0 .. squares.high: squares[i] = spawn square(i)
    last = spawn square(4)
  echo "parallel: ", squares, " ", last
main()
