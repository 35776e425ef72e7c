discard """
  output: '''
(a: 1, b: 2) 3
true
field 'right' is not accessible for type 'Either' using 'isLeft = 1'
'''
"""
# `codegenDecl` spells an object type and a parameter.
type Padded {.codegenDecl: "struct $1 { $2 int extra; };".} = object
  a, b: int
proc extra(padded: var Padded): int =
  {.emit: [padded, ".extra = 3;", result, " = ", padded, ".extra;"].}
var padded = Padded(a: 1, b: 2)
echo padded, " ", extra(padded)

proc isConstant(number {.codegenDecl: "const $1 $2".}: int): bool =
  {.emit: [result, " = __builtin_types_compatible_p(__typeof__(&", number, "), const NI *);"].}
echo isConstant(1)

type Either = object
  case isLeft: bool
  of true: left: int
  of false: right: int
let either = Either(isLeft: true)
try: echo either.right
except FieldDefect as error: echo error.msg
