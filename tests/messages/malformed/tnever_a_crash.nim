# Mistakes of the kinds that mutation finds.
proc report(name: string; samples: openArray[float]) =
  echo (name, samples) #! Error: invalid type: 'openArray[float]'
var cells: seq[] #! Error: 'seq[]' lacks its generic arguments
discard openArray(()) #! Error: type mismatch
proc grow(x: int): int {.magic: "Echo".} #! Error: the magic 'Echo' does not take these parameters
proc numbered(x: int): int {.magic: 255.} #! Error: string literal expected
proc masked(x, y: int): int {.magic: "BitandI", noSideEffect.}
static: doAssert masked(6, 3) == 2
