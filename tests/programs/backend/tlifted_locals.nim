discard """
  output: '''
14
@["1", "two", "2", "12"]
'''
"""
type Task {.partial.} = ref object
proc work(task: Task): int {.liftLocals: task.} =
  let (first, second) = (1, "two")
  var captured = 0
  proc step() = inc captured
  for round in 1 .. 2: step()
  var sum = first + second.len + 8
  sum + captured
let task = Task()
echo work(task)
var values: seq[string]
for value in task[].fields: values.add $value
echo values
