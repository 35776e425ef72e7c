template blockOf*(T: type): untyped =
  mixin blockSize
  blockSize(T)

type Keyed*[H] = object
  pad*: array[H.blockOf, byte]
