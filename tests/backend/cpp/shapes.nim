type AnyCursor* = distinct object

{.push header: "shapes.hpp".}
type
  Tracked* {.importcpp.} = object
    id*: cint
  Guard* {.importcpp.} = object
  Colour* {.importcpp.} = enum red, green = 5, blue
  Fixed*[T; N: static int] {.importcpp.} = object
  Shape* {.importcpp, inheritable, pure.} = object
  Text* {.importcpp: "std::string".} = object
  Cursor* {.importcpp: "std::string::iterator".} = AnyCursor
  Deduced* {.importcpp: "auto".} = object
  Unique*[T] {.importcpp: "std::unique_ptr".} = object
  StdException* {.importcpp: "std::exception".} = object
  OutOfRange* {.importcpp: "std::out_of_range".} = object

var living* {.importcpp: "Tracked::living".}: cint
proc tracked*(id: cint): Tracked {.importcpp: "Tracked(@)", constructor.}
proc guard*(name: cstring): Guard {.importcpp: "Guard(@)", constructor.}
proc brightness*(c: Colour): cint {.importcpp: "brightness(@)".}
proc count*(f: Fixed): cint {.importcpp.}
proc twice*(s: ptr Shape): float {.importcpp: "twice(@)".}
proc text*(s: cstring): Text {.importcpp: "std::string(@)".}
proc cStr*(s: Text): cstring {.importcpp: "c_str".}
proc `&`*(a, b: Text): Text {.importcpp: "(# + #)".}
proc add*(s: var Text, c: char): var Text {.importcpp: "(# += #)", discardable.}
proc unique*[T](value: T): Unique[T] {.importcpp: "std::make_unique<'*0>(@)".}
proc `[]`*[T](p: Unique[T]): var T {.importcpp: "(*#)".}
proc cnew*[T](x: T): ptr T {.importcpp: "(new '*0#@)".}
proc delete*[T](p: ptr T) {.importcpp: "delete #".}
proc what*(e: StdException | OutOfRange): cstring {.importcpp.}
proc last*(s: Text): var Deduced {.importcpp: "back".}
proc code*(x: Deduced): int {.importcpp: "int(#)".}
proc front*(s: Text): lent char {.importcpp: "front".}
proc rbegin*(s: Text): Cursor {.importcpp.}
proc rend*(s: Text): Cursor {.importcpp.}
proc between*(first, last: Cursor): Text {.importcpp: "std::string(@)".}
proc outOfRange*(s: cstring): OutOfRange {.importcpp: "std::out_of_range(@)", constructor.}
proc fail*(kind: cint) {.importcpp: "fail(@)".}
proc guarded*(callback: proc (count: var cint) {.cdecl.}) {.importcpp: "guarded(@)".}
proc swallows*(callback: proc (count: var cint) {.cdecl.}): bool {.importcpp: "swallows(@)".}
{.pop.}

proc `$`*(s: Text): string = $s.cStr
