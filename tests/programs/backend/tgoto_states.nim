discard """
  output: '''
knock 1
knock 2
open
falls into leave
after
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
