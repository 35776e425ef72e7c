discard """
  errormsg: "unguarded access"
  line: 12
"""
import std/locks
type Counter = object
  lock: Lock
  value {.guard: lock.}: int
proc bump(a, b: var Counter) =
  {.locks: [a.lock].}:
    inc a.value
    inc b.value
