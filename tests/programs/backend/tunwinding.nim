discard """
  output: '''
OverflowDefect: over- or underflow
DivByZeroDefect: division by zero
RangeDefect: value out of range: 300 notin -128 .. 127
IndexDefect: index 3 not in 0 .. 1
IndexDefect: index out of bounds: 0..3 notin 0..1
FieldDefect: field 'kids' is not accessible for type 'Tree' using 'kind = leaf'
ObjectConversionDefect: invalid object conversion
OverflowDefect: over- or underflow
(kind: leaf, text: "t")
FieldDefect: assignment to discriminant changes object branch; compile with -d:nimOldCaseObjects for a transition period
RjjFD jjFRjjFD jjFjjFD
7
first
KeyError
0
body
closed a
'''
"""
# Exceptions, `finally`, `defer` and the run-time checks.
type
  Kind = enum leaf, branch, other
  Tree = object
    case kind: Kind
    of leaf, other: text: string
    of branch: kids: seq[Tree]
  Base = ref object of RootObj
  Left = ref object of Base
  Right = ref object of Base

template show(body: untyped) =
  try: body
  except Defect as e: echo e.name, ": ", e.msg

var (big, zero, three) = (high(int), 0, 3)
show: echo big + 1
show: echo 1 div zero
show: echo int8(three * 100)
show: echo [1, 2][three]
show: echo "ab".toOpenArray(0, three)
show: echo Tree(kind: leaf).kids
show: discard Right(Base(Left()))
show:
  var k = other
  inc k
show:
  var t = Tree(kind: other, text: "t")
  t.kind = leaf
  echo t
  t.kind = branch

proc order(n: int): string =
  defer: result.add "D"
  for i in 0 .. 2:
    try:
      try:
        if i == n: return result & "R"
        if i == 0: continue
        break
      finally:
        for j in 0 .. 1:
          try:
            if j == 0: continue
          finally: result.add "j"
    finally: result.add "F"
echo order(0), " ", order(1), " ", order(5)

proc swallow(): int =
  try: raise newException(IOError, "lost")
  finally: return len($three & "ab") + 4
echo swallow()

proc again() =
  try: raise newException(KeyError, "key")
  except IOError: echo "wrong"
  except ValueError:
    echo "first"
    raise
try: again()
except CatchableError as e: echo e.name
echo (try: $(1 div three) except CatchableError: "none")

template closing(name: string) =
  defer: echo "closed ", name
proc scoped() =
  closing "a"
  echo "body"
scoped()
