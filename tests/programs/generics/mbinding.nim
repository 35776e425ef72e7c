import mgreeting

proc salutation(): string = "hello"

proc greetPrivately*[T](x: T): string =
  bind salutation
  greet(x)
