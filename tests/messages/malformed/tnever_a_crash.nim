# Mistakes of the kinds that mutation finds.
proc report(name: string; samples: openArray[float]) =
  echo (name, samples) #! Error: invalid type: 'openArray[float]'
var cells: seq[] #! Error: 'seq[]' lacks its generic arguments
discard openArray(()) #! Error: type mismatch
