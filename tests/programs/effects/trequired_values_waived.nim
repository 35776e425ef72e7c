discard """
  output: '''
false 3
2 false
'''
"""
import std/options

type
  Handle {.requiresInit.} = object
    id: int
  Box[T] = object
    when T is object:
      item: T

var maybe: Option[Handle]
let wasSome = maybe.isSome
maybe = some Handle(id: 3)
echo wasSome, " ", maybe.get.id
doAssert not compiles(Box[Handle]())

block defaults_do_not_demand_the_other_fields:
  type
    Job {.requiresInit.} = object
      name: string
      tries: int = 2
  let job = new Job
  let worker = new Thread[(Job, int)]
  echo job.tries, " ", worker[].running
