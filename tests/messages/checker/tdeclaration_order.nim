{.experimental: "parallel".}
{.experimental: "views".}
import std/[tables, threadpool]

type
  Sunk = object
  Local = object
  Announced = object
  Borrowed = object

proc `=destroy`(x: Announced)
proc uses(x: sink Sunk, y: Borrowed) =
  var a: Local
  var b: Announced
proc `=destroy`(x: Sunk) = discard #! Error: cannot bind another '=destroy' to: Sunk
proc `=copy`(x: var Local, y: Local) = discard #! Error: cannot bind another '=copy' to: Local
proc `=destroy`(x: Announced) = discard
proc `=destroy`(x: Borrowed) = discard

type
  Shape = ref object of RootObj
  Circle = ref object of Shape
method draw(s: Circle) {.base.} = discard
method draw(s: Shape) {.base.} = discard #! Error: invalid declaration order

type
  Id {.requiresInit.} = object
    value: int
  Maybe = object
    case has: bool
    of true: id: Id
    of false: discard
proc make(has: bool): Maybe = Maybe(has: has) #! Error: id
static: doAssert not compiles((var id: Id; 1))

var shared: string
proc run(f: proc ()) {.effectsOf: f.} = f()
proc safe() {.gcsafe.} =
  run(proc () = shared = "a") #! Error: 'safe' is not GC-safe as it performs an indirect call here

proc work(x: int) = discard
proc spread(items: array[4, int]) =
  parallel:
    var i = 0
    while i < 3:
      inc i
      spawn work(items[i]) #! Error: invalid usage of counter after increment
    return #! Error: invalid control flow for 'parallel'

proc parts(s: string): Table[int, openArray[char]] = #! Error: 'result' borrows from the immutable location 's'
  result[0] = toOpenArray(s, 0, 1)
  result[0][0] = 'c'
