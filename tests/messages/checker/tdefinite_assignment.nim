{.experimental: "strictDefs".}
{.warningAsError[ProveInit]: on, warningAsError[Uninit]: on.}

proc leavesEarly(n: int): bool =
  if n < 0: return
  result = true

proc fillsParts(): (int, string) =
  result[0] = 1
  result[1] = "a"

proc oneBranchOnly(n: int): int =
  if n < 0: return #! Error: Cannot prove that 'result' is initialized
  else: result = 1

proc readsFirst(n: int): int =
  var x: int
  if n > 0: x = 1
  x + 1 #! Error: use explicit initialization of 'x'

proc assignedWhereItGoesOn(n: int): int =
  let x: int
  if n > 0: x = 1
  else: return
  result = x

proc forbidden(n: int): string {.error.} = discard

proc neverCalledInner(): seq[int] =
  result = @[]
  proc unused() = result.add 1

proc calledInner(): seq[int] =
  result = @[]
  proc inner() = result.add 1 #! Error: cannot be captured
  proc outer() = inner()
  outer()
