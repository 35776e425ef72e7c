# Nim and JavaScript calling each other.
import std/[asyncjs, jsbigints, jsffi, jsre]

var order = @["nim"]
proc note(word: cstring) {.exportc.} = order.add $word
{.emit: "note('js'); const limit = 3; class Counter { constructor(n) { this.n = n } up(by) { return this.n += by } }".}
order.add "nim again"
doAssert order == @["nim", "js", "nim again"]

type
  Counter {.importjs.} = ref object
    n: int
    up: proc (by: int): int
  Inner = object
    value: int
  Outer = ref object
    inner: Inner
    class: string
    odd {.importc: "data-x".}: int

let limit {.importjs, nodecl.}: int = 0
proc newCounter(n: int): Counter {.importjs: "new Counter(@)".}
proc toFixed(x: float; digits: int): cstring {.importcpp.}
proc either(a, b: bool): bool {.importjs: "(# || #)".}
proc stringify[T](x: T): cstring {.importc: "JSON.stringify".}
proc never(): bool = raise newException(IOError, "not lazy")

let counter = newCounter(limit)
doAssert counter.up(order.len + counter.up(1)) == 11 and counter.n == 11
doAssert 1.5.toFixed(2) == "1.50" and either(true, never())
doAssert stringify((a: 1, b: @[2.5], c: "A", d: cstring"é")) == """{"Field0":1,"Field1":[2.5],"Field2":[65],"Field3":"é"}"""
doAssert stringify(Outer(odd: 1)) == """{"inner":{"value":0},"class":[],"data-x":1}"""

let bare = cast[Outer](newJsObject())
bare.inner = Inner(value: 2)
doAssert stringify(bare) == """{"inner":{"value":2}}"""

let js = newJsObject()
js.count = 1
js.count += toJs(order[0].len - 1)
js.Made = toJs(proc (n: int): int = n)
doAssert js.count.to(int) == 3 and jsTypeOf(jsNew(js.Made(1))) == "object"
discard jsDelete(js.count)
for key in js.keys: doAssert key == "Made"

var total = big"9007199254740993"
total += big(1)
doAssert $total == "9007199254740994n" and cstring"a1".contains(newRegExp"\d")

proc timestamp(): int64 {.importjs: "Date.UTC(2000) / 1000".}
doAssert timestamp().int == 946684800

proc twice(n: var int) = {.emit: "`n` *= 2;".}
var exposed {.exportc.} = 2
twice exposed
{.emit: "exposed += 1;".}
doAssert exposed == 5

try:
  {.emit: "null.field;".}
  doAssert false
except AssertionDefect: raise
except: doAssert getCurrentException() == nil and getCurrentExceptionMsg() != ""

proc newError(message: cstring): Error {.importjs: "new Error(#)".}
try:
  try: {.emit: "JSON.parse(';');".}
  except JsTypeError, ValueError: doAssert false
  except JsSyntaxError as error: raise newError(cstring("again: " & $(error.message != "")))
except Error as error: order = @[$error.message]
doAssert order == @["again: true"]

var awkward = "</script>\"'\\\n\0\xff${x}`\u2028 is text, however long"
var native = cstring("</script>\u2028\"")
doAssert awkward.len == 45 and awkward[14] == '\xff' and native.len == 11
proc `a"; throw 1; "`(`this`, `arguments`: int): int = `this` + `arguments`
doAssert `a"; throw 1; "`(1, 2) == 3

proc half(n: int): Future[int] {.async.} =
  if n mod 2 == 1: raise newException(ValueError, "odd")
  return n div 2

proc main() {.async.} =
  doAssert (await half(await half(8))) == 2
  try: discard await half(1)
  except ValueError as error: echo "foreign calls hold: ", error.msg
discard main()
