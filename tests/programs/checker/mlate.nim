const late* = 1
