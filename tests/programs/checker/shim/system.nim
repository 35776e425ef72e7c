type any* = int8
