discard """
  cmd: "nim c --warningAsError:EnumConv"
  output: "done"
"""
import std/[macros, marshal, sequtils, sugar, wrapnils]
import north/mcompass {.all.}, mlevel

template rejects(code: untyped) =
  static: doAssert not compiles(code)

block symbolNamedAsItsModule:
  doAssert mlevel.mlevel == 10

block qualifiedPrivateSymbol:
  doAssert mcompass.hidden == 7

const hasLate = compiles(block:
  import mlate)
const hasMissing = compiles(block:
  import mmissing)
static: doAssert hasLate and not hasMissing and late == 1 and not declared(mlate)

block enumValues:
  type Unordered = enum a = 1, b = 0, c
  doAssert ord(c) == 2
  type Own = enum zero = Own(0), one
  doAssert ord(one) == 1
  type Tagged[T] = enum low = 2, high = 4
  doAssert ord(Tagged[float].high) == 4

block caseLabels:
  let n = 2
  case n
  of {1, 1..2}: discard
  else: doAssert false
  rejects:
    case n
    of [1, 1]: discard
    else: discard

block compilesChecksConstruction:
  type Ticket = object
    id {.requiresInit.}: int
  rejects Ticket()
  doAssert compiles(Ticket(id: 1))

block nilConstant:
  const nobody: ref int = nil
  doAssert nobody.isNil

block literalSets:
  doAssert {1, 2} is set[range[0..255]]
  let wide: set[uint16] = {1, 300}
  doAssert 300'u16 in wide

block tupleDefaults:
  type Point = tuple
    x: int = 3
    y: int
  let points = default(array[2, Point])
  doAssert points[1] == (3, 0) and Point is tuple[x, y: int]

block variablesStartAtZero:
  type Dial = object
    level: int = 3
  var dial: Dial
  doAssert dial.level == 0 and Dial().level == 3 and default(Dial).level == 3

block typedArgumentKeepsItsScope:
  template guarded(body: typed) =
    if true: body
  guarded:
    var inner = 1
  doAssert not declared(inner)

block overloadsByParameterName:
  proc pick(a: int): int = nil
  proc pick(b: int): string = "b"
  doAssert pick(a = 1) == 0 and pick(b = 1) == "b"

block fatalWarningFailsTrial:
  type
    Suit = enum clubs
    Rank = enum ace
  rejects Rank(clubs)

block alternativesAreNarrowerThanClasses:
  type
    Cat = object
    Dog = object
  proc kind[T: object](x: T; tag: static string): string = "any"
  proc kind(x: Cat | Dog; tag: string): string = "pet"
  doAssert kind(Cat(), "") == "pet"

block quotedGenericRoutine:
  proc width(T: typedesc): int = sizeof(T)
  macro measured(): int = quote do: `width`(int16)
  doAssert measured() == 2

block routineValueKeepsDefaults:
  proc scale(x: int; by = 2; plus = 0): int = x * by + plus
  let f = scale
  doAssert f(4, plus = 1) == 9

block declaredInInnermostScope:
  let outer = 1
  if outer == 1:
    when declaredInScope(outer): doAssert false

block generatedTemplatesReplaceEachOther:
  iterator ones(): int = yield 1
  iterator twos(): int = yield 2
  doAssert toSeq(ones) == @[1]
  doAssert toSeq(twos) == @[2]

block marksOnProcTypes:
  template weight(grams: int) {.pragma.}
  var handler: proc (x: int) {.weight(5).}
  doAssert getCustomPragmaVal(typeof(handler), weight) == 5

block macroNamedLikeKeyword:
  macro `cast`(definition: untyped): untyped = definition
  let x {.`cast`.} = 3
  doAssert x == 3

block macrosSeeFieldChecks:
  type Token = object
    case isNumber: bool
    of true: number: int
    of false: word: string
  var token = Token(isNumber: false, word: "a")
  doAssert ?.token.number == 0 and ?.token.word == "a"

block routineCalledOn:
  proc on() = discard
  {.push overflowChecks: on.}
  doAssert compileOption("overflowChecks") and not compileOption("experimental", "views")
  {.pop.}

proc where(): string =
  result = "run"
  when nimvm: result = "compile"

static:
  doAssert where() == "compile"
  doAssert $$(name: "a") == """{"Field0": "a"}"""
  var items = @[1]
  var snapshot: proc (): seq[int]
  capture items:
    snapshot = proc (): seq[int] = items
  items.add 2
  doAssert snapshot() == @[1]

doAssert where() == "run"

block lengthOfArrayIsNotEvaluated:
  var calls = 0
  proc triple(): array[3, int] = inc calls
  doAssert len(openArray[int](triple())) == 3 and calls == 0

template edition: int = 1
template firstEdition: int = edition
template edition: int {.redefine.} = 2
template secondEdition: int = edition
template edition: int {.redefine.} = 3
doAssert (firstEdition, secondEdition, edition) == (1, 2, 3)

block redefinedTemplates:
  template level: int = 1
  template before: int = level
  template raiseLevel: int =
    template level: int {.redefine.} = 2
    level() # Bound here, where the injected one does not exist yet.
  doAssert raiseLevel == 1
  template level: int {.redefine.} = 3
  doAssert (before, level) == (1, 3)

echo "done"
