discard """
  output: '''
a
bc
def
1 true
2 true
inner inner
3 true
4 true
outer
5 true
-5 true
-6 true
1false
drop 1
0
100
1
101
true
12
'''
"""
# Closure iterators: state across yields, and yields inside handlers.
type Noisy = object
  id: int
proc `=destroy`(n: Noisy) =
  if n.id != 0: echo "drop ", n.id

iterator words(s: string): string {.closure.} =
  var word = ""
  for c in s & " ":
    if c != ' ': word.add c
    else:
      yield word
      word = ""
for w in words("a bc def"): echo w

iterator guarded(): int {.closure.} =
  try:
    try:
      yield 1
      raise newException(ValueError, "inner")
    except ValueError as e:
      yield 2
      echo e.msg, " ", getCurrentExceptionMsg()
      raise newException(IOError, "outer")
    finally:
      yield 3
  except IOError:
    yield 4
    echo getCurrentExceptionMsg()
  for i in 5 .. 9:
    try:
      if i == 6: return
      yield i
    finally:
      yield -i
for x in guarded(): echo x, " ", getCurrentException() == nil

proc abandoned() =
  iterator holder(): int {.closure.} =
    let kept = Noisy(id: 1)
    yield 1
    yield kept.id
  let it = holder
  echo it(), finished(it)
abandoned()

template pause(value: int): int =
  yield value
  100
proc upTo(n: int): iterator (): int =
  result = iterator (): int =
    var i = 0
    while i < n:
      let sum = i + pause(i)
      yield sum
      inc i
let it = upTo(2)
for x in it(): echo x
echo finished(it)

iterator echoing(x: int): int {.closure.} =
  while true: yield x
let e = echoing
echo e(1), e(2)
