discard """
  output: '''
(kind: file, size: 1, name: "a")
(kind: folder, name: "b", count: 2)
field 'name' is not accessible for type 'Entry' using 'kind = pipe'
(kind: file, size: 1, name: "a") (kind: file, size: 1, name: "c")
(kind: file, size: 1, id: 7, cached: true)
(kind: folder, id: 8, cached: false)
(kind: pipe, id: 9, fd: 0)
(kind: folder, id: 4, cached: false)
true false true false
(kind: folder, item: 1.5, spare: 0.0)
drop x
drop y
size name | name count
'''
"""
{.experimental: "sharedFields".}
import std/macros

type
  Kind = enum file, folder, pipe
  Entry = object
    case kind: Kind
    of file:
      size: int
      name: string
    of folder:
      name: string
      count: int
    of pipe: discard

block eachBranchKeepsItsOrder:
  echo Entry(kind: file, size: 1, name: "a")
  const constant = Entry(kind: folder, name: "b", count: 2)
  echo constant
  try: echo Entry(kind: pipe).name
  except FieldDefect as e: echo e.msg
  doAssert sizeof(Entry) == 8 + sizeof(string) + 8

block copiesAreDeep:
  let original = Entry(kind: file, size: 1, name: "a")
  var copy = original
  copy.name[0] = 'c'
  echo original, " ", copy

block secondSection:
  type Node = object
    case kind: Kind
    of file: size: int
    else: discard
    id: int
    case kind
    of file, folder: cached: bool
    of pipe: fd: int
  echo Node(kind: file, size: 1, id: 7, cached: true)
  echo Node(kind: folder, id: 8)
  var chosen = pipe
  echo Node(kind: chosen, id: 9)
  var changed = Node(kind: file, id: 4)
  {.cast(uncheckedAssign).}: changed.kind = folder
  echo changed

type Nested = object
  case kind: Kind
  of file:
    case named: bool
    of true: name: string
    of false: discard
  of folder: name: string
  of pipe: discard

proc hasName(n: Nested): bool =
  try: (discard n.name; true)
  except FieldDefect: false

block nestedBranches:
  let all = [Nested(kind: file, named: true), Nested(kind: file), Nested(kind: folder, name: "a"), Nested(kind: pipe)]
  echo all[0].hasName, " ", all[1].hasName, " ", all[2].hasName, " ", all[3].hasName
  static: doAssert Nested(kind: folder, name: "a").name & Nested(kind: file, named: true, name: "b").name == "ab"
  doAssert not compiles(static(Nested(kind: file).name))

block generic:
  type Box[T] = object
    case kind: Kind
    of file: item: T
    of folder: item, spare: T
    of pipe: discard
  echo Box[float](kind: folder, item: 1.5)

type Tracked = object
  id: char
proc `=destroy`(t: Tracked) =
  if t.id != '\0': echo "drop ", t.id
type Owner = object
  case kind: Kind
  of file: held: Tracked
  else: held: Tracked

proc destroyedOnce(kind: Kind; id: char) =
  let owner = Owner(kind: kind, held: Tracked(id: id))
  doAssert owner.held.id == id
destroyedOnce(file, 'x')
destroyedOnce(pipe, 'y')

macro branchFields(T: typedesc): string =
  let variant = T.getTypeImpl[1].getTypeImpl[2][0]
  newLit($variant[1][1][0][0] & " " & $variant[1][1][1][0] & " | " & $variant[2][1][0][0] & " " & $variant[2][1][1][0])
echo branchFields(Entry)
