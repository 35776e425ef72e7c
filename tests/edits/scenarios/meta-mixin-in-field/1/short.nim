type
  Sized[bits: static int] = object
  Short* = Sized[8]

template blockSize*(T: typedesc[Short]): int = 6
