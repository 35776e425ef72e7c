proc first() =
  echo missing #! Error: undeclared identifier: 'missing'

proc second() =
  let n: int = "one" #! Error: type mismatch
