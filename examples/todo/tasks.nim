## A list of tasks. It knows nothing of the page, and so builds for C as well.
import std/[algorithm, sequtils, strformat, strutils]

type
  Task* = object
    title*: string
    urgency*: int
    isDone*: bool
  TaskList* = object
    tasks*: seq[Task]

proc parseTask*(line: string): Task =
  ## `Buy milk !2` has the urgency 2.
  let parts = line.rsplit('!', 1)
  result.title = parts[0].strip
  if result.title == "": raise newException(ValueError, "a task needs a title")
  if parts.len > 1: result.urgency = parts[1].strip.parseInt

proc add*(list: var TaskList; task: Task) =
  list.tasks.add task
  list.tasks = list.tasks.sortedByIt(-it.urgency)

proc toggle*(list: var TaskList; index: int) =
  list.tasks[index].isDone = not list.tasks[index].isDone

proc clearFinished*(list: var TaskList) =
  list.tasks.keepItIf(not it.isDone)

proc summary*(list: TaskList): string =
  &"{list.tasks.countIt(not it.isDone)} of {list.tasks.len} left"
