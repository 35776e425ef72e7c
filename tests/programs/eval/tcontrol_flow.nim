discard """
  output: '''
before5
closed
after5
closed
closed
[2, 4, 10, 6]
deferred
42
deferred
Failurebad 1
again
true
two3
(true, false, 4)
letter
word
empty
vm
'''
"""
# Closures, iterators, exceptions and variants at compile time.
type
  Failure = object of ValueError
  Kind = enum leaf, pair = "two"
  Tree = ref object
    case kind: Kind
    of leaf: value: int
    of pair: left, right: Tree
  Base = ref object of RootObj
  Derived = ref object of Base
    extra: int

iterator around(n: int, log: var seq[string]): (int, string) =
  try:
    yield (n - 1, "before")
    if n == 0: raise newException(Failure, "empty")
    yield (n + 1, "after")
  finally:
    log.add "closed"

proc counter(step: int): proc (): int =
  var total = 0
  result = proc (): int =
    proc advance() = total += step
    advance()
    total

proc risky(n: int, log: var seq[string]): int =
  defer:
    log.add "deferred"
    inc result
  if n > 0: raise newException(Failure, "bad " & $n)
  return 41

proc sum(tree: Tree): int =
  case tree.kind
  of leaf: tree.value
  of pair: sum(tree.left) + sum(tree.right)

proc run(): seq[string] =
  var log: seq[string]
  block search:
    for outer, word in around(5, log):
      for (inner, _) in around(outer, log):
        if inner == 3: continue
        log.add word & $inner
        if inner == 5 and outer == 6: break search
  let (a, b) = (counter(2), counter(10))
  log.add $[a(), a(), b(), a()]
  log.add $risky(0, log)
  try:
    try: discard risky(1, log)
    except IOError: log.add "wrong"
    except ValueError as e:
      log.add $e.name & getCurrentExceptionMsg()
      raise
  except Failure: log.add "again"
  log.add $(getCurrentException() == nil)
  log.add $pair & $sum(Tree(kind: pair, left: Tree(kind: leaf, value: 1), right: Tree(kind: leaf, value: 2)))
  let base: Base = Derived(extra: 4)
  log.add $(base of Derived, Base() of Derived, Derived(base).extra)
  for word in ["x", "yes", ""]:
    log.add(case word
      of "x", "y": "letter"
      of "": "empty"
      else: "word")
  when nimvm: log.add "vm"
  else: log.add "native"
  log

const steps = run()
for step in steps: echo step
