discard """
  output: '''
7 -1
true true 9
6
'''
"""
# An imported routine's body serves only compile-time code.
proc magnitude(x: cint): cint {.importc: "abs", header: "<stdlib.h>".} = -1
const evaluated = magnitude(-7)
echo magnitude(-7), " ", evaluated

# An array parameter is a pointer, which the author's C may write to.
proc inspect(target: var array[4, int64], source: array[4, int64]) =
  var targetIsPointer, sourceIsPointer: bool
  {.emit: [targetIsPointer, " = sizeof(", target, ") == sizeof(void*);"].}
  {.emit: [sourceIsPointer, " = sizeof(", source, ") == sizeof(void*);"].}
  {.emit: ["__asm__(\"\" : \"+r\"(", target, "));", target, "[1] = ", source, "[3];"].}
  echo targetIsPointer, " ", sourceIsPointer, " ", target[1]

var numbers: array[4, int64]
inspect(numbers, [0'i64, 0, 0, 9])

# The conversion of a `varargs` may be declared between a routine's declaration and its definition.
proc total(parts: varargs[int, amount]): int
proc amount(text: string): int = text.len
proc total(parts: varargs[int, amount]): int =
  for part in parts: result += part

echo total("a", "bc", "def")
