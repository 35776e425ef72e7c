discard """
  output: '''
knock 1
knock 2
open
falls into leave
after
knock in round 1
open in round 1
else in round 1
open in round 2
else in round 2
top
knock in round 3
3
'''
"""
type Step = enum leave, knock, open

proc visit() =
  var count = 0
  var step {.goto.} = knock
  case step
  of knock:
    inc count
    echo "knock ", count
    for limit in [2]:
      if count < limit: step = knock
    step = open
    echo "never"
  of open: echo "open"
  of leave: echo "falls into leave"
  echo "after"

visit()

proc tour(): int =
  var round = 1
  var step {.goto.} = knock
  echo "never"
  while true:
    echo "top"
    if round == 3:
      case step
      of knock:
        echo "knock in round ", round
        if round == 3: break
      of open: echo "open in round ", round
      else: echo "else in round ", round
    inc round
    if round == 2: step = open
  round

echo tour()
