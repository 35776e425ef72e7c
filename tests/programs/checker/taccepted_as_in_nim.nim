discard """
  output: "ok"
"""
template accepts(code: untyped) =
  static: doAssert compiles(code)

template rejects(code: untyped) =
  static: doAssert not compiles(code)

block a_field_may_have_the_type_of_a_parameter:
  type
    Taken = object
      text: sink string
    Window = object
      items: openArray[int]
  proc size(t: Taken): int {.used.} = t.text.len
  rejects:
    var t: Taken
  rejects:
    var w: seq[Window]
  rejects:
    type Meta = object
      kind: typedesc

block a_constant_that_does_not_fit_is_no_error_in_code_that_is_not_reached:
  proc count(n: Natural) = discard
  proc unreached(a: array[3, int]): int {.used.} =
    count(-1)
    a[3]
  accepts:
    var small: range[0..3] = 2 + 3
  rejects:
    var small: range[0..3] = 5
  rejects:
    discard Natural(-1)

block borrowing_needs_a_known_base:
  type
    List[T] = distinct seq[T]
    Tagged[T] = distinct int
  rejects:
    proc len[T](x: List[T]): int {.borrow.}
  rejects:
    proc len(x: List): int {.borrow.}
  rejects:
    proc `+`(x: Tagged[int], y: SomeInteger): int {.borrow.}
  proc len(x: List[int]): int {.borrow.}
  proc `$`(x: Tagged): string {.borrow.}
  doAssert len(List[int](@[1, 2])) == 2 and $Tagged[char](7) == "7"

block a_hook_is_late_after_a_call_an_assignment_or_an_instance:
  template makesHookLate(code: untyped): bool =
    not compiles(block:
      type Late {.inject.} = object
        id: int
      code
      proc `=destroy`(x: Late) = discard)
  doAssert makesHookLate(block:
    proc make(): Late = discard
    proc use() = discard make())
  doAssert makesHookLate(block:
    proc use(a: var Late, b: Late) = a = b)
  doAssert makesHookLate(block:
    proc use() = discard newSeq[Late]())
  doAssert not makesHookLate(block:
    proc use(a: Late) = discard)

block a_type_has_only_its_own_fields:
  type
    Base = object of RootObj
      label: int
    Derived = object of Base
  proc label(T: typedesc): string = $T
  doAssert Base.label is int and Derived.label == "Derived"

type Shape = ref object of RootObj
method corners(shape: Shape): int {.base.} = 4

block methods_and_unions_need_run_time:
  type Bits {.union.} = object
    whole: int32
    real: float32
  proc stage(n: static int): string = "static"
  proc stage(n: int): string = "run"
  rejects:
    const count = Shape().corners
  rejects:
    const bits = Bits(whole: 1)
  rejects:
    const whole = (block: (var bits: Bits; bits.whole))
  const zero = default(Bits)
  doAssert zero.whole == 0 and Bits(real: 1.0).whole == 0x3F800000 and stage(Shape().corners) == "run"

block constants_are_folded_in_double_precision:
  proc added(a, b: float32): float32 = a + b
  const
    folded = (16777216'f32 + 1'f32) - 16777216'f32
    evaluated = added(16777216'f32, 1'f32) - 16777216'f32
  var tenth = 0.1'f32
  doAssert 0.09'f32 + 0.01'f32 == 0.09'f64 + 0.01'f64
  doAssert folded == 1 and evaluated == 1 and added(16777216'f32, 1'f32) == 16777216'f32
  doAssert tenth == 0.1'f32 and float(tenth) == float(0.1'f32) and $(0.1'f32 + 0.2'f32) == "0.3"

block a_pragma_belongs_to_some_kinds_of_declaration:
  rejects:
    proc area() {.base.} = discard
  rejects:
    proc area() {.boundChecks: off.} = discard
  rejects:
    proc area() {.importc, dynlib: 3.}
  rejects:
    iterator steps(): int {.noinit.} = discard
  rejects:
    let area = proc () {.discardable.} = discard
  rejects:
    type Wide {.align: 8.} = object
  rejects:
    type Port = object
      state {.volatile.}: int
  rejects:
    for i {.global.} in 0 .. 1: discard
  accepts:
    template quiet() {.hint[XDeclaredButNotUsed]: off.} = discard
  accepts:
    template base() {.pragma.}
    proc area() {.base.} = discard

block typeof_looks_into_an_expansion_without_a_result:
  proc one(): int = 1
  template call() = one()
  doAssert typeof(call()) is int
  rejects:
    call()

block a_routine_may_be_declared_to_give_a_type:
  var calls = 0
  proc declaredKind(): typedesc =
    inc calls
    int
  proc inferredKind(): auto = int
  proc sameKind(T: typedesc): typedesc[T] = discard
  doAssert typeof(declaredKind()) is void and typeof(inferredKind()) is void and typeof(sameKind(int)) is int
  rejects:
    var x: declaredKind()

block a_defer_from_a_template_sees_the_final_value:
  var seen = 0
  template watch() =
    seen = 1
    defer: seen = result
  proc five(): int =
    watch()
    5
  doAssert five() == 5 and seen == 5

echo "ok"
