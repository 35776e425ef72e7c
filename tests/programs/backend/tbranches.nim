discard """
  output: '''
entered: true x1 0 true
nested copies: 2 0, 2
computed operands: 47
pending operands: d2 d1 caught
macro names: 3
generic methods: leaf root leaf late
'''
"""
# Values that overlap, or that are left half built.
type
  Widget = object of RootObj
    title: string
  Label = object of Widget
  Kind = enum plain, labelled
  Shape = object
    case kind: Kind
    of plain: widget: Widget
    of labelled:
      text: string
      label: Label
  Tree = object
    value: int
    kids: seq[Tree]
  Resource = object
    id: int
  Limits = object
    BUFSIZ, st_mtime: int

proc `=destroy`(resource: Resource) =
  if resource.id != 0: stdout.write "d", resource.id, " "

proc isLabel(widget: ptr Widget): bool = widget[] of Label

proc entered(kind: Kind) =
  let known = Shape(kind: labelled, text: "x" & $ord(kind))
  let blank = Shape(kind: kind)
  echo "entered: ", isLabel(addr known.label), " ", known.text, " ", blank.text.len, " ", isLabel(addr blank.label)
entered(labelled)

proc nestedCopies() =
  proc lift(target: var seq[Tree], source: var seq[Tree]) = target = source
  var tree = Tree(kids: @[Tree(value: 1, kids: @[Tree(value: 2)])])
  lift(tree.kids, tree.kids[0].kids)
  var looped = Tree(kids: @[Tree(), Tree()])
  looped.kids[0] = looped
  echo "nested copies: ", tree.kids[0].value, " ", tree.kids[0].kids.len, ", ", looped.kids[0].kids.len
nestedCopies()

{.push checks: off.}
proc computedOperands() =
  var digit = 1
  proc next(): int =
    digit += 3
    digit
  discard next()
  echo "computed operands: ", digit * 10 + next()
{.pop.}
computedOperands()

proc open(id: int): Resource =
  if id == 3: raise newException(IOError, "no")
  Resource(id: id)
proc keep(a, b, c: sink Resource) = discard
stdout.write "pending operands: "
try: keep(open(1), open(2), open(3))
except IOError: echo "caught"

echo "macro names: ", Limits(BUFSIZ: 1).BUFSIZ + Limits(st_mtime: 2).st_mtime

type
  Root[T] = ref object of RootObj
  Leaf[T] = ref object of Root[T]
  Late[T] = ref object of Root[T]
method name[T](x: Root[T]): string {.base.} = "root"
method name[T](x: Leaf[T]): string = "leaf"
proc nameOf(x: Root[int]): string = x.name
method name[T](x: Late[T]): string = "late"
echo "generic methods: ", nameOf(Leaf[int]()), " ", nameOf(Root[int]()), " ", Leaf[char]().name, " ", nameOf(Late[int]())
