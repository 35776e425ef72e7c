type
  Named {.explain.} = concept x
    x.name is string #! Hint: 'int' does not match the concept 'Named'
  Sized = concept x
    x.size is int #! Hint: 'int' does not match the concept 'Sized'
proc greet(x: Named) = discard
proc greet(x: int) = discard
proc weigh(x: Sized): int = 1
proc weigh(x: int): int = 2

greet(1)
discard weigh(1) {.explain.} #! Hint: Non-matching candidates for weigh(1)
