discard """
output: '''
start 4
start 2
start 12
start 3
start 1
start 11
start 14
start 20
start 21
start 22
end 21
end 22
end 20
end 14
end 11
end 1
end 3
end 12
end 2
end 4
'''
"""
# `{.global.}` variables start after their module's variables, in the order that the code reaches them,
# each after those that its value needs.
type R = object
  id: int
proc `=destroy`(r: R) = (if r.id > 0: echo "end ", r.id)
proc make(id: int): R =
  echo "start ", id
  R(id: id)
proc m() =
  var v {.global.} = make(1)
proc z() =
  var v {.global.} = make(2)
proc a() =
  var v {.global.} = make(3)
proc g[T](x: T) =
  var v {.global.} = make(10+sizeof(T))
var top = make(4)
proc both() = (a(); m())
z()
g(1'i16)
both()
g(1'i8)
g(1'i32)
proc inner(): int =
  var i {.global.} = make(21)
  i.id
proc outer() =
  var first {.global.} = make(20)
  var o {.global.} = make(inner() + 1)
outer()
