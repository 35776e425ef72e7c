proc asserts*[T](x: T): bool =
  when compileOption("assertions"): true else: false
