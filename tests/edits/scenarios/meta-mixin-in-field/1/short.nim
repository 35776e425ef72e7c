type Short* = object

template blockSize*(T: typedesc[Short]): int = 6
