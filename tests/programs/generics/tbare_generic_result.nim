discard """
  output: "3"
"""
# The proc type that a generic is taken as gives the arguments that its result leaves out.
type
  State[S] = object
    count: int
  Outcome[S] = object
    count: int
  Parser[S] = object
    run: proc (state: var State[S]): Outcome[S]

proc run(state: var State): Outcome =
  result.count = state.count

var state = State[char](count: 3)
echo Parser[char](run: run).run(state).count
