discard """
  output: '''
int Natural -4
any any any
combined subtype
any plain
false true true
false false true
2 1
213 187 125
range 0..2(int)
float64 (x: @[]) (x: '\x00')
b
false true
refined refined true
1 a
'''
"""

block: # `A | B` takes a subrange as its base, and a parameter in brackets takes it as it is
  proc implied(x: SomeInteger): string = $typeof(x)
  proc named[T: SomeInteger](x: T): string = $typeof(x)
  proc lower(x: SomeInteger): SomeInteger = x - 5
  let n: Natural = 1
  echo implied(n), " ", named(n), " ", lower(n)

block: # a subrange is a lesser match, and `Ordinal` and `not A` are no more specific than `T`
  proc a[T](x: T): string = "any"
  proc a[T: SomeInteger](x: T): string = "integer"
  proc b[T](x: T): string = "any"
  proc b[T: Ordinal](x: T): string = "ordinal"
  proc c[T](x: T): string = "any"
  proc c(x: (not string)): string = "not string"
  echo a(Natural(1)), " ", b(1), " ", c(1)

block:
  type
    Base = object of RootObj
    Derived = object of Base
  proc a(x: SomeInteger and not int8): string = "combined"
  proc a[T](x: T): string = "any"
  proc b(x: Base): string = "subtype"
  proc b(x: Base | int): string = "class"
  echo a(1'u), " ", b(Derived())

block:
  proc a[T](x: T): string = "any"
  proc a(x: static uint8): string = "static"
  type Vector[N: static int] = object
  proc b[N](v: Vector[N]): string = "generic"
  proc b(v: Vector[3]): string = "plain"
  echo a(1), " ", b(Vector[3]())

block: # `not A` refuses all that converts to `A`
  proc f(x: (not int)) = discard
  echo compiles(f(1'i8)), " ", compiles(f("")), " ", compiles(f(float))

block: # the elements of a `varargs` are not widened
  proc floats(x: varargs[float]) = discard
  proc ints(x: varargs[int]) = discard
  proc bytes(x: varargs[uint8]) = discard
  echo compiles(floats(1)), " ", compiles(ints(1'i8)), " ", compiles(bytes(1))

block:
  proc half[N: static int](a: array[N shl 1, int]): int = N
  proc count(p: ptr int): int = p[]
  var n: Natural = 1
  echo half([1, 2, 3, 4]), " ", count(addr n)

block: # after a named argument, positions count on from its own
  proc f(a = 1, b = 2, c = 3): int = a * 100 + b * 10 + c
  echo f(b = 1, a = 2, 3), " ", f(c = 7, 8), " ", f(1, c = 5)

var three: array[3, int]
echo typeof(three.high)

type Box[T] = object
  x: T

block: # a variable stands for its type as a generic argument
  proc nameOf[T](): string = $T
  var (v, s) = (1.5, @['a'])
  echo nameOf[v](), " ", Box[s](), " ", Box[s[0]]()

block: # effect lists do not tell a generic type's instances apart
  proc a() {.raises: [].} = echo "a"
  proc b() {.raises: [IOError].} = echo "b"
  proc boxed[T](x: T): Box[T] = Box[T](x: x)
  var box = boxed(a)
  box = boxed(b)
  box.x()

block: # a generic parameter is not inferred to be `var`
  proc apply[T](f: proc (x: T), x: T) = f(x)
  proc changes(y: var int) = discard
  proc reads(y: int) = discard
  echo compiles(apply(changes, 42)), " ", compiles(apply(reads, 42))

type
  HasA = concept x
    x.a is int
  Tested = concept x
    x is HasA
    x.b is int
  Inherited = concept x of HasA
    x.b is int
  Takes = concept x
    take(x, var int)
  Both = object
    a, b: int
proc one(x: HasA): string = "general"
proc one(x: Tested): string = "refined"
proc two(x: Inherited): string = "refined"
proc two(x: HasA): string = "general"
proc take(x: char, y: int) = discard
echo one(Both()), " ", two(Both()), " ", char is Takes

using count: int
template show(count) = echo "\x1"[0].ord, " ", count
show "a"
