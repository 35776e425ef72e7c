discard """
  matrix: "--passC:-fopenmp --passL:-fopenmp -d:team=2; -d:team=1"
  output: '''
team: true
sum: 500500
top level: 328350 @[0, 0, 2, 0, 4]
caught: round 7, then 0 more
caught: index 3 not in 0 .. 2
left at 3
captured: @[0, 1, 2]
'''
"""
# A loop over `||` gives the same results with OpenMP as without.
const team {.intdefine.} = 1
var isMarked {.threadvar.}: bool

proc threads(): int =
  var firsts: array[2, int]
  for i in `||`(0, 1, "parallel for num_threads(2) schedule(static, 1)"):
    firsts[i] = ord(not isMarked)
    isMarked = true
  firsts[0] + firsts[1]
echo "team: ", threads() == team

proc summed(last: int): int =
  var sum = 0
  for i in `||`(1, last, "parallel for reduction(+:sum) num_threads(2)"):
    var digits = $i
    for _ in 1 .. 2:
      if digits.len > 9: break
    sum += i
  sum
echo "sum: ", summed(1000)

var (squares, evens, total) = (newSeq[int](100), newSeq[int](5), 0)
for i in 0 || 99:
  var square = 0
  for _ in 1 .. i: square += i
  squares[i] = square
for i in `||`(0, 4, 2): evens[i] = i
for square in squares: total += square
echo "top level: ", total, " ", evens

proc failing() =
  try:
    for i in `||`(0, 7, "parallel for num_threads(2)"):
      if i == 7: raise newException(ValueError, "round " & $i)
  except ValueError as error:
    echo "caught: ", error.msg, ", then ", ord(error.parent != nil), " more"
  var few = @[1, 2, 3]
  try:
    for i in 0 || 3: few[i] = 0
  except IndexDefect as error:
    echo "caught: ", error.msg
  doAssert getCurrentException() == nil
failing()

proc leaving(): int =
  for i in 0 || 9:
    if i == 3: return i
echo "left at ", leaving()

proc captured(): seq[int] =
  var seen = newSeq[int](3)
  for i in 0 || 2:
    let own = i
    let note = proc () = seen[own] = own
    note()
  seen
echo "captured: ", captured()
