type
  Kind = enum a, b
  Plain = object
    x, y: int
  Vec {.positional.} = object
    x, y: int
  Shape {.positional.} = object
    case round: bool
    of true: radius: float
    of false: side: float
type Unswitched = object
  case kind: Kind
  of a: name: string
  of b: name: string #! Error: needs {.experimental: "sharedFields".}
type Repeated = object
  case kind: Kind
  of a, b: discard
  case kind #! Error: needs {.experimental: "sharedFields".}
  of a, b: discard

var flag = true
discard Plain(1, 2) #! Error: 'Plain' is not {.positional.}
discard Vec(1) #! Error: lacks a value for the field 'y'
discard Vec(1, 2, 3) #! Error: too many values
discard Vec(y: 1, 2) #! Error: this position is for the field 'x'
discard Shape(flag, 1.0) #! Error: the discriminator 'round' must be a constant

proc walk(root: string; deep {.keywordOnly.} = false; limit = 1) = discard
walk("a", true) #! Error: type mismatch
walk("a", deep = true, 2) #! Error: type mismatch

{.experimental: "sharedFields".}
type Differing = object
  case kind: Kind
  of a: id: int
  of b: id: string #! Error: has the type 'string' here, but 'int' in an earlier branch
type Twice = object
  case kind: Kind
  of a: id: int
  of b: discard
  case kind #! Error: both 'case' sections declare it
  of a, b: id: int
type Untyped = object
  case kind #! Error: 'kind' needs a type
  of a, b: discard
type Mixed = object
  case kind: range[0..2]
  of 0: id, left: int
  of 1: id, right: int
  of 2: discard
discard Mixed(kind: 2, id: 1) #! Error: the field(s) 'id' are in conflict
discard Mixed(kind: 0, id: 1, left: 1, right: 1) #! Error: cannot be initialized together
