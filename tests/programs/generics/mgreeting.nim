proc greet*[T](x: T): string =
  mixin salutation
  salutation() & " " & $x
