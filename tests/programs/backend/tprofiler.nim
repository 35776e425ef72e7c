discard """
  cmd: "nim c --profiler:on"
  output: '''
true true
entries and rounds: 5
innermost: leaf, from work
unprofiled: 0
'''
"""
# The profiler's hook runs as each routine starts, and after each round of a loop.
var
  turns = 0
  inner, outer: cstring

{.push profiler: off.}
proc requested(): bool {.nimcall.} = (inc turns; true)
proc sample(trace: StackTrace) {.nimcall.} = (inner, outer) = (trace.lines[0], trace.lines[1])
proc quiet() =
  for round in 1 .. 3: discard
{.pop.}

proc leaf() = discard
proc work() =
  for round in 1 .. 3: discard
  leaf()

echo defined(profiler), " ", compileOption("profiler")
(profilerHook, profilingRequestedHook) = (sample, requested)
work()
let counted = turns
quiet()
profilingRequestedHook = nil
echo "entries and rounds: ", counted
echo "innermost: ", inner, ", from ", outer
echo "unprofiled: ", turns - counted
