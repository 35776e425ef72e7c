let early* = false
