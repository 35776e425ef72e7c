## Build with `nimq js --sourcemap:on examples/todo/page.nim`, and open index.html.
import std/[dom, json]
import tasks

var list: TaskList

proc element(id: cstring): Element = document.getElementById(id)
proc render()

proc itemFor(index: int): Element =
  result = document.createElement("li")
  result.textContent = cstring(list.tasks[index].title)
  if list.tasks[index].isDone: result.classList.add "done"
  result.addEventListener("click") do (_: Event):
    list.toggle index
    render()

proc render() =
  element("tasks").innerHTML = ""
  for index in 0 ..< list.tasks.len: element("tasks").appendChild itemFor(index)
  element("summary").textContent = cstring(list.summary)
  window.localStorage.setItem("tasks", cstring($(%list)))

element("entry").addEventListener("submit") do (event: Event):
  event.preventDefault()
  try:
    list.add parseTask($element("title").value)
    element("title").value = ""
    element("problem").textContent = ""
  except ValueError as error:
    element("problem").textContent = cstring(error.msg)
  render()

element("clear").addEventListener("click") do (_: Event):
  list.clearFinished()
  render()

let saved = window.localStorage.getItem("tasks")
if saved != nil: list = parseJson($saved).to(TaskList)
render()
