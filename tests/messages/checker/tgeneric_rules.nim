proc twice[T: SomeInteger](x: seq[T]) = discard
proc twice[U: SomeInteger](x: seq[U]) = discard #! Error: redefinition of 'twice'
proc apart[T: proc](x: T) = discard
proc apart[T: proc {.closure.}](x: T) = discard

type Sized[N: static int] = object
  items: seq[N] #! Error: type expected

type Parent[T] = ref object of RootObj
type Child[T] = ref object of Parent #! Error: 'Parent' lacks its generic arguments
var child: Child[int]

type Named = concept x
  y.name is string #! Error: undeclared identifier: 'y'

proc indexed[T](x: T): int = x[missing] #! Error: undeclared identifier: 'missing'

proc inList[T](x: T) = discard #! Error: cannot instantiate: 'T'
let list = [inList]
proc inBranch[T](x: T) = discard #! Error: cannot instantiate: 'T'
let chosen = if true: inBranch else: inBranch
proc asArgument[T](x: T) = discard #! Error: cannot instantiate: 'T'
proc apply[U](f: proc (x: U), x: U) = discard
apply(asArgument, 1)
proc asDefault[T](): seq[T] = @[] #! Error: cannot instantiate: 'T'
proc defaulted[T](x: T, y: seq[T] = asDefault) = discard
defaulted(1)

proc plain() = discard
let closures: seq[proc ()] = @[plain] #! Error: type mismatch

var (numbers, count) = (@[1], 1)
(numbers, count) = (@[], 0) #! Error: cannot infer the element type

type
  Pair = tuple[link: Link] #! Error: illegal recursion in type 'Pair'
  Link = object
    pair: Pair

type Count = distinct int
proc `/`(a, b: Count): Count {.borrow.} #! Error: type mismatch

type Fixed = ref object
proc extend(f: Fixed) =
  let f.extra = 1 #! Error: requires a .partial object

template mixed() =
  when false:
    let value = 1
  else:
    template value(): int {.inject.} = 2
  echo value #! Error: undeclared identifier: 'value
mixed()
