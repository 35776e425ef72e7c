discard """
  output: "ok"
"""
type
  Box[T] = object
    item: T
  Boxed[T] = Box[T]
  Handle[T] = ref object
  List[T] = seq[T]
  Flags[T] = set[T]
  Link[T] = ptr T
  Named[T] = tuple[name: T]

block an_instance_goes_by_the_name_that_it_was_given:
  type
    IntBox = Box[int]
    IntHandle = Handle[int]
    Ints = List[int]
  proc nameOf[T](x: T): string = $typeof(x)
  doAssert $IntBox == "IntBox" and nameOf(IntBox()) == "IntBox"
  doAssert $IntHandle == "IntHandle" and nameOf(IntHandle()) == "IntHandle"
  doAssert $seq[Ints] == "seq[Ints]" and nameOf(default(Ints)) == "Ints"

block a_spelled_container_beats_its_alias:
  proc list[T](x: List[T]): string = "alias"
  proc list[T](y: seq[T]): string = "spelled"
  template flags[T](x: Flags[T]): string = "alias"
  template flags(y: set): string = "class"
  proc named(x: Named): string = "alias"
  proc named[T](y: tuple[name: T]): string = "spelled"
  doAssert list(@[1]) == "spelled" and flags({'a'}) == "class" and named((name: 1)) == "spelled"

block an_alias_beats_a_class_and_the_object_that_it_names:
  proc list(x: List): string = "alias"
  proc list(y: seq): string = "class"
  proc link(x: Link): string = "alias"
  proc link(y: ptr): string = "class"
  template box[T](x: Boxed[T]): string = "alias"
  template box[T](y: Box[T]): string = "object"
  doAssert list(@[1]) == "alias" and link(default(ptr int)) == "alias" and box(Box[int]()) == "alias"

block a_template_spells_the_type_that_a_parameter_stands_for:
  template `?`(T: typed): type Box[T] = Box[T]
  template `?`[T](link: Link[T]): T {.used.} = link[]
  proc read[T: object](_: type T): string = "object"
  proc read[T](_: type ?seq[T]): string = "box of " & $T
  proc take[T](box: ?T): string = $T
  doAssert read(Box[seq[bool]]) == "box of bool" and read(Box[int]) == "object" and take(Box[char]()) == "char"

echo "ok"
